//! Job shops with modes, deadlines, pins and a previous plan, each of which has an allowed schedule.

use itertools::Itertools;
use paretolab_problems::generate::{self, Feature, SetupClass};
use paretolab_problems::*;

type Routes = Vec<Vec<Vec<Choice>>>;
/// Changes a shop. The slots are a schedule of it, which must stay allowed.
type Addition = fn(&mut Routes, &mut Features, &[Slot]);

/// Those that change the times come first, since the others keep to the schedule that they are given.
const ADDITIONS: [Addition; 8] =
    [speeds, people, late_material, unbroken, pins, deadlines, previous, frozen];

fn modes(rules: &mut OperationRules, count: usize) -> &mut [Mode] {
    rules.modes.resize(count, Mode::default());
    &mut rules.modes
}

fn speeds(routes: &mut Routes, features: &mut Features, _: &[Slot]) {
    for (route, rules) in routes.iter_mut().zip(&mut features.operations) {
        let choices = &mut route[0];
        choices.push(Choice { time: choices[0].time / 2, ..choices[0] });
        modes(&mut rules[0], choices.len())[choices.len() - 1].rate = Some(9);
    }
}

fn people(routes: &mut Routes, features: &mut Features, _: &[Slot]) {
    features.resources = vec!["Ann".into(), "Bo".into()];
    let part_time = Calendar::new(Some((480, vec![[0, 400]])), Vec::new()).unwrap();
    features.resource_calendars = vec![Calendar::default(), part_time];
    for (job, (route, rules)) in routes.iter().zip(&mut features.operations).enumerate() {
        for (index, mode) in modes(&mut rules[1], route[1].len()).iter_mut().enumerate() {
            mode.resources = vec![(job + index) % 2];
        }
    }
}

fn late_material(_: &mut Routes, features: &mut Features, _: &[Slot]) {
    features.operations.iter_mut().step_by(3).for_each(|rules| rules[1].release = 150);
}

fn unbroken(_: &mut Routes, features: &mut Features, _: &[Slot]) {
    if features.calendars.is_empty() {
        features.calendars =
            vec![Calendar::new(Some((240, vec![[0, 200]])), Vec::new()).unwrap(); 3];
    }
    features.operations.iter_mut().step_by(2).for_each(|rules| rules[2].is_unbroken = true);
}

fn pins(_: &mut Routes, features: &mut Features, slots: &[Slot]) {
    let slot = slots[slots.len() * 3 / 4];
    features.operations[slot.job][slot.operation].pin = Some(slot.start);
}

fn deadlines(routes: &mut Routes, features: &mut Features, slots: &[Slot]) {
    features.deadlines = vec![None; routes.len()];
    for slot in slots.iter().filter(|slot| slot.job % 6 == 0) {
        features.deadlines[slot.job] = Some(slot.end);
    }
}

fn previous(_: &mut Routes, features: &mut Features, slots: &[Slot]) {
    features.previous = vec![Vec::new(); 3];
    slots.iter().for_each(|slot| features.previous[slot.machine].push((slot.job, slot.operation)));
}

fn frozen(routes: &mut Routes, features: &mut Features, slots: &[Slot]) {
    for &Slot { job, operation, choice, .. } in &slots[..5] {
        features.frozen.push(job);
        routes[job][operation] = vec![routes[job][operation][choice]];
        let modes = &mut features.operations[job][operation].modes;
        *modes = modes.get(choice).cloned().into_iter().collect();
    }
}

fn with(shop: Instance, addition: &Addition) -> Instance {
    let Ok(Model::JobShop(model)) = Model::new(&shop, &[Objective::Makespan]) else {
        unreachable!()
    };
    let first_rule = model.rule_solution(0).unwrap();
    let slots = shop.schedule(&first_rule.into()).unwrap();
    let mut routes = (0..shop.jobs().len()).map(|job| shop.route(job)).collect_vec();
    let mut features = shop.features().clone();
    features.operations = (routes.iter().enumerate())
        .map(|(job, route)| (0..route.len()).map(|step| shop.rules(job, step).clone()).collect())
        .collect();
    addition(&mut routes, &mut features, &slots);
    let (jobs, machines) = (shop.jobs().to_vec(), shop.machines().to_vec());
    let routes = Shop::JobShop { operations: routes };
    Instance::with_features("crews", jobs, machines, routes, shop.units(), features).unwrap()
}

/// A shop with none of the features, one with each alone, and one with all of them and setups.
pub fn shops(jobs: usize, seed: u64) -> Vec<Instance> {
    let plain = generate::job_shop(jobs, 3, 3, 2, seed).unwrap();
    let plain = plain.with_due_factor(DueFactor::Fixed(3.0)).unwrap();
    let setups = generate::with_features(&plain, &[Feature::Setups], 3, SetupClass::Medium, seed);
    let all = ADDITIONS.iter().fold(setups.unwrap(), with);
    let each = ADDITIONS.iter().map(|addition| with(plain.clone(), addition));
    [plain.clone()].into_iter().chain(each).chain([all]).collect()
}
