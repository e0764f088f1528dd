//! `plan.xlsx`: the options, the recommended one's jobs and work lists, and the totals.

use std::io;

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Failure};
use paretolab_problems::Slot;
use rust_xlsxwriter::XlsxError;

use super::Plan;
use super::schedule::{crew, has_own_steps, resources_of};
use super::sheets::{Book, Column, Shown, Value, plain};
use super::totals::{EXAMPLE_LEAD, Totals};

/// Past so many operations nobody reads a work list, and the CSV files have them.
const MOST_LISTED: usize = 200_000;

/// `10` is a number, which a spreadsheet sorts and does not flag. `0010` stays text.
fn step(name: String) -> Value {
    match name.parse::<u32>() {
        Ok(number) if number.to_string() == name => plain(f64::from(number)),
        _ => plain(name),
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
            |clock| Value::Moment(clock.serial(self.instance.units().time(time))),
        )
    }

    fn with_unit(&self, heading: &str) -> String {
        self.unit.map_or(heading.into(), |unit| format!("{heading} ({unit})"))
    }

    fn due(&self, job: usize) -> Option<Value> {
        let due = self.instance.jobs()[job].due?;
        Some(self.due_day(job).map_or_else(|| self.moment(due), |day| Value::Day(day.1)))
    }

    /// One at midnight shows as the day that it ends, which is the last on which to work.
    fn deadline(&self, job: usize) -> Option<Value> {
        let deadline = self.instance.deadline(job)?;
        let day = self.day_ending_at(deadline);
        Some(day.map_or_else(|| self.moment(deadline), |day| Value::Day(day.1)))
    }

    fn product(&self, job: usize) -> Option<Value> {
        self.instance.labels(job).product.as_ref().map(plain)
    }

    fn quantity(&self, job: usize) -> Option<Value> {
        self.instance.labels(job).quantity.map(plain)
    }

    fn add_jobs(&self, book: &mut Book, slots: &[Slot]) -> Result<(), XlsxError> {
        let jobs = self.instance.jobs();
        let mut spans = vec![[i64::MAX, 0]; jobs.len()];
        slots
            .iter()
            .for_each(|slot| spans[slot.job] = [spans[slot.job][0].min(slot.start), slot.end]);
        let lateness = |job: usize| Some((spans[job][1] - jobs[job].due?).max(0));
        let if_due = Shown::when(self.instance.has_due_dates());
        let columns: &[Column<usize>] = &[
            ("job", Shown::Always, &|&job| Some(plain(&jobs[job].name))),
            ("start", Shown::Always, &|&job| Some(self.moment(spans[job][0]))),
            ("end", Shown::Always, &|&job| Some(self.moment(spans[job][1]))),
            ("due", if_due, &|&job| self.due(job)),
            (&self.with_unit("lateness"), if_due, &|&job| {
                Some(plain(self.time_cell(lateness(job)?)))
            }),
            ("late", if_due, &|&job| (lateness(job)? > 0).then(|| plain("late"))),
            ("deadline", Shown::IfFilled, &|&job| self.deadline(job)),
            ("product", Shown::IfFilled, &|&job| self.product(job)),
            ("quantity", Shown::IfFilled, &|&job| self.quantity(job)),
        ];
        book.add_list("Jobs", columns, &(0..jobs.len()).collect_vec())
    }

    /// The list of a machine, or with `resource` that of a person or a tool.
    fn add_work_list(
        &self,
        book: &mut Book,
        name: &str,
        resource: Option<usize>,
        slots: &[Slot],
    ) -> Result<(), XlsxError> {
        let instance = self.instance;
        let has_steps = has_own_steps(instance);
        // A changeover needs the machine alone.
        let if_setups = Shown::when(instance.has_setups() && resource.is_none());
        let length = |time: i64| plain(self.time_cell(time));
        let columns: &[Column<Slot>] = &[
            ("machine", Shown::Always, &|slot| Some(plain(&instance.machines()[slot.machine]))),
            ("job", Shown::Always, &|slot| Some(plain(&instance.jobs()[slot.job].name))),
            ("operation", if has_steps { Shown::Hidden } else { Shown::Always }, &|slot| {
                Some(plain(slot.operation + 1))
            }),
            ("step", Shown::when(has_steps), &|slot| {
                Some(step(instance.step_name(slot.job, slot.operation)))
            }),
            ("product", Shown::IfFilled, &|slot| self.product(slot.job)),
            ("quantity", Shown::IfFilled, &|slot| self.quantity(slot.job)),
            ("with", Shown::IfFilled, &|slot| {
                let others = resources_of(instance, slot).iter().copied();
                let names = crew(instance, others.filter(|&other| Some(other) != resource));
                (!names.is_empty()).then(|| plain(names))
            }),
            ("start", Shown::Always, &|slot| Some(self.moment(slot.start))),
            ("pinned", Shown::IfFilled, &|slot| {
                instance.rules(slot.job, slot.operation).pin.map(|_| plain("pinned"))
            }),
            ("end", Shown::Always, &|slot| Some(self.moment(slot.end))),
            (&self.with_unit("time"), Shown::Always, &|slot| Some(length(slot.time))),
            ("due", Shown::IfFilled, &|slot| self.due(slot.job)),
            ("deadline", Shown::IfFilled, &|slot| self.deadline(slot.job)),
            ("family", if_setups, &|slot| {
                instance
                    .family_of()
                    .get(slot.job)
                    .map(|&family| plain(&instance.families()[family]))
            }),
            ("changeover from", if_setups, &|slot| {
                (slot.setup > 0).then(|| self.moment(slot.setup_start))
            }),
            (&self.with_unit("changeover"), if_setups, &|slot| {
                (slot.setup > 0).then(|| length(slot.setup))
            }),
        ];
        book.add_list(name, columns, slots)
    }

    fn add_work_lists(&self, book: &mut Book, slots: &[Slot]) -> Result<(), XlsxError> {
        let (machines, resources) = (self.instance.machines(), &self.instance.features().resources);
        let mut of_machines = vec![Vec::new(); machines.len()];
        let mut of_resources = vec![Vec::new(); resources.len()];
        for slot in slots {
            of_machines[slot.machine].push(*slot);
            for &resource in resources_of(self.instance, slot) {
                of_resources[resource].push(*slot);
            }
        }
        for (name, slots) in machines.iter().zip(of_machines) {
            self.add_work_list(book, name, None, &slots)?;
        }
        for (resource, slots) in of_resources.iter().enumerate() {
            self.add_work_list(book, &resources[resource], Some(resource), slots)?;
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

    pub(super) fn workbook(
        &self,
        totals: &Totals,
        changes: Option<&Table>,
    ) -> Result<Vec<u8>, Failure> {
        let options = self.front_in_words()?;
        let slots =
            self.instance.schedule(&self.options[self.recommended].1).map_err(Error::from)?;
        let mut book = Book::new();
        let fill = || {
            book.add(
                "Options",
                &options.columns,
                options.rows.into_iter().map(|row| row.into_iter().map(plain).collect()),
            )?;
            self.add_jobs(&mut book, &slots)?;
            if let Some(Table { columns, rows, .. }) = changes {
                let rows = rows.iter().take(MOST_LISTED).cloned();
                book.add("Changes", columns, rows.map(|row| row.into_iter().map(plain).collect()))?;
            }
            match self.workbook_note() {
                Some(note) => book.add("Work lists", &["note"], [vec![plain(note)]].into_iter())?,
                None => self.add_work_lists(&mut book, &slots)?,
            }
            add_totals(&mut book, totals)?;
            book.bytes()
        };
        Ok(fill()
            .map_err(|error| io::Error::other(format!("the workbook cannot be made: {error}")))?)
    }
}
