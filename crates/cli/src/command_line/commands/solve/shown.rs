//! A front on its way to standard output.

use std::path::Path;

use crate::formats::output::{Table, printable};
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

pub(super) fn show_recommendation(front: &Front, printing: &Printing) -> Result<(), Error> {
    let plan = front.plan()?;
    printing.remark(&format!("\n{}", plan.advice()))?;
    if front.shop.start.is_some() {
        let words = plan.in_words(&plan.options()[plan.recommended()].1)?;
        printing.remark(&format!("In words: {words}."))?;
    }
    show_changes(front, printing)
}

pub(super) fn show_changes(front: &Front, printing: &Printing) -> Result<(), Error> {
    let changes = front.changes()?;
    let lines = changes.iter().map(|(lead, text)| format!("\n  {lead}: {}", printable(text)));
    if !changes.is_empty() {
        printing.remark(&format!("Since the previous plan:{}", lines.collect::<String>()))?;
    }
    Ok(())
}

pub(super) fn show_plan_folder(
    front: &Front,
    folder: &Path,
    printing: &Printing,
) -> Result<(), Error> {
    console::notes("note", front.plan()?.workbook_note().as_slice());
    Ok(printing.remark(&format!("Plan: {}", folder.join("report.html").display()))?)
}
