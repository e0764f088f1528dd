//! A shop as a model for other solvers.

use std::path::Path;

use crate::formats::lp;
use crate::formats::output::write_file;
use crate::problems::Objective;
use crate::{Error, ShopInput};

/// Writes the mixed-integer model of a plain flow shop or flexible job shop as an LP file. It
/// minimises one objective, with others at most their `limits`, in the user's units.
pub fn export(
    shop: &ShopInput,
    objective: Objective,
    limits: &[(Objective, f64)],
    out: impl AsRef<Path>,
) -> Result<(), Error> {
    let out = out.as_ref();
    shop.files.check_file(out)?;
    Ok(write_file(out, lp::write(shop.instance(), objective, limits)?)?)
}
