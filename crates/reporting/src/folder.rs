//! Pictures in an output folder.

use std::io;

use paretolab_formats::output::OutputFolder;

use crate::Picture;

/// Writes `stem.pdf`, `stem.svg` and `stem.png`.
pub(crate) fn write_picture(
    output: &OutputFolder,
    stem: &str,
    picture: &Picture,
) -> io::Result<()> {
    output.write(&format!("{stem}.pdf"), picture.pdf()?)?;
    output.write(&format!("{stem}.svg"), picture.svg()?)?;
    output.write(&format!("{stem}.png"), picture.png()?)
}
