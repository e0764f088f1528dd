//! Finds the sheets of work, orders, machines and setups in a book, and settles each.

use std::collections::HashSet;
use std::path::Path;

use itertools::Itertools;

use super::guess::Guess;
use super::joins::Keys;
use super::machines::lists_machines;
use super::unread::ignore_flag;
use super::{Proposal, sheets};
use crate::Error;
use crate::input::questions::{Question, samples};
use crate::instances::sheet::cells::{Heading, Layout, Sheet, Source, Word, leave_out_totals};
use crate::instances::sheet::given::Given;
use crate::instances::sheet::mapping::{Kind, Role, Shape, TableMap};
use crate::instances::{Options, Rows};

pub(super) struct Proposer<'a> {
    pub(super) path: &'a Path,
    pub(super) options: &'a Options,
    pub(super) given: &'a Given<'a>,
    /// The sheets that the user has not left out.
    pub(super) sheets: Vec<&'a Sheet>,
    pub(super) chosen: Option<&'a Sheet>,
}

fn is_named_machines(sheet: &Sheet) -> bool {
    Heading::new(&sheet.title).kind == Word::Machine
}

impl<'a> Proposer<'a> {
    pub(super) fn guess(&self, sheet: &'a Sheet, kind: Kind) -> Result<Guess<'a>, Error> {
        let mut layout =
            Layout::of(&sheet.grid, &self.given.headings()).map_err(|error| sheet.locate(error))?;
        let is_of_jobs = kind.member().is_none();
        if is_of_jobs {
            leave_out_totals(&mut layout);
        }
        let mut guess = Guess::new(sheet, layout, kind);
        // A flag that names no sheet goes to the machines table only if no table of jobs has its heading.
        for (place, role) in self.given.roles(sheet, &guess.layout, !is_of_jobs) {
            if is_of_jobs || kind.takes(role) {
                (guess.all[place].role, guess.all[place].is_given) = (role, true);
            }
        }
        if is_of_jobs {
            guess.read_headings();
        }
        Ok(guess)
    }

    pub(super) fn is_machines(&self, sheet: &Sheet) -> bool {
        let is_only_file =
            || self.sheets.iter().filter(|other| other.source == Source::MachinesFile).count() == 1;
        let is_named =
            is_named_machines(sheet) || (sheet.source == Source::MachinesFile && is_only_file());
        !sheets::is_named_setups(sheet)
            && Layout::of(&sheet.grid, &self.given.headings())
                .is_ok_and(|layout| lists_machines(&layout, is_named))
    }

    /// The sheet of work, and the other sheets that could hold jobs.
    fn work_and_others(&self) -> Result<(Guess<'a>, Vec<Guess<'a>>), Error> {
        let own =
            self.sheets.iter().copied().filter(|sheet| sheet.source == Source::Book).collect_vec();
        let is_other = |sheet: &Sheet| sheets::is_named_setups(sheet) || self.is_machines(sheet);
        let mut likely =
            own.iter().copied().filter(|sheet| own.len() > 1 && !is_other(sheet)).collect_vec();
        if likely.is_empty() {
            likely = own;
        }
        let (mut guesses, errors): (Vec<_>, Vec<_>) =
            likely.into_iter().map(|sheet| self.guess(sheet, Kind::Operations)).partition_result();
        let Some(place) = sheets::work_sheet(&guesses, self.chosen) else {
            let none = || Error::new("every sheet is left out", "leave out fewer");
            return Err(errors
                .into_iter()
                .max_by_key(|error| error.line.is_some())
                .unwrap_or_else(none));
        };
        Ok((guesses.remove(place), guesses))
    }

    /// Takes the sheet of orders out of `others`, and gives it and the work their kinds.
    fn take_orders(&self, work: &mut Guess<'a>, others: &mut Vec<Guess<'a>>) -> Option<Guess<'a>> {
        let is_rival = |other: &Guess| {
            other.has_headings_of(work)
                || (other.has(Role::Machine) && other.times().next().is_some())
        };
        let joins = others
            .iter()
            .enumerate()
            .filter(|other| !is_rival(other.1))
            .filter_map(|(place, other)| Some((place, other.join(work)?)));
        let unlikeliness = |(place, _): &(usize, _)| {
            let other: &Guess = &others[*place];
            (
                !self.chosen.is_some_and(|sheet| std::ptr::eq(sheet, other.sheet)),
                !other.has(Role::Due),
                !other.has(Role::Quantity),
            )
        };
        let (place, join) = joins.min_by_key(unlikeliness)?;
        let mut orders = others.remove(place);
        let key = if join.work == Kind::Routings { Role::Product } else { Role::Job };
        for (guess, place) in [(&mut *work, join.in_work), (&mut orders, join.in_orders)] {
            for column in guess.all.iter_mut().filter(|column| {
                key == Role::Product && column.names_products() && column.role != key
            }) {
                column.leave_out("another column has its role");
            }
            (guess.all[place].role, guess.all[place].reason) = (key, None);
        }
        work.kind = join.work;
        orders.become_kind(Kind::Orders);
        orders.keep_single_roles();
        Some(orders)
    }

    /// The file of setups that may lie beside the jobs, for a question.
    fn likely_setups_file(&self) -> String {
        let beside = self.path.with_file_name(format!(
            "{}-setups.csv",
            self.path.file_stem().unwrap_or_default().display()
        ));
        if beside.is_file() { beside.display().to_string() } else { "FILE".into() }
    }

    /// Gives each column of the work and of the orders its role, or a question.
    fn settle(&self, work: &mut Guess<'a>, mut orders: Option<&mut Guess<'a>>) {
        if !work.check_direction() {
            return;
        }
        work.become_kind(work.kind);
        let ordered = orders
            .as_ref()
            .and_then(|orders| orders.get(Role::Quantity))
            .map(|column| column.name.clone());
        work.settle_work(self.options.problem, ordered.is_some());
        work.check_quantity(ordered.as_deref());
        let is_multiplied = work.is_multiplied();
        let has_quantity = ordered.is_some() || work.has(Role::Quantity);
        orders.iter_mut().for_each(|orders| orders.check_against(work));
        let is_counted = is_multiplied || work.has(Role::DoneQuantity);
        for (guess, is_counted) in [(&mut *work, is_multiplied)]
            .into_iter()
            .chain(orders.as_deref_mut().map(|orders| (orders, is_counted)))
        {
            guess.check_progress(is_counted, has_quantity);
            guess.check_statuses();
            guess.check_rows(self.options.rows == Some(Rows::Machines));
            guess.account_for_the_rest(is_multiplied);
        }
        if let Some(orders) = orders.filter(|_| work.kind == Kind::Operations) {
            let missing = work.jobs_missing_from(orders);
            orders.question = (!missing.is_empty()).then(|| {
                let (name, jobs) = (&orders.sheet.name, samples(missing.into_iter()));
                let text = format!("the sheet `{name}` lacks {jobs} of `{}`; add them, or give it the kind orders in a mapping to leave them out", work.sheet.name);
                Question::new(text).or(ignore_flag(orders.sheet), "all operations are planned, and nothing in it counts")
            });
        }
    }

    /// The machines table. `used` has the machines that the work names, and `taken` the sheets that are read.
    pub(super) fn machines(
        &self,
        source: Source,
        used: &HashSet<&str>,
        taken: &[&Guess],
    ) -> Result<Option<Guess<'a>>, Error> {
        let is_free = |sheet: &&&Sheet| {
            sheet.source == source && taken.iter().all(|guess| !std::ptr::eq(guess.sheet, **sheet))
        };
        let spare = self.sheets.iter().filter(is_free).collect_vec();
        let found = spare
            .iter()
            .filter(|sheet| self.is_machines(sheet))
            .min_by_key(|sheet| !is_named_machines(sheet));
        let Some(sheet) = found else {
            let Some(first) = spare.first().filter(|_| source == Source::MachinesFile) else {
                return Ok(None);
            };
            self.guess(first, Kind::Machines)?;
            return Err(first.locate(
                Error::new(
                    "it has no machines table",
                    "begin with a row such as machine,group,hours,closed",
                )
                .at(1),
            ));
        };
        let mut guess = self.guess(sheet, Kind::Machines)?;
        guess.shared =
            taken.iter().flat_map(|other| &other.all).map(|column| column.name.clone()).collect();
        guess.settle_machines(used);
        Ok(Some(guess))
    }

    fn setups(&self, tables: &[&Guess]) -> Result<Vec<TableMap>, Error> {
        let spare = self
            .sheets
            .iter()
            .copied()
            .filter(|sheet| tables.iter().all(|guess| !std::ptr::eq(guess.sheet, *sheet)))
            .collect_vec();
        let Some(file) = &self.options.setups else {
            return Ok(sheets::setups(&spare, tables, Source::Book));
        };
        Some(sheets::setups(&spare, tables, Source::SetupsFile))
            .filter(|found| !found.is_empty())
            .ok_or_else(|| {
                Error::new(
                    "no sheet has a header that names the jobs' families",
                    "begin one with a row of `from` and the families",
                )
                .in_file(file)
            })
    }

    pub(super) fn propose(&self) -> Result<Proposal, Error> {
        let (mut work, mut others) = self.work_and_others()?;
        let mut orders = self.take_orders(&mut work, &mut others);
        if let Some(orders) = &mut orders {
            let names =
                |guess: &Guess| guess.all.iter().map(|column| column.name.clone()).collect();
            (work.shared, orders.shared) = (names(orders), names(&work));
        }
        self.settle(&mut work, orders.as_mut());
        let setups = self.setups(&orders.iter().chain([&work]).collect_vec())?;
        if setups.is_empty() {
            let is_single_machine = work.shape() == Shape::Single && work.times().next().is_some();
            let file = self.likely_setups_file();
            orders
                .iter_mut()
                .chain([&mut work])
                .for_each(|guess| guess.drop_families(&file, is_single_machine));
        }
        let mut used = orders.iter().chain([&work]).collect_vec();
        used.iter().for_each(|guess| self.given.mark_used(guess.sheet, &guess.layout));
        let resources = self.resources(&work, &used);
        used.extend(&resources);
        let source =
            if self.options.machines.is_some() { Source::MachinesFile } else { Source::Book };
        let machines = self.machines(source, &work.machine_names().collect(), &used)?;
        used.extend(&machines);

        let mut proposal = Proposal::default();
        let mut keys = Keys::default();
        for guess in &used {
            self.given.mark_used(guess.sheet, &guess.layout);
            proposal.add(guess);
            keys.add(guess);
        }
        self.given.check_all_used(used.iter().map(|guess| (guess.sheet, &guess.layout)))?;
        proposal.mapping.tables.extend(setups);
        for sheet in self.sheets.iter().copied().filter(|sheet| !proposal.has(sheet)).collect_vec()
        {
            let other = others.iter().find(|other| std::ptr::eq(other.sheet, sheet));
            self.account_for(sheet, other, &used, &keys, &mut proposal)?;
        }
        Ok(proposal)
    }
}
