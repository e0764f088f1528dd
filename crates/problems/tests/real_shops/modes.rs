//! Small job shops with random modes, deadlines, pins, frozen operations and previous plans.

use paretolab_problems::*;

use super::{random_calendar, random_shop};

fn random_rules(
    choices: &mut Vec<Choice>,
    resources: usize,
    random: &mut Random,
) -> OperationRules {
    let mut rules = OperationRules::default();
    if random.chance(0.7) {
        // The times differ, so that no mode is there twice.
        let slower = |choice: &Choice| Choice { time: choice.time + 2, ..*choice };
        let speeds: Vec<_> = choices.iter().filter(|_| random.chance(0.4)).map(slower).collect();
        choices.extend(speeds);
        rules.modes.resize_with(choices.len(), || {
            let mut mode = Mode::default();
            mode.resources = (0..resources).filter(|_| random.chance(0.4)).collect();
            mode.rate = random.chance(0.4).then(|| random.below(9) as i64);
            mode
        });
    }
    rules.release = if random.chance(0.2) { random.below(40) as i64 } else { 0 };
    rules.is_unbroken = random.chance(0.2);
    rules.pin = random.chance(0.07).then(|| 25 + random.below(60) as i64);
    rules
}

fn rebuilt(
    shop: &Instance,
    operations: Vec<Vec<Vec<Choice>>>,
    features: Features,
) -> Option<Instance> {
    let (jobs, machines) = (shop.jobs().to_vec(), shop.machines().to_vec());
    let operations = Shop::JobShop { operations };
    Instance::with_features("modes", jobs, machines, operations, shop.units(), features).ok()
}

fn routes(shop: &Instance) -> Vec<Vec<Vec<Choice>>> {
    (0..shop.jobs().len()).map(|job| shop.route(job)).collect()
}

/// `None` if what was drawn is refused, such as a pin in closed time.
fn draw_modes(random: &mut Random) -> Option<Instance> {
    let shop = random_shop(random).into_kind(ProblemKind::FlexibleJobShop).ok()?;
    let (mut operations, mut features) = (routes(&shop), shop.features().clone());
    if random.chance(0.8) {
        let resources = random.below(4);
        features.resources = (0..resources).map(|resource| format!("W{resource}")).collect();
        features.resource_calendars.resize_with(resources, || {
            if random.chance(0.5) { random_calendar(random) } else { Calendar::default() }
        });
        let rules = |route: &mut Vec<Vec<Choice>>| {
            route.iter_mut().map(|choices| random_rules(choices, resources, random)).collect()
        };
        features.operations = operations.iter_mut().map(rules).collect();
    }
    if random.chance(0.4) {
        let deadline = || random.chance(0.3).then(|| random.below(200) as i64);
        features.deadlines.resize_with(operations.len(), deadline);
    }
    rebuilt(&shop, operations, features)
}

pub fn random_sequence(shop: &Instance, random: &mut Random) -> Sequence {
    let Ok(Model::JobShop(model)) = Model::new(shop, &[Objective::Makespan]) else {
        unreachable!()
    };
    model.random_solution(random).into()
}

/// The shop with the given slots as its previous plan, of which the first `frozen` are frozen.
pub fn replanned(shop: &Instance, slots: &[Slot], frozen: usize, knows_modes: bool) -> Instance {
    let (mut operations, mut features) = (routes(shop), shop.features().clone());
    features.previous = vec![Vec::new(); shop.machines().len()];
    for &Slot { job, operation, machine, choice, .. } in slots {
        let mode = shop.mode(job, operation, choice).clone();
        features.previous[machine].push((job, operation));
        features.previous_modes.extend(knows_modes.then_some(((job, operation), mode)));
    }
    for &Slot { job, operation, choice, .. } in &slots[..frozen] {
        features.frozen.push(job);
        operations[job][operation] = vec![operations[job][operation][choice]];
        if !shop.rules(job, operation).modes.is_empty() {
            let mode = shop.mode(job, operation, choice).clone();
            features.operations[job][operation].modes = vec![mode];
        }
    }
    // A pin may not fit the one mode that is left.
    rebuilt(shop, operations, features).unwrap_or_else(|| replanned(shop, slots, 0, knows_modes))
}

pub fn random_shop_with_modes(random: &mut Random) -> Instance {
    let shop = std::iter::repeat_with(|| draw_modes(random)).flatten().next().unwrap();
    if random.chance(0.5) {
        return shop;
    }
    let mut slots = shop.schedule(&random_sequence(&shop, random)).unwrap();
    let frozen = random.below(2) * random.below(slots.len() + 1);
    // The rest loses some operations, which are new work, and may contradict the routes.
    let mut rest = slots.split_off(frozen);
    rest.retain(|_| random.chance(0.8));
    if random.chance(0.2) {
        random.shuffle(&mut rest);
    }
    slots.extend(rest);
    replanned(&shop, &slots, frozen, random.chance(0.5))
}
