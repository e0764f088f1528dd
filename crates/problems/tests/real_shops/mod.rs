//! Small shops with random mixes of features, and a checker that steps through time unit by unit.

pub mod gaps;
pub mod modes;

use paretolab_problems::*;

fn spans(random: &mut Random, end: usize) -> Vec<Span> {
    let mut cuts: Vec<i64> = (0..=end as i64).filter(|_| random.chance(4.0 / end as f64)).collect();
    cuts.truncate(cuts.len() / 2 * 2);
    cuts.chunks(2).map(|pair| [pair[0], pair[1]]).collect()
}

fn random_calendar(random: &mut Random) -> Calendar {
    let period = 4 + random.below(20);
    let open = Some(spans(random, period)).filter(|open| !open.is_empty());
    Calendar::new(open.map(|open| (period as i64, open)), spans(random, 60)).unwrap()
}

fn table(random: &mut Random, families: usize) -> Vec<Vec<i64>> {
    (0..families)
        .map(|from| {
            (0..families).map(|to| if from == to { 0 } else { random.below(7) as i64 }).collect()
        })
        .collect()
}

pub fn random_shop(random: &mut Random) -> Instance {
    let kind = random.below(3);
    let jobs = 1 + random.below(7);
    let machines = if kind == 0 { 1 } else { 1 + random.below(4) };
    let families = 1 + random.below(3);
    let names = |count: usize| (0..count).map(|number| number.to_string()).collect::<Vec<_>>();
    let family_of: Vec<usize> = (0..jobs).map(|_| random.below(families)).collect();
    let mut features = Features::default();
    let mut lengths = vec![1; jobs];
    let shop = match kind {
        0 => Shop::SingleMachine {
            families: names(families),
            family_of: family_of.clone(),
            processing: (0..jobs).map(|_| random.below(9) as i64).collect(),
            setups: table(random, families),
        },
        1 => {
            let rate = [0.0, 0.3][random.below(2)];
            features.skips = (0..jobs)
                .map(|_| (1..machines).filter(|_| random.chance(rate)).collect())
                .collect();
            lengths = features.skips.iter().map(|skips| machines - skips.len()).collect();
            let mut row = |skips: &Vec<usize>| {
                (0..machines)
                    .map(
                        |machine| if skips.contains(&machine) { 0 } else { random.below(9) as i64 },
                    )
                    .collect()
            };
            Shop::FlowShop { times: features.skips.iter().map(&mut row).collect(), no_wait: false }
        }
        _ => {
            let rate = [0.0, 0.2][random.below(2)];
            features.after = (0..jobs)
                .map(|job| (job + 1..jobs).filter(|_| random.chance(rate)).collect())
                .collect();
            lengths.fill_with(|| 1 + random.below(3));
            let mut operation = |_| {
                let first = random.below(machines);
                (first..machines.min(first + 2))
                    .map(|machine| Choice { machine, time: random.below(9) as i64 })
                    .collect()
            };
            Shop::JobShop {
                operations: lengths
                    .iter()
                    .map(|&length| (0..length).map(&mut operation).collect())
                    .collect(),
            }
        }
    };
    if kind > 0 && random.chance(0.7) {
        features.families = names(families);
        features.family_of = family_of;
        features.setups = (0..machines)
            .map(|_| if random.chance(0.7) { table(random, families) } else { Vec::new() })
            .collect();
    }
    if kind == 0 || !features.setups.is_empty() {
        features.initial =
            (0..machines).map(|_| random.chance(0.5).then(|| random.below(families))).collect();
    }
    if random.chance(0.5) {
        features.releases = (0..jobs).map(|_| random.below(25) as i64).collect();
    }
    if random.chance(0.5) {
        features.waits = lengths
            .iter()
            .map(|&length| (1..length).map(|_| random.below(6) as i64).collect())
            .collect();
    }
    if random.chance(0.7) {
        features.calendars = (0..machines).map(|_| random_calendar(random)).collect();
    }
    if random.chance(0.5) {
        features.rates = (0..machines).map(|_| random.below(5) as i64).collect();
    }
    let list = (0..jobs).map(|job| {
        Job::new(job.to_string(), Some(random.below(60) as i64), random.below(5) as i64)
    });
    Instance::with_features(
        "real",
        list.collect(),
        names(machines),
        shop,
        Units::default(),
        features,
    )
    .unwrap()
}

fn is_open_in(calendar: Option<&Calendar>, time: i64) -> bool {
    let holds =
        |spans: &[Span], time: i64| spans.iter().any(|span| (span[0]..span[1]).contains(&time));
    calendar.is_none_or(|calendar| {
        !holds(calendar.closed(), time)
            && calendar.shifts().is_none_or(|(period, open)| holds(open, time % period))
    })
}

fn is_open(instance: &Instance, machine: usize, time: i64) -> bool {
    is_open_in(instance.features().calendars.get(machine), time)
}

/// When so many open units have passed.
fn after(open: impl Fn(i64) -> bool, from: i64, length: i64) -> i64 {
    (from..).filter(|&time| open(time)).take(length as usize).last().map_or(from, |time| time + 1)
}

/// Checks that each operation is as early as the rules allow, and returns the setup time, the cost
/// and the violation.
fn step_through(instance: &Instance, slots: &[Slot]) -> [i64; 3] {
    let mut usage = [0; 3];
    for (index, slot) in slots.iter().enumerate() {
        let earlier = &slots[..index];
        let end_of = |job: usize, operation: usize| {
            earlier
                .iter()
                .find(|other| (other.job, other.operation) == (job, operation))
                .unwrap()
                .end
        };
        let ready = match slot.operation {
            0 => instance
                .after(slot.job)
                .iter()
                .map(|&part| end_of(part, instance.operations_of(part) - 1))
                .fold(instance.release(slot.job), i64::max),
            later => end_of(slot.job, later - 1) + instance.wait(slot.job, later - 1),
        };
        let before = earlier.iter().rfind(|other| other.machine == slot.machine);
        let initial = instance.features().initial.get(slot.machine).copied().flatten();
        let family = |job: usize| instance.family_of().get(job).copied();
        let from = before.map_or(initial, |before| family(before.job));
        let setup = from
            .and_then(|from| Some(instance.setups_on(slot.machine).get(from)?[family(slot.job)?]))
            .unwrap_or(0);
        let Choice { machine, time: work } = instance.route(slot.job)[slot.operation][slot.choice];
        let mode_of = |slot: &Slot| instance.mode(slot.job, slot.operation, slot.choice);
        let (rules, resources) =
            (instance.rules(slot.job, slot.operation), &mode_of(slot).resources);
        let open = |time: i64| is_open(instance, machine, time);
        let all_open = |time: i64| {
            let calendars = &instance.features().resource_calendars;
            open(time) && resources.iter().all(|&own| is_open_in(calendars.get(own), time))
        };
        let is_held = |time: i64| {
            let shares = |other| mode_of(other).resources.iter().any(|own| resources.contains(own));
            earlier.iter().any(|other| other.end > time && shares(other))
        };
        let can_start = |&time: &i64| {
            time >= ready.max(rules.release).max(rules.pin.unwrap_or(0))
                && all_open(time)
                && !is_held(time)
                && (!rules.is_unbroken || (time..time + work).all(all_open))
        };
        let set_up = after(open, before.map_or(0, |before| before.end), setup);
        let start = (set_up..).find(can_start).unwrap();
        let end = after(all_open, start, work);
        assert_eq!((slot.machine, slot.setup, slot.start, slot.end), (machine, setup, start, end));
        assert!(
            open(slot.setup_start)
                && (slot.setup_start..start).filter(|&time| open(time)).count() as i64 == setup
        );
        usage[0] += setup;
        let rate = instance.features().rates.get(machine).copied().unwrap_or(0);
        usage[1] += rate * setup + mode_of(slot).rate.unwrap_or(rate) * work;
        let is_last = slot.operation + 1 == instance.operations_of(slot.job);
        let deadline = instance.deadline(slot.job).filter(|_| is_last);
        usage[2] += start - rules.pin.unwrap_or(start) + (end - deadline.unwrap_or(end)).max(0);
    }
    usage
}

#[test]
fn schedules_keep_the_rules_unit_by_unit() {
    for seed in 0..3000 {
        let random = &mut Random::new(seed);
        let instance = [random_shop, modes::random_shop_with_modes][seed as usize % 2](random);
        let sequence: Sequence = match Model::new(&instance, &[Objective::Makespan]).unwrap() {
            Model::JobShop(model) => model.random_solution(random).into(),
            _ => {
                let mut order: Vec<u32> = (0..instance.jobs().len() as u32).collect();
                random.shuffle(&mut order);
                order.into()
            }
        };
        let slots = instance.schedule(&sequence).unwrap();
        assert_eq!(slots.len(), instance.operation_count());
        let usage = step_through(&instance, &slots);
        assert_eq!(instance.violation(&sequence).unwrap(), usage[2]);
        for (objective, expected) in
            [Objective::TotalSetupTime, Objective::MachineCost].into_iter().zip(usage)
        {
            assert_eq!(instance.values(&[objective], &sequence).unwrap_or(vec![0]), [expected]);
        }
    }
}

#[test]
fn the_closed_spans_of_a_chart_are_the_units_in_which_a_machine_is_not_open() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let instance = random_shop(random);
        let (machine, end) = (random.below(instance.machines().len()), random.below(90) as i64);
        let spans = instance.closed_spans(machine, end, 100).unwrap();
        let closed = (0..end).filter(|&time| !is_open(&instance, machine, time));
        assert!(spans.iter().flat_map(|&[from, to]| from..to).eq(closed), "seed {seed}");
    }
}
