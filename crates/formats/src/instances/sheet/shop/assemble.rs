//! From jobs with named routes to the simplest shop that holds them.

use std::collections::HashMap;

use itertools::Itertools;
use paretolab_problems::{Choice, Shop};

use super::crews::Crews;
use super::jobs::Job;
use super::machines::{Machines, time_with};
use super::places::{Places, check_spelling, stem};
use super::routes::{Offer, Step};
use super::scale::Scale;
use super::table::{Spot, Table};
use super::work::spoken;
use crate::Error;
use crate::input::number::Exact;
use crate::instances::draft::{Draft, DraftJob, DraftMode, DraftRules, Times, single_machine};
use crate::instances::named::machines_in_order;
use crate::instances::sheet::cells::text::Names;
use crate::instances::sheet::mapping::{Role, Shape};

/// The machines of one operation that the worked example lists.
const MOST_SHOWN_MACHINES: usize = 4;

pub(super) struct Assembler<'a> {
    shape: Shape,
    places: Places<'a>,
    table: Option<&'a Machines>,
    crews: Crews<'a>,
    scale: &'a Scale,
}

impl<'a> Assembler<'a> {
    /// `work` is a table of operations or routings, which all have one shape.
    pub(super) fn new(
        jobs: &[Job<'a>],
        work: &'a Table<'a>,
        table: Option<&'a Machines>,
        crews: Crews<'a>,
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
        Ok(Self { shape, places, table, crews, scale })
    }

    fn time(&self, offer: &Offer, machine: usize, crew: &[usize]) -> Result<Exact, Error> {
        let name = self.places.machines[machine].as_str();
        let own = self.table.and_then(|table| Some((name, table.get(name)?)));
        let members = own
            .into_iter()
            .chain(crew.iter().filter_map(|&resource| self.crews.described(resource)));
        time_with(&members.collect_vec(), offer.length, self.scale)
            .map_err(|error| offer.spot.locate(error))
    }

    /// An operation's choices. Where any needs resources, the step's rules get a mode for each.
    fn choices(
        &mut self,
        step: &mut Step<'a>,
        owner: &str,
        times: &mut Times,
        names: &mut Names,
    ) -> Result<Vec<Choice>, Error> {
        let mut choices = Vec::with_capacity(step.offers.len());
        // The line that first offered each machine with each crew.
        let mut lines: HashMap<(usize, Vec<usize>), usize> = HashMap::new();
        let has_needs = step.offers.iter().any(|offer| !offer.needs.is_empty());
        for offer in &step.offers {
            let crews = self
                .crews
                .of(&offer.needs, offer.spot, names)
                .map_err(|error| offer.spot.locate(error))?;
            for (&machine, crew) in
                self.places.meanings[offer.place].iter().cartesian_product(crews)
            {
                match lines.insert((machine, crew.clone()), offer.spot.line) {
                    None => {
                        choices.push(Choice {
                            machine,
                            time: times.ticket(self.time(offer, machine, &crew)?)?,
                        });
                        step.rules
                            .modes
                            .extend(has_needs.then_some(DraftMode { resources: crew, rate: None }));
                    }
                    Some(line) if line == offer.spot.line => {}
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
        let line = |(step, sum): (&Step, &String)| {
            let offer = &step.offers[0];
            let mut line = job.order.job.name.clone();
            line.extend((self.shape != Shape::Stages).then(|| format!(", step {}", step.name)));
            line.extend((!offer.place.is_empty()).then(|| format!(" on {}", offer.place)));
            line += &format!(": {sum}");
            let plain = spoken(offer.length.time, self.scale.unit);
            line.extend(
                (offer.length.in_days == Exact::ZERO && plain != *sum)
                    .then(|| format!(" = {plain}")),
            );
            for &machine in self.places.meanings[offer.place].iter().take(MOST_SHOWN_MACHINES) {
                let time = self.time(offer, machine, &[])?;
                let name = &self.places.machines[machine];
                line.extend(
                    (time != offer.length.time)
                        .then(|| format!(", which is {} on {name}", spoken(time, self.scale.unit))),
                );
            }
            Ok(line)
        };
        job.route.steps.iter().zip(job.route.sums.iter().flatten()).map(line).collect()
    }

    pub(super) fn draft(
        mut self,
        entries: Vec<Job<'a>>,
        has_waits: bool,
        names: &mut Names,
    ) -> Result<Draft, Error> {
        let mut times = Times::default();
        let mut jobs: Vec<DraftJob> = Vec::with_capacity(entries.len());
        let mut operations = Vec::with_capacity(entries.len());
        let mut last_wait = None;
        for Job { order, mut route } in entries {
            let mut job = order.job;
            let choices = route
                .steps
                .iter_mut()
                .map(|step| self.choices(step, &order.owner, &mut times, names));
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
            let (steps, rules): (_, Vec<_>) =
                route.steps.into_iter().map(|step| (step.name, step.rules)).unzip();
            (job.labels.steps, job.labels.product) = (steps, order.product);
            if rules.iter().any(|rules| *rules != DraftRules::default()) {
                job.rules = rules;
            }
            jobs.push(job);
        }
        let resources = self.crews.resources()?;
        let (machines, shop, mut notes) = self.simplest_shop(&mut jobs, operations);
        let mut draft = Draft::new(jobs, machines, shop, times);
        notes.extend((!resources.is_empty()).then(|| {
            format!("people and tools: {}", resources.iter().map(|resource| &resource.0).join(", "))
        }));
        draft.resources = resources;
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
            && jobs
                .iter()
                .all(|job| job.after.is_empty() && job.rules.is_empty() && job.deadline.is_none());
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
                    "a job shop, since jobs wait for others, have a choice of machines, or have resources, deadlines or pins".into()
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
