//! People and speeds for a random job shop.

use crate::instance::validation::check_count;
use crate::{Choice, Error, Features, Mode, OperationRules, Random, limits};

/// With fewer people than machines, people are what a schedule waits for.
const PEOPLE_PER_MACHINE: f64 = 2.0 / 3.0;
/// A machine's stand-in takes longer than its usual operator by one part in so many.
const STAND_IN_PARTS: i64 = 4;
/// The drawn times are those of the highest speed. Power grows with the square of the speed, so that
/// half the speed takes twice the time and half the energy.
const SPEEDS: [i64; 3] = [TOP_SPEED, 4, 3];
const TOP_SPEED: i64 = 6;

type Routes = [Vec<Vec<Choice>>];

/// Replaces each mode by its variants, of which there are at most `most`.
fn multiply<Variants: Iterator<Item = (Choice, Mode)>>(
    routes: &mut Routes,
    features: &mut Features,
    most: usize,
    variants: impl Fn(Choice, Mode) -> Variants,
) -> Result<(), Error> {
    let count: usize = routes.iter().flatten().map(Vec::len).sum();
    check_count("processing times", count * most, limits::TIMES)?;
    features.operations.resize(routes.len(), Vec::new());
    for (route, rules) in routes.iter_mut().zip(&mut features.operations) {
        rules.resize(route.len(), OperationRules::default());
        for (choices, rules) in route.iter_mut().zip(rules) {
            rules.modes.resize(choices.len(), Mode::default());
            let modes = choices.drain(..).zip(rules.modes.drain(..));
            (*choices, rules.modes) =
                modes.flat_map(|(choice, mode)| variants(choice, mode)).unzip();
        }
    }
    Ok(())
}

/// Every operation needs its machine's usual operator or, if there is a second person, its stand-in.
pub(super) fn add_people(
    routes: &mut Routes,
    machines: usize,
    features: &mut Features,
    random: &mut Random,
) -> Result<(), Error> {
    let people = (PEOPLE_PER_MACHINE * machines as f64).ceil() as usize;
    features.resources = (1..=people).map(|person| format!("W{person}")).collect();
    let mut stand_in =
        |machine| (people > 1).then(|| (machine + 1 + random.below(people - 1)) % people);
    let stand_ins: Vec<Option<usize>> = (0..machines).map(&mut stand_in).collect();
    multiply(routes, features, 2, |Choice { machine, time }, mode| {
        let longer = time + (time + STAND_IN_PARTS - 1) / STAND_IN_PARTS;
        let stand_in = stand_ins[machine].map(|person| (person, longer));
        [(machine % people, time)].into_iter().chain(stand_in).map(move |(person, time)| {
            (Choice { machine, time }, Mode { resources: vec![person], ..mode })
        })
    })
}

/// Every mode comes at each speed, at its machine's `power` times the square of that speed.
pub(super) fn add_speeds(
    routes: &mut Routes,
    power: &[i64],
    features: &mut Features,
) -> Result<(), Error> {
    multiply(routes, features, SPEEDS.len(), |Choice { machine, time }, mode| {
        SPEEDS.into_iter().map(move |speed| {
            let time = (time * TOP_SPEED + speed - 1) / speed;
            let rate = Some(power[machine] * speed * speed);
            (Choice { machine, time }, Mode { rate, ..mode.clone() })
        })
    })
}
