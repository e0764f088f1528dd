//! Every fast path against `Instance::values`, which builds the whole schedule plainly.

mod real_shops;

use paretolab_archive::Archive;
use paretolab_problems::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Small and awkward: zero times, one family, setups with short cuts, overdue jobs, jobs with no
/// due date, and times that fit narrow lanes barely or not at all.
fn awkward_instance(kind: ProblemKind, random: &mut Random) -> Instance {
    let jobs = [1, 2, 3, 7, 16, 17, 21][random.below(7)];
    let machines = [1, 2, 5, 9][random.below(4)];
    let longest = [1, 3, 100, 65_535 / (jobs + machines), 70_000, 6_000_000_000][random.below(6)];
    let mut time = || (random.below(4).min(1) * random.below(longest + 1)) as i64;
    let (shop, machines) = match kind {
        ProblemKind::SingleMachine => {
            let setups = (0..machines)
                .map(|from| (0..machines).map(|to| if from == to { 0 } else { time() }).collect())
                .collect();
            let processing = (0..jobs).map(|_| time()).collect();
            let families = (0..machines).map(|family| format!("F{family}")).collect();
            (
                Shop::SingleMachine {
                    families,
                    family_of: (0..jobs).map(|_| random.below(machines)).collect(),
                    processing,
                    setups,
                },
                1,
            )
        }
        ProblemKind::FlexibleJobShop => {
            let generated = generate::job_shop(
                jobs,
                machines,
                1 + longest % 5,
                machines.min(1 + longest % 3),
                longest as u64,
            )
            .unwrap();
            let Shop::JobShop { mut operations } = generated.shop().clone() else { unreachable!() };
            operations.iter_mut().flatten().flatten().for_each(|choice| choice.time = time());
            (Shop::JobShop { operations }, machines)
        }
        _ => {
            let times = (0..jobs).map(|_| (0..machines).map(|_| time()).collect()).collect();
            (Shop::FlowShop { times, no_wait: kind == ProblemKind::NoWaitFlowShop }, machines)
        }
    };
    let overdue = (random.below(4) / 3 * longest) as i64;
    let heaviest = if longest < 100_000 { [10, 60_000, 80_000][random.below(3)] } else { 10 };
    let list = (0..jobs).map(|job| {
        let due =
            (job == 0 || random.chance(0.9)).then(|| random.below(jobs * longest) as i64 - overdue);
        Job::new(job.to_string(), due, random.below(heaviest) as i64)
    });
    Instance::new(
        "test",
        list.collect(),
        (0..machines).map(|machine| machine.to_string()).collect(),
        shop,
        Units::default(),
    )
    .unwrap()
}

fn some_objectives(instance: &Instance, random: &mut Random) -> Vec<Objective> {
    let mut objectives: Vec<_> = Objective::ALL
        .iter()
        .copied()
        .filter(|&one| instance.check_objectives(&[one]).is_ok())
        .collect();
    random.shuffle(&mut objectives[1..]);
    objectives.drain(..random.below(4) / 3);
    objectives.truncate([1, 2, 2, 2, 3, 10][random.below(6)]);
    random.shuffle(&mut objectives);
    objectives
}

/// The plain values with the violation marked. It panics if the frozen operations are not first.
fn plain_values(instance: &Instance, objectives: &[Objective], sequence: &Sequence) -> Vec<i64> {
    let mut values = instance.values(objectives, sequence).unwrap();
    if instance.is_constrained() {
        mark_violation(&mut values, instance.violation(sequence).unwrap());
    }
    values
}

struct Collector<M> {
    archive: Archive<()>,
    visits: Vec<(M, Vec<i64>)>,
    prunes: bool,
    allowance: usize,
}

impl<M> Collector<M> {
    fn new(objectives: usize, prunes: bool, allowance: usize) -> Self {
        Self { archive: Archive::new(objectives), visits: Vec::new(), prunes, allowance }
    }
}

impl<M> Visitor<M> for Collector<M> {
    fn reserve(&mut self, wanted: usize) -> usize {
        let granted = wanted.min(self.allowance);
        self.allowance -= granted;
        granted
    }

    fn rejects(&mut self, bound: &[i64]) -> bool {
        self.prunes && self.archive.dominator(bound).is_some()
    }

    fn visit(&mut self, change: M, values: &[i64]) {
        self.archive.offer(values, ());
        self.visits.push((change, values.to_vec()));
    }
}

fn check_problem<P: Problem<Solution: Into<Sequence>>>(
    mut problem: P,
    instance: &Instance,
    objectives: &[Objective],
    random: &mut Random,
) {
    let plain =
        |solution: &P::Solution| plain_values(instance, objectives, &solution.clone().into());
    let mut population = problem.rule_solutions();
    population.extend((0..9).map(|_| problem.random_solution(random)));
    let mut children = [0, 1].map(|index| population[index].clone());
    let parents = [&population[0], &population[population.len() - 1]];
    problem.recombine(parents, &mut children, random, |_, children, random| {
        children.into_iter().for_each(|child| random.shuffle(child))
    });
    population.extend(children);
    problem.rearrange(&mut population[2], |order| random.shuffle(order));
    assert_eq!(problem.is_constrained(), instance.is_constrained());
    let mut values = vec![0; population.len() * objectives.len()];
    problem.evaluate_all(&population, &mut values);
    assert_eq!(values, population.iter().flat_map(plain).collect::<Vec<_>>());

    let origin = &population[random.below(population.len())];
    let after = |change| {
        let mut neighbour = origin.clone();
        P::apply(&mut neighbour, change);
        plain(&neighbour)
    };
    for neighbourhood in 0..problem.neighbourhood_count() {
        let moves: Vec<_> = problem.moves(origin, neighbourhood).collect();
        let mut expected = Archive::new(objectives.len());
        for &change in &moves {
            expected.offer(&after(change), ());
        }
        for (prunes, allowance) in
            [(true, moves.len()), (false, moves.len() + 1), (false, random.below(moves.len()))]
        {
            let mut seen = Collector::new(objectives.len(), prunes, allowance);
            problem.scan(origin, neighbourhood, &mut seen);
            seen.visits.iter().for_each(|(change, values)| assert_eq!(*values, after(*change)));
            assert!(prunes || seen.visits.len() == allowance.min(moves.len()));
            assert!(allowance < moves.len() || seen.archive == expected);
        }
        assert_eq!(problem.random_move(origin, neighbourhood, random).is_none(), moves.is_empty());
    }
}

fn check_order_problem(
    mut problem: impl OrderProblem + Clone,
    instance: &Instance,
    objectives: &[Objective],
    random: &mut Random,
) {
    check_problem(problem.clone(), instance, objectives, random);
    // Each order is a small change to the one before, of which a kernel may keep a part.
    let mut whole = problem.random_solution(random);
    for _ in 0..4 {
        problem
            .random_move(&whole, 0, random)
            .into_iter()
            .for_each(|change| change.apply(&mut whole));
        let order = whole[..=random.below(whole.len())].to_vec();
        let mut seen = Collector::new(objectives.len(), false, usize::MAX);
        problem.scan_places(&order, &mut seen);
        assert!(seen.visits.iter().map(|visit| visit.0.span().start).eq(0..order.len()));
        if order.len() > 3 {
            problem.prepare(&order);
            problem.price_move(
                &order,
                Move::Exchange {
                    start: order.len() / 5,
                    middle: order.len() / 2,
                    end: order.len(),
                },
                &mut seen,
            );
        }
        for (change, values) in seen.visits {
            let (mut placed, mut expected) = (order.clone(), values.clone());
            change.apply(&mut placed);
            problem.price_order(&placed, &mut expected);
            assert_eq!(values, expected);
        }
    }
}

fn check_leaps(
    mut model: JobShop,
    instance: &Instance,
    objectives: &[Objective],
    random: &mut Random,
) {
    let mut solution = model.random_solution(random);
    for _ in 0..30 {
        let mut seen = Collector::new(objectives.len(), false, 1);
        let batch =
            model.random_batch_move(&solution, random).filter(|_| !instance.features().is_empty());
        let leap = batch.unwrap_or_else(|| model.random_leap(&solution, random));
        model.focus(&solution);
        model.price(&solution, leap, &mut seen);
        JobShop::apply(&mut solution, leap);
        assert_eq!(seen.visits[0].1, plain_values(instance, objectives, &solution.clone().into()));
    }
}

fn check_model(instance: &Instance, random: &mut Random) {
    let objectives = &some_objectives(instance, random);
    match Model::new(instance, objectives).unwrap() {
        Model::Timeline(model) => check_order_problem(model, instance, objectives, random),
        Model::FlowShop(model) => check_order_problem(model, instance, objectives, random),
        Model::RealFlowShop(model) => check_order_problem(model, instance, objectives, random),
        Model::JobShop(model) => {
            check_leaps(model.clone(), instance, objectives, random);
            check_problem(model, instance, objectives, random);
        }
        _ => unreachable!(),
    }
}

/// Dispatches at random, twice over, and compares every answer with the plain schedule.
fn check_dispatching(instance: &Instance, random: &mut Random) {
    let mut schedule = PartialSchedule::new(instance);
    for _ in 0..2 {
        let mut available = schedule.restart();
        let mut steps = (Vec::new(), Vec::new(), Vec::new());
        let frozen = &instance.features().frozen;
        for (position, &job) in frozen.iter().enumerate() {
            let operation = frozen[..position].iter().filter(|&&other| other == job).count();
            steps.extend([(job as u32, instance.route(job)[operation][0].machine as u32, 0)]);
        }
        let mut answers = Vec::new();
        while !available.is_empty() {
            let job = available.swap_remove(random.below(available.len()));
            let choices = &instance.route(job)[schedule.placed(job) as usize];
            let ends: Vec<_> = (0..choices.len())
                .map(|index| schedule.end_if_next(job, index, choices[index]))
                .collect();
            let index = random.below(choices.len());
            let choice = choices[index];
            let setup = schedule.next_setups(choice.machine)(job);
            let ready = schedule.next_open_span(choice.machine, schedule.ready(job))[0];
            let is_idle = setup == 0
                && schedule.free(choice.machine) <= ready
                && instance.features().operations.is_empty();
            schedule.append(job, index, choice, &mut available);
            assert_eq!(ends[index], schedule.free(choice.machine));
            let mode = choices[..index].iter().filter(|other| other.machine == choice.machine);
            steps.extend([(job as u32, choice.machine as u32, mode.count() as u32)]);
            answers.push((setup, ends[index], ready, is_idle));
        }
        let slots = instance.schedule(&Sequence::of_modes(steps.0, steps.1, steps.2)).unwrap();
        for (slot, (setup, end, ready, is_idle)) in slots[frozen.len()..].iter().zip(answers) {
            assert_eq!((setup, end), (slot.setup, slot.end));
            assert!(if is_idle { ready == slot.start } else { ready <= slot.start });
        }
    }
}

/// Without a new `prepare`, the model prices the moves of one order as if they were another's.
#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "differs from the plain schedule")]
fn a_debug_build_notices_a_wrong_price() {
    let instance = generate::single_machine(9, 3, 0.8, generate::SetupClass::Medium, 1).unwrap();
    let Ok(Model::Timeline(mut model)) = Model::new(&instance, &[Objective::TotalFlowTime]) else {
        unreachable!()
    };
    let random = &mut Random::new(1);
    let [prepared, other] = [(); 2].map(|()| model.random_solution(random));
    model.prepare(&prepared);
    for change in (0..100).flat_map(|_| Neighbourhood::Swap.moves(9)) {
        model.price_move(&other, change, &mut Collector::new(1, false, 1));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn fast_and_plain_prices_agree(kind in prop::sample::select(ProblemKind::ALL), seed: u64) {
        let random = &mut Random::new(seed);
        let instance = awkward_instance(kind, random);
        check_model(&instance, random);
    }

    #[test]
    fn a_partial_schedule_agrees_with_the_plain_one(seed: u64) {
        let random = &mut Random::new(seed);
        if let Ok(instance) = real_shops::random_shop(random).into_kind(ProblemKind::FlexibleJobShop) {
            check_dispatching(&instance, random);
        }
    }

    #[test]
    fn fast_and_plain_prices_agree_in_real_shops(seed: u64) {
        let random = &mut Random::new(seed);
        check_model(&real_shops::random_shop(random), random);
    }

    #[test]
    fn fast_and_plain_prices_agree_with_modes(seed: u64) {
        let random = &mut Random::new(seed);
        let instance = real_shops::modes::random_shop_with_modes(random);
        check_model(&instance, random);
        check_dispatching(&instance, random);
    }

    #[test]
    fn closing_gaps_delays_nothing_and_leaves_none(seed: u64) {
        let random = &mut Random::new(seed);
        let shop = match real_shops::random_shop(random).into_kind(ProblemKind::FlexibleJobShop) {
            Ok(shop) if random.chance(0.5) => shop,
            _ => real_shops::modes::random_shop_with_modes(random),
        };
        let objectives = &some_objectives(&shop, random);
        let Ok(Model::JobShop(model)) = Model::new(&shop, objectives) else { unreachable!() };
        let mut closer = GapCloser::new(&shop, objectives);
        for _ in 0..3 {
            let mut solution = model.random_solution(random);
            let before = Sequence::from(solution.clone());
            closer.close(&mut solution);
            let after = Sequence::from(solution);
            assert_eq!(real_shops::gaps::free_move(&shop, objectives, &after), None);
            let [before, after] = [before, after].map(|sequence| {
                let mut slots = shop.schedule(&sequence).unwrap();
                slots.sort_by_key(|slot| (slot.job, slot.operation));
                let starts = slots.into_iter().map(|slot| slot.start);
                starts.chain(shop.values(objectives, &sequence).unwrap())
            });
            assert!(after.zip(before).all(|(after, before)| after <= before));
        }
    }

    #[test]
    fn the_first_starting_solution_is_the_previous_plan(seed: u64) {
        use real_shops::modes::{random_sequence, random_shop_with_modes, replanned};
        let random = &mut Random::new(seed);
        let mut shops = std::iter::repeat_with(|| random_shop_with_modes(random));
        let shop = shops.find(|shop| shop.features().previous.is_empty()).unwrap();
        let before = shop.schedule(&random_sequence(&shop, random)).unwrap();
        let (is_whole, knows_modes) = (random.chance(0.5), random.chance(0.5));
        let frozen = random.below(before.len() + 1);
        let mut planned = before.clone();
        planned.extract_if(frozen.., |_| !is_whole && random.chance(0.3)).for_each(drop);
        let shop = replanned(&shop, &planned, frozen, knows_modes);
        let Ok(Model::JobShop(model)) = Model::new(&shop, &[Objective::MovedOperations]) else {
            unreachable!()
        };
        let now = shop.schedule(&model.rule_solution(0).unwrap().into()).unwrap();
        assert_eq!(shop.moved_operations(&now), []);
        // Of two modes that differ in time alone, the faster is taken.
        let is_no_later = |(now, before): (&Slot, &Slot)| now.job == before.job && now.end <= before.end;
        assert!(!(is_whole && knows_modes) || now.iter().zip(&before).all(is_no_later));
    }
}
