//! A front on its way to standard output.

use crate::formats::output::Table;
use crate::{Error, Front};

use crate::command_line::console::{self, Format, Printing};

const WIDEST_SEQUENCE: usize = 100;

/// `options` has a row for each, which ends with its sequence.
pub(super) fn show(
    front: &Front,
    mut options: Table,
    with_schedules: bool,
    printing: &Printing,
) -> Result<(), Error> {
    match printing.format {
        Format::Json => console::print(&format!("{}\n", front.to_json(with_schedules)?))?,
        Format::Csv => {
            printing.print(&if with_schedules { front.schedules()? } else { options })?
        }
        Format::Table => {
            let sequences = options.rows.iter_mut().filter_map(|row| row.last_mut());
            for cell in sequences.filter(|cell| cell.text.chars().count() > WIDEST_SEQUENCE) {
                let beginning: String = cell.text.chars().take(WIDEST_SEQUENCE / 2).collect();
                cell.text = beginning + " … (--format csv has it whole)";
            }
            printing.print(&options)?;
            if with_schedules {
                console::print(&format!("\n{}", front.schedules()?.text()))?;
            }
        }
    }
    Ok(())
}
