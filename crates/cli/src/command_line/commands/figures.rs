//! The flags that say how figures look.

use crate::reporting::{FigureStyle, FigureWidth};

const HEADING: &str = "Figures";

/// The flags, for a command that has to rule them out or tie them to another.
pub const FIGURE_FLAGS: [&str; 4] = ["width", "no_title", "rename", "rename_axis"];

#[derive(clap::Args)]
pub struct Figures {
    /// Lay figures out for this width, with type of 8 pt and a PNG at 300 dpi: 3.5in, 8.9cm, 89mm or 252pt
    #[arg(long, value_name = "LENGTH", value_parser = width, allow_hyphen_values = true, help_heading = HEADING)]
    width: Option<FigureWidth>,
    /// Leave the titles of figures off
    #[arg(long, help_heading = HEADING)]
    no_title: bool,
    /// Show an algorithm under another name, as in nsga2=NSGA-II; CSV and JSON keep the old one
    #[arg(long, value_name = "OLD=NEW", value_parser = rename, help_heading = HEADING)]
    rename: Vec<(String, String)>,
    /// Give an axis another label, as in "makespan=Makespan (h)"
    #[arg(long, value_name = "OLD=NEW", value_parser = rename, help_heading = HEADING)]
    rename_axis: Vec<(String, String)>,
}

impl Figures {
    pub fn style(&self) -> FigureStyle {
        let mut style = FigureStyle::default();
        style.width = self.width;
        style.no_title = self.no_title;
        style.rename.clone_from(&self.rename);
        style.rename_axis.clone_from(&self.rename_axis);
        style
    }
}

fn width(text: &str) -> Result<FigureWidth, String> {
    text.parse::<FigureWidth>().map_err(|error| format!("{}; {}", error.cause, error.fix))
}

/// The old name ends at the first `=` that has no backslash before it.
fn rename(text: &str) -> Result<(String, String), String> {
    let (at, _) = (text.match_indices('=').find(|(at, _)| !text[..*at].ends_with('\\')))
        .ok_or("write the old name, then =, then the new one")?;
    Ok((text[..at].trim().replace("\\=", "="), text[at + 1..].trim().into()))
}
