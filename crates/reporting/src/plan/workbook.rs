//! `plan.xlsx`: the options, the recommended one's jobs and work lists, and the totals.

use std::collections::HashSet;
use std::io;

use itertools::Itertools;
use paretolab_formats::output::{Cell, printable};
use paretolab_formats::{Error, Failure};
use paretolab_problems::Slot;
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::Plan;
use super::totals::{EXAMPLE_LEAD, Totals};

/// Excel's limits.
const LONGEST_SHEET_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_000;
/// Past so many operations nobody reads a work list, and the CSV files have them.
const MOST_LISTED: usize = 200_000;
const WIDEST_COLUMN: usize = 70;
const DATE_FORMAT: &str = "ddd yyyy-mm-dd hh:mm";

enum Value {
    Plain(Cell),
    /// As spreadsheets count days.
    Date(f64),
    /// It runs on over the empty cells to its right, and so widens no column.
    Sentence(String),
}

fn plain(value: impl Into<Cell>) -> Value {
    Value::Plain(value.into())
}

fn within_cell_limit(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}… (cut short: the CSV files have all of it)", &text[..end]),
        None => text,
    }
}

struct Book {
    book: Workbook,
    /// In lower case, as Excel compares them.
    names: HashSet<String>,
}

impl Book {
    /// The wanted name as far as Excel allows it.
    fn free_name(&mut self, wanted: &str) -> String {
        let allowed = printable(wanted).replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");
        let numbered = |number: usize| {
            let suffix = if number > 1 { format!(" ({number})") } else { String::new() };
            let mut room = LONGEST_SHEET_NAME - suffix.len();
            let fits = |letter: &char| {
                room.checked_sub(letter.len_utf16()).map(|left| room = left).is_some()
            };
            allowed.chars().take_while(fits).chain(suffix.chars()).collect::<String>()
        };
        (1..).map(numbered).find(|name| self.names.insert(name.to_lowercase())).unwrap_or_default()
    }

    /// Text is written as text, whatever it begins with.
    fn add(
        &mut self,
        name: &str,
        headings: &[impl AsRef<str>],
        rows: impl Iterator<Item = Vec<Value>>,
    ) -> Result<(), XlsxError> {
        let name = self.free_name(name);
        let sheet = self
            .book
            .add_worksheet()
            .set_name(name)?
            .set_freeze_panes(1, 0)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0);
        let bold = Format::new().set_bold();
        let date = Format::new().set_num_format(DATE_FORMAT);
        let mut widths = headings.iter().map(|heading| heading.as_ref().len()).collect_vec();
        for (column, heading) in (0..).zip(headings) {
            sheet.write_string_with_format(0, column, heading.as_ref(), &bold)?;
        }
        for (row, values) in (1..).zip(rows) {
            for ((column, value), width) in (0..).zip(values).zip(&mut widths) {
                *width = (*width).max(match &value {
                    Value::Plain(cell) => cell.text.chars().count(),
                    Value::Date(_) => DATE_FORMAT.len(),
                    Value::Sentence(_) => 0,
                });
                match value {
                    Value::Date(days) => {
                        sheet.write_number_with_format(row, column, days, &date)?
                    }
                    Value::Plain(Cell { number: Some(number), .. }) => {
                        sheet.write_number(row, column, number)?
                    }
                    Value::Plain(Cell { text, .. }) | Value::Sentence(text) => {
                        sheet.write_string(row, column, within_cell_limit(text))?
                    }
                };
            }
        }
        (0..).zip(widths).try_for_each(|(column, width)| {
            sheet.set_column_width(column, (width.min(WIDEST_COLUMN) + 2) as f64).map(drop)
        })
    }
}

/// The work for each machine, and under it the counts and the example.
fn add_totals(book: &mut Book, totals: &Totals) -> Result<(), XlsxError> {
    let table = totals.machines();
    // A cell with no format would show every digit of a third of an hour.
    let as_shown = |cell: Cell| match cell.number.and(cell.text.parse::<f64>().ok()) {
        Some(rounded) => plain(rounded),
        None => plain(cell),
    };
    let machines = table.rows.into_iter().map(|row| row.into_iter().map(as_shown).collect());
    let leads = [EXAMPLE_LEAD.into()].into_iter().chain(std::iter::repeat(String::new()));
    let facts = totals.facts().into_iter().chain(leads.zip(totals.example().iter().cloned()));
    let facts = facts.map(|(lead, text)| vec![plain(lead), Value::Sentence(text)]);
    book.add("Totals", &table.columns, machines.chain([Vec::new()]).chain(facts))
}

impl Plan<'_> {
    fn moment(&self, time: i64) -> Value {
        self.clock.map_or_else(
            || plain(self.time_cell(time)),
            |clock| Value::Date(clock.serial(self.instance.units().time(time))),
        )
    }

    fn with_unit(&self, heading: &str) -> String {
        self.unit.map_or(heading.into(), |unit| format!("{heading} ({unit})"))
    }

    fn add_jobs(&self, book: &mut Book, slots: &[Slot]) -> Result<(), XlsxError> {
        let mut spans = vec![[i64::MAX, 0]; self.instance.jobs().len()];
        slots
            .iter()
            .for_each(|slot| spans[slot.job] = [spans[slot.job][0].min(slot.start), slot.end]);
        let rows = self.instance.jobs().iter().zip(spans).map(|(job, [start, end])| {
            let due = job.due.map(|due| {
                [
                    self.moment(due),
                    plain(self.time_cell((end - due).max(0))),
                    plain(if end > due { "late" } else { "" }),
                ]
            });
            [plain(&job.name), self.moment(start), self.moment(end)]
                .into_iter()
                .chain(due.into_iter().flatten())
                .collect()
        });
        let headings = ["job", "start", "end", "due", &self.with_unit("lateness"), "late"];
        book.add("Jobs", &headings[..if self.instance.has_due_dates() { 6 } else { 3 }], rows)
    }

    fn add_work_lists(&self, book: &mut Book, slots: &[Slot]) -> Result<(), XlsxError> {
        let instance = self.instance;
        let headings = [
            "machine",
            "job",
            "operation",
            "start",
            "end",
            &self.with_unit("time"),
            "family",
            "changeover from",
            &self.with_unit("changeover"),
        ];
        let headings = &headings[..if instance.has_setups() { 9 } else { 6 }];
        let by_machine = slots.iter().into_group_map_by(|slot| slot.machine);
        for (machine, name) in instance.machines().iter().enumerate() {
            let row = |slot: &&Slot| {
                let basics = [
                    plain(name),
                    plain(&instance.jobs()[slot.job].name),
                    plain(slot.operation + 1),
                    self.moment(slot.start),
                    self.moment(slot.end),
                    plain(self.time_cell(slot.time)),
                ];
                let family = instance
                    .family_of()
                    .get(slot.job)
                    .map(|&family| plain(&instance.families()[family]));
                let setup = (slot.setup > 0)
                    .then(|| [self.moment(slot.setup_start), plain(self.time_cell(slot.setup))]);
                basics.into_iter().chain(family).chain(setup.into_iter().flatten()).collect()
            };
            book.add(name, headings, by_machine.get(&machine).into_iter().flatten().map(row))?;
        }
        Ok(())
    }

    /// Says so if the shop is too large for the workbook to have its work lists.
    #[doc(hidden)]
    pub fn workbook_note(&self) -> Option<String> {
        let count = self.instance.operation_count();
        (count > MOST_LISTED).then(|| {
            format!(
                "plan.xlsx leaves out the machines' work lists, since {count} operations pass its limit of {MOST_LISTED}; schedules/option-{}.csv has every operation",
                self.recommended + 1
            )
        })
    }

    pub(super) fn workbook(&self, totals: &Totals) -> Result<Vec<u8>, Failure> {
        let options = self.front_in_words()?;
        let slots =
            self.instance.schedule(&self.options[self.recommended].1).map_err(Error::from)?;
        let mut book = Book { book: Workbook::new(), names: ["history".into()].into() };
        let fill = || {
            book.add(
                "Options",
                &options.columns,
                options.rows.into_iter().map(|row| row.into_iter().map(plain).collect()),
            )?;
            self.add_jobs(&mut book, &slots)?;
            match self.workbook_note() {
                Some(note) => book.add("Work lists", &["note"], [vec![plain(note)]].into_iter())?,
                None => self.add_work_lists(&mut book, &slots)?,
            }
            add_totals(&mut book, totals)?;
            book.book.save_to_buffer()
        };
        Ok(fill()
            .map_err(|error| io::Error::other(format!("the workbook cannot be made: {error}")))?)
    }
}
