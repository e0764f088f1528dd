//! Modes, deadlines and pins: values worked out on paper, and what is refused.

use paretolab_problems::*;

/// A mode as its machine, its time, its resources and its rate.
type Way = (usize, i64, &'static [usize], Option<i64>);

/// A shop with the machines A, B and C, and the resources W1, W2 and Jig.
#[derive(Default)]
struct Draft {
    jobs: Vec<Job>,
    routes: Vec<Vec<Vec<Choice>>>,
    features: Features,
}

impl Draft {
    fn job(&mut self, due: Option<i64>, route: &[&[Way]]) -> &mut [OperationRules] {
        self.jobs.push(Job::new((self.jobs.len() + 1).to_string(), due, 1));
        let choice = |&(machine, time, ..): &Way| Choice { machine, time };
        self.routes.push(route.iter().map(|ways| ways.iter().map(choice).collect()).collect());
        let mode = |&(_, _, resources, rate): &Way| {
            let mut mode = Mode::default();
            (mode.resources, mode.rate) = (resources.to_vec(), rate);
            mode
        };
        let rules = |ways: &&[Way]| {
            let mut rules = OperationRules::default();
            rules.modes = ways.iter().map(mode).collect();
            rules
        };
        self.features.operations.push(route.iter().map(rules).collect());
        self.features.operations.last_mut().unwrap()
    }

    /// The calendars of A and of W1. The others are always open.
    fn with_hours(machine: Calendar, person: Calendar) -> Self {
        let mut draft = Self::default();
        draft.features.calendars = vec![machine, Calendar::default(), Calendar::default()];
        draft.features.resource_calendars = vec![person, Calendar::default(), Calendar::default()];
        draft
    }

    fn build(mut self) -> Result<Instance, Error> {
        self.features.resources = ["W1", "W2", "Jig"].map(String::from).into();
        let machines = ["A", "B", "C"].map(String::from).into();
        let shop = Shop::JobShop { operations: self.routes };
        Instance::with_features("shop", self.jobs, machines, shop, Units::default(), self.features)
    }

    #[track_caller]
    fn assert_refused(self, cause: &str) {
        let error = self.build().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

const A: usize = 0;
const B: usize = 1;
const C: usize = 2;
const W1: usize = 0;
const W2: usize = 1;
const JIG: usize = 2;

fn shifts(period: i64, open: &[Span]) -> Calendar {
    Calendar::new(Some((period, open.to_vec())), Vec::new()).unwrap()
}

fn four_jobs() -> Draft {
    let mut draft = Draft::with_hours(shifts(24, &[[0, 10], [12, 24]]), Calendar::default());
    draft.job(
        Some(11),
        &[
            &[(A, 3, &[W1, JIG], Some(3)), (C, 1, &[W2, JIG], Some(7))],
            &[(C, 4, &[W1], Some(4)), (C, 2, &[W2], Some(9))],
        ],
    )[1]
    .is_unbroken = true;
    draft.job(
        Some(30),
        &[
            &[(B, 8, &[], Some(4)), (C, 6, &[], Some(9))],
            &[(A, 3, &[W1], Some(3)), (B, 1, &[W1], Some(7))],
        ],
    );
    draft.job(
        Some(26),
        &[
            &[(A, 7, &[W1, JIG], Some(2)), (A, 6, &[W2, JIG], Some(5))],
            &[(B, 4, &[], Some(2)), (B, 2, &[], Some(5))],
        ],
    );
    draft.job(Some(23), &[&[(B, 4, &[], None)]])[0].pin = Some(12);
    let features = &mut draft.features;
    features.resource_calendars[W2] = Calendar::new(None, vec![[6, 9]]).unwrap();
    features.deadlines = vec![None, Some(22), None, None];
    features.rates = vec![2, 3, 1];
    features.families = vec!["x".into(), "y".into()];
    features.family_of = vec![0, 1, 0, 1];
    features.setups = vec![vec![vec![0, 2], vec![3, 0]]; 3];
    draft
}

/// Each step is a job counted from 1, a machine, and a mode on that machine.
fn sequence(steps: &[(u32, usize, u32)]) -> Sequence {
    let step = |&(job, machine, mode): &(u32, usize, u32)| (job - 1, machine as u32, mode);
    let (jobs, machines, modes) = steps.iter().map(step).collect();
    Sequence::of_modes(jobs, machines, modes)
}

fn spans(shop: &Instance, sequence: &Sequence) -> Vec<Span> {
    shop.schedule(sequence).unwrap().iter().map(|slot| [slot.start, slot.end]).collect()
}

fn fast_values(shop: &Instance, objectives: &[Objective], sequence: &Sequence) -> Vec<i64> {
    let Ok(Model::JobShop(mut model)) = Model::new(shop, objectives) else { unreachable!() };
    let mut values = vec![0; objectives.len()];
    model.evaluate(&model.solution(sequence).unwrap(), &mut values);
    values
}

const ALLOWED: [(u32, usize, u32); 7] =
    [(2, C, 0), (3, A, 1), (1, C, 0), (1, C, 1), (3, B, 0), (4, B, 0), (2, A, 0)];

#[test]
fn four_jobs_with_people_speeds_and_a_pin() {
    use Objective::*;
    let (shop, sequence) = (four_jobs().build().unwrap(), sequence(&ALLOWED));
    assert_eq!(
        spans(&shop, &sequence),
        [[0, 6], [0, 6], [9, 10], [10, 12], [6, 10], [12, 16], [8, 13]]
    );
    let objectives = [Makespan, TotalTardiness, TotalSetupTime, MachineCost];
    assert_eq!(shop.values(&objectives, &sequence).unwrap(), [16, 1, 7, 151]);
    assert_eq!(fast_values(&shop, &objectives, &sequence), [16, 1, 7, 151]);
    assert_eq!(shop.violation(&sequence).unwrap(), 0);
}

#[test]
fn the_violation_sums_the_missed_deadlines_and_pins() {
    // Job 2 ends at 13, and job 4 has its setup done at 12.
    let mut draft = four_jobs();
    draft.features.deadlines[1] = Some(10);
    draft.features.operations[3][0].pin = Some(11);
    let (shop, sequence) = (draft.build().unwrap(), sequence(&ALLOWED));
    let misses = shop.misses(&shop.schedule(&sequence).unwrap());
    let misses: Vec<_> = misses.iter().map(|miss| (miss.job, miss.operation, miss.by)).collect();
    assert_eq!(misses, [(3, Some(0), 1), (1, None, 3)]);
    assert_eq!(violation_of(&fast_values(&shop, &[Objective::MachineCost], &sequence)), 4);
}

#[test]
fn an_operation_has_moved_if_its_machine_or_the_planned_one_before_it_differs() {
    let moved = |previous: [&[(usize, usize)]; 3]| {
        let mut draft = four_jobs();
        draft.features.previous = previous.map(<[_]>::to_vec).into();
        let (shop, sequence) = (draft.build().unwrap(), sequence(&ALLOWED));
        let moved = shop.moved_operations(&shop.schedule(&sequence).unwrap());
        assert_eq!(
            fast_values(&shop, &[Objective::MovedOperations], &sequence),
            [moved.len() as i64]
        );
        moved
    };
    // The first step of job 1 is new work between two others.
    assert_eq!(moved([&[(2, 0), (1, 1)], &[(2, 1), (3, 0)], &[(1, 0), (0, 1)]]), []);
    assert_eq!(moved([&[(1, 1), (2, 0)], &[], &[]]), [(2, 0), (1, 1)]);
    assert_eq!(moved([&[], &[(1, 0)], &[(0, 0), (0, 1)]]), [(1, 0), (0, 0)]);
}

#[test]
fn impossible_pins_are_refused() {
    let pinned = |pins: &[(Way, i64)]| {
        let mut draft = Draft::with_hours(shifts(24, &[[8, 16]]), shifts(24, &[[10, 20]]));
        pins.iter().for_each(|&(way, pin)| draft.job(None, &[&[way]])[0].pin = Some(pin));
        draft
    };
    let (alone, staffed): (Way, Way) = ((A, 4, &[], None), (A, 4, &[W1], None));
    pinned(&[(alone, 7)]).assert_refused("pinned at 7, when `A` is closed");
    pinned(&[(staffed, 9)]).assert_refused("when `A` with `W1` is closed");
    pinned(&[(alone, 8), (alone, 11)]).assert_refused("pinned on `A` at the same time");
    // The first pauses overnight, and ends at 34.
    pinned(&[(alone, 14), (alone, 33)]).assert_refused("pinned on `A` at the same time");
    pinned(&[(staffed, 10), ((B, 1, &[W1], None), 13)]).assert_refused("pinned on `W1`");
    assert!(pinned(&[(alone, 8), (staffed, 12), (alone, 32)]).build().is_ok());

    let mut draft = pinned(&[(alone, 13)]);
    draft.features.operations[0][0].is_unbroken = true;
    draft.assert_refused("closes before the unbroken work would end");
    let mut draft = pinned(&[(alone, 8)]);
    draft.features.releases = vec![9];
    draft.assert_refused("pinned before its release");
}

#[test]
fn unbroken_work_waits_for_a_shift_that_holds_it_or_is_refused() {
    let unbroken = |way: Way| {
        // The longest shift runs from 20 to 27, over the end of the period.
        let hours = shifts(24, &[[0, 3], [8, 12], [20, 24]]);
        let mut draft = Draft::with_hours(hours, shifts(24, &[[0, 22]]));
        draft.job(None, &[&[way]])[0].is_unbroken = true;
        draft
    };
    for (time, span) in [(3, [0, 3]), (4, [8, 12]), (7, [20, 27])] {
        let shop = unbroken((A, time, &[], None)).build().unwrap();
        assert_eq!(spans(&shop, &sequence(&[(1, A, 0)])), [span]);
    }
    unbroken((A, 8, &[], None)).assert_refused("takes 8, and the longest shift of `A` is 7");
    unbroken((A, 5, &[W1], None)).assert_refused("the longest shift of `A` with `W1` is 4");
}

#[test]
fn calendars_that_never_or_seldom_overlap_do_not_hang() {
    let staffed = |machine: Calendar, person: Calendar, ways: &[Way]| {
        let mut draft = Draft::with_hours(machine, person);
        draft.job(None, &[ways]);
        draft
    };
    let ways: [Way; 2] = [(A, 2, &[W1], None), (A, 5, &[W2], None)];
    let (day, night) = (|| shifts(24, &[[0, 12]]), || shifts(24, &[[12, 24]]));
    staffed(day(), night(), &ways[..1]).assert_refused("calendars do not overlap");
    // Where there is another mode, the impossible one is dropped.
    let shop = staffed(day(), night(), &ways).build().unwrap();
    assert_eq!(shop.route(0), [[Choice { machine: A, time: 5 }]]);
    // One is open at even times only, and the other at odd ones.
    staffed(shifts(14, &[[0, 1]]), shifts(22, &[[1, 2]]), &ways[..1])
        .assert_refused("do not overlap");

    // 97 k = 101 l + 1 holds first at 2425, and again every 9797.
    let shop = staffed(shifts(97, &[[0, 1]]), shifts(101, &[[1, 2]]), &ways[..1]).build().unwrap();
    let sequence = sequence(&[(1, A, 0)]);
    assert_eq!(spans(&shop, &sequence), [[2425, 2425 + 9797 + 1]]);
    assert_eq!(fast_values(&shop, &[Objective::Makespan], &sequence), [2425 + 9797 + 1]);
    for [first, second] in [[1_000_003, 1_000_033], [(1 << 40) + 1, (1 << 40) - 1]] {
        staffed(shifts(first, &[[0, 1]]), shifts(second, &[[1, 2]]), &ways[..1])
            .assert_refused("repeat together only after too many shifts");
    }
}
