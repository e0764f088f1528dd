//! From jobs with named routes to the simplest shop that holds them.

use itertools::Itertools;
use paretolab_problems::{Choice, Shop};

use super::jobs::Job;
use super::machines::Machines;
use super::places::{Places, check_spelling, stem};
use super::routes::{Offer, Step};
use super::scale::Scale;
use super::table::{Spot, Table};
use super::work::spoken;
use crate::Error;
use crate::input::number::Exact;
use crate::instances::draft::{Draft, DraftJob, Times, single_machine};
use crate::instances::named::machines_in_order;
use crate::instances::sheet::cells::text::Names;
use crate::instances::sheet::mapping::{Role, Shape};

/// The machines of one operation that the worked example lists.
const MOST_SHOWN_MACHINES: usize = 4;

pub(super) struct Assembler<'a> {
    shape: Shape,
    places: Places<'a>,
    table: Option<&'a Machines>,
    scale: &'a Scale,
}

impl<'a> Assembler<'a> {
    /// `work` is a table of operations or routings, which all have one shape.
    pub(super) fn new(
        jobs: &[Job<'a>],
        work: &'a Table<'a>,
        table: Option<&'a Machines>,
        scale: &'a Scale,
        names: &mut Names,
    ) -> Result<Self, Error> {
        let shape = work.shape();
        let header = work.spot(work.layout.line);
        let offers = jobs.iter().flat_map(|job| &job.route.steps).flat_map(|step| &step.offers);
        let cells: Vec<(&str, Spot)> = match shape {
            Shape::Routes => {
                offers.map(|offer| (offer.place, offer.spot)).unique_by(|cell| cell.0).collect()
            }
            Shape::Stages => {
                work.with(Role::Stage).map(|stage| (stage.label.as_str(), header)).collect()
            }
            Shape::Single => vec![("", header)],
        };
        let places = Places::new(&cells, shape, table, names)?;
        if shape == Shape::Routes {
            check_spelling(jobs.iter().map(|job| (job.order.job.name.as_str(), job.order.spot)))?;
        }
        Ok(Self { shape, places, table, scale })
    }

    fn time(&self, offer: &Offer, machine: usize) -> Result<Exact, Error> {
        let name = &self.places.machines[machine];
        match self.table.and_then(|table| table.get(name)) {
            Some(known) => {
                known.time(name, offer.length, self.scale).map_err(|error| offer.spot.locate(error))
            }
            None => Ok(offer.length.time),
        }
    }

    fn choices(&self, step: &Step, owner: &str, times: &mut Times) -> Result<Vec<Choice>, Error> {
        let mut choices: Vec<Choice> = Vec::with_capacity(step.offers.len());
        let mut line = 0;
        let mut earlier_rows = 0;
        for offer in &step.offers {
            if std::mem::replace(&mut line, offer.spot.line) != line {
                earlier_rows = choices.len();
            }
            for &machine in &self.places.meanings[offer.place] {
                match choices.iter().position(|choice| choice.machine == machine) {
                    None => choices
                        .push(Choice { machine, time: times.ticket(self.time(offer, machine)?)? }),
                    Some(place) if place >= earlier_rows => {}
                    Some(_) => {
                        return Err(offer.spot.locate(Error::new(
                            format!("{owner} has a repeated row for this operation and machine"),
                            "if it is done twice, give the operations numbers of their own; if there is a row for each component, give that column the role component",
                        )));
                    }
                }
            }
        }
        Ok(choices)
    }

    /// A job worked through, with a line for each operation: `40 × 1.5 min + 10 min setup = 70 min`.
    pub(super) fn example(&self, job: &Job) -> Result<Vec<String>, Error> {
        let line = |((step, sum), number): ((&Step, &String), usize)| {
            let offer = &step.offers[0];
            let label = if step.label.is_empty() { number.to_string() } else { step.label.into() };
            let mut line = format!("{}, step {label}", job.order.job.name);
            line.extend((!offer.place.is_empty()).then(|| format!(" on {}", offer.place)));
            line += &format!(": {sum}");
            let plain = spoken(offer.length.time, self.scale.unit);
            line.extend(
                (offer.length.in_days == Exact::ZERO && plain != *sum)
                    .then(|| format!(" = {plain}")),
            );
            for &machine in self.places.meanings[offer.place].iter().take(MOST_SHOWN_MACHINES) {
                let time = self.time(offer, machine)?;
                let name = &self.places.machines[machine];
                line.extend(
                    (time != offer.length.time)
                        .then(|| format!(", which is {} on {name}", spoken(time, self.scale.unit))),
                );
            }
            Ok(line)
        };
        job.route.steps.iter().zip(job.route.sums.iter().flatten()).zip(1..).map(line).collect()
    }

    pub(super) fn draft(self, entries: Vec<Job>, has_waits: bool) -> Result<Draft, Error> {
        let mut times = Times::default();
        let mut jobs: Vec<DraftJob> = Vec::with_capacity(entries.len());
        let mut operations = Vec::with_capacity(entries.len());
        let mut last_wait = None;
        for Job { order, route } in entries {
            let mut job = order.job;
            let choices =
                route.steps.iter().map(|step| self.choices(step, &order.owner, &mut times));
            operations.push(choices.collect::<Result<Vec<_>, _>>()?);
            if has_waits {
                job.waits = route.steps.iter().map(|step| step.wait).collect();
                if job.waits.pop().is_some_and(|last| last > Exact::ZERO) {
                    last_wait.get_or_insert_with(|| {
                        format!(
                            "a wait after a job's last operation, as in {}, is left out",
                            order.owner
                        )
                    });
                }
            }
            jobs.push(job);
        }
        let (machines, shop, notes) = self.simplest_shop(&mut jobs, operations);
        let mut draft = Draft::new(jobs, machines, shop, times);
        draft.notes = notes.into_iter().chain(last_wait).collect();
        Ok(draft)
    }

    /// The machines, the shop, and the notes that say which it is.
    fn simplest_shop(
        self,
        jobs: &mut [DraftJob],
        mut operations: Vec<Vec<Vec<Choice>>>,
    ) -> (Vec<String>, Shop, Vec<String>) {
        let Places { machines, meanings } = self.places;
        let has_one_order = machines.len() == meanings.len()
            && meanings.values().all(|own| own.len() == 1)
            && jobs.iter().all(|job| job.after.is_empty());
        match self.shape {
            Shape::Single if has_one_order => {
                let shop =
                    single_machine(operations.iter().map(|route| route[0][0].time).collect());
                (machines.into_iter().collect(), shop, Vec::new())
            }
            Shape::Stages if has_one_order => {
                let mut times = vec![vec![Times::ZERO; machines.len()]; jobs.len()];
                for (row, route) in times.iter_mut().zip(&operations) {
                    route.iter().flatten().for_each(|choice| row[choice.machine] = choice.time);
                }
                let note = format!("machines, in order: {}", machines.iter().join(", "));
                (
                    machines.into_iter().collect(),
                    Shop::FlowShop { times, no_wait: false },
                    vec![note],
                )
            }
            shape => {
                jobs.iter_mut().for_each(|job| job.skips.clear());
                let machines = machines_in_order(machines, &mut operations);
                let mut notes = vec![format!("machines: {}", machines.join(", "))];
                notes.extend((shape != Shape::Routes).then(|| {
                    "a job shop, since jobs wait for others or have a choice of machines".into()
                }));
                (machines, Shop::JobShop { operations }, notes)
            }
        }
    }
}

/// Rows such as `Press 1` and `Press 2` with no operation may be meant as a choice.
pub(super) fn twin_warning(jobs: &[Job], work: &Table) -> Option<String> {
    let is_open = work.shape() == Shape::Routes && !work.has(Role::Operation);
    let are_twins = |(a, b): &(&str, &str)| a != b && stem(a) == stem(b) && stem(a).len() > 1;
    let (first, second) = jobs.iter().filter(|_| is_open).find_map(|job| {
        job.route.steps.iter().map(|step| step.offers[0].place).tuple_windows().find(are_twins)
    })?;
    Some(format!(
        "a job goes through both `{first}` and `{second}`; if its rows are a choice of machines, add --rows machines, or a column `operation`"
    ))
}

/// In a flow shop a 0 is easily meant as "not on this machine".
pub(super) fn zero_note(jobs: &[Job], work: &Table) -> Option<String> {
    let steps =
        jobs.iter().filter(|_| work.shape() == Shape::Stages).flat_map(|job| &job.route.steps);
    let mut offers = steps.flat_map(|step| &step.offers);
    let zero = offers.find(|offer| offer.length.time.plus(offer.length.in_days) == Exact::ZERO)?;
    Some(format!(
        "a time of 0, as in row {}, still queues at its machine, and an empty cell skips it",
        zero.spot.line
    ))
}
