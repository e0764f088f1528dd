//! Random features on top of a random instance, in proportion to its times.

use std::str::FromStr;

use super::SetupClass;
use super::modes::{add_people, add_speeds};
use crate::instance::validation::check_count;
use crate::{
    Calendar, Choice, Error, Features, Instance, Job, ProblemKind, Random, Shop, Units, limits,
};

/// Releases lie within this share of a machine's mean load.
const RELEASE_RANGE: f64 = 0.5;
/// A day is so many mean operations long. Two of its three shifts are open, on five days of seven.
const DAY: i64 = 12;
/// The shares of jobs that wait for others, of waits that are above 0, and of skipped machines.
const ASSEMBLY_RATE: f64 = 0.15;
const WAIT_RATE: f64 = 0.5;
const SKIP_RATE: f64 = 0.2;
/// Keeps these draws apart from those of the instance itself.
const STREAM: u64 = 0x7265_616c;

/// Something that [`with_features`] adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// Jobs arrive during the first half of the work.
    Releases,
    /// Each machine has setups of its own, and a family at time 0.
    Setups,
    /// Two shifts on five days, and one breakdown for each machine or absence for each person.
    Calendars,
    /// Up to an operation's length between half of the operations.
    Waits,
    /// Some jobs wait for one or two earlier ones.
    Assemblies,
    /// Jobs of a flow shop skip a fifth of the machines.
    Skips,
    /// Rates from 1 to 9.
    Rates,
    /// Two people for three machines of a job shop. A machine needs its operator or a slower stand-in.
    People,
    /// A job shop's operations have three speeds, and the slower ones take less energy.
    Speeds,
}

impl Feature {
    /// Every feature.
    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(_, feature)| feature)
    }
}

const NAMES: [(&str, Feature); 9] = [
    ("releases", Feature::Releases),
    ("setups", Feature::Setups),
    ("calendars", Feature::Calendars),
    ("waits", Feature::Waits),
    ("assemblies", Feature::Assemblies),
    ("skips", Feature::Skips),
    ("rates", Feature::Rates),
    ("people", Feature::People),
    ("speeds", Feature::Speeds),
];

impl FromStr for Feature {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = NAMES.iter().find(|entry| entry.0 == text).map(|entry| entry.1);
        found.ok_or_else(|| {
            Error::new(
                format!("there is no feature `{text}`"),
                format!("use some of {}", NAMES.map(|entry| entry.0).join(", ")),
            )
        })
    }
}

/// A hybrid flow shop: every job passes all `stages` in order, each on any of its machines, with
/// times in 1..99 that differ by machine. One stage is a shop of parallel machines.
pub fn hybrid_flow_shop(
    jobs: usize,
    machines: usize,
    stages: usize,
    seed: u64,
) -> Result<Instance, Error> {
    check_count("jobs", jobs, limits::JOBS)?;
    check_count("machines", machines, limits::MACHINES)?;
    check_count("processing times", jobs * machines, limits::TIMES)?;
    if !(1..=machines).contains(&stages) {
        return Err(Error::new(
            format!("{machines} machines cannot form {stages} stages"),
            format!("use 1 to {machines}"),
        ));
    }
    let mut random = Random::new(seed);
    let mut operation = |stage: usize| {
        let own = stage * machines / stages..(stage + 1) * machines / stages;
        own.map(|machine| Choice { machine, time: random.between(1, 99) }).collect()
    };
    let operations = (0..jobs).map(|_| (0..stages).map(&mut operation).collect()).collect();
    Instance::numbered(format!("hfs-n{jobs}-m{machines}-s{stages}"), Shop::JobShop { operations })
}

/// The instance with random features. `families` and `class` are for [`Feature::Setups`], and a
/// single machine keeps its own.
pub fn with_features(
    instance: &Instance,
    wanted: &[Feature],
    families: usize,
    class: SetupClass,
    seed: u64,
) -> Result<Instance, Error> {
    let random = &mut Random::new(seed ^ STREAM);
    let jobs = instance.jobs().len();
    let machines = instance.machines().len();
    let work: f64 = (0..jobs).map(|job| instance.work(job)).sum();
    let mean_time = (work / instance.operation_count() as f64).ceil() as i64;
    let load = (work / machines as f64) as i64;
    let mut features = Features::default();
    let mut shop = instance.shop().clone();
    if let (true, Shop::FlowShop { times, .. }) = (wanted.contains(&Feature::Skips), &mut shop) {
        features.skips = times.iter_mut().map(|row| skips(row, random)).collect();
    } else if wanted.contains(&Feature::Skips) {
        return Err(Error::new(
            format!("a {} has no machines to skip", instance.kind()),
            "ask for a flow-shop",
        ));
    }
    if wanted.contains(&Feature::Releases) {
        features.releases =
            (0..jobs).map(|_| random.between(0, (RELEASE_RANGE * load as f64) as i64)).collect();
    }
    if wanted.contains(&Feature::Setups) {
        add_setups(instance, families, class, &mut features, random)?;
    }
    if wanted.contains(&Feature::Calendars) {
        features.calendars =
            (0..machines).map(|_| calendar(mean_time, load, random)).collect::<Result<_, _>>()?;
    }
    if wanted.contains(&Feature::Waits) {
        let mut wait = |_| if random.chance(WAIT_RATE) { random.between(1, mean_time) } else { 0 };
        let operations =
            |job: usize| instance.operations_of(job) - features.skips.get(job).map_or(0, Vec::len);
        features.waits =
            (0..jobs).map(|job| (1..operations(job)).map(&mut wait).collect()).collect();
    }
    if wanted.contains(&Feature::Assemblies) {
        let mut parts =
            |job: usize| match job > 0 && (job == jobs - 1 || random.chance(ASSEMBLY_RATE)) {
                true => vec![random.below(job), random.below(job)],
                false => Vec::new(),
            };
        features.after = (0..jobs).map(&mut parts).collect();
    }
    if wanted.contains(&Feature::Rates) {
        features.rates = rates(machines, random);
    }
    // A new feature draws last, so that a seed keeps giving the others what it gave.
    if wanted.contains(&Feature::People) {
        add_people(routes(&mut shop, instance, "people")?, machines, &mut features, random)?;
        if wanted.contains(&Feature::Calendars) {
            let calendars = features.resources.iter().map(|_| calendar(mean_time, load, random));
            features.resource_calendars = calendars.collect::<Result<_, _>>()?;
        }
    }
    if wanted.contains(&Feature::Speeds) {
        let power = if features.rates.is_empty() {
            rates(machines, random)
        } else {
            features.rates.clone()
        };
        add_speeds(routes(&mut shop, instance, "speeds")?, &power, &mut features)?;
    }
    let later = |(index, job): (usize, &Job)| Job {
        due: job.due.map(|due| due + features.releases.get(index).unwrap_or(&0)),
        ..job.clone()
    };
    let list = instance.jobs().iter().enumerate().map(later).collect();
    Instance::with_features(
        format!("{}-real", instance.name()),
        list,
        instance.machines().to_vec(),
        shop,
        Units::default(),
        features,
    )
}

fn rates(machines: usize, random: &mut Random) -> Vec<i64> {
    (0..machines).map(|_| random.between(1, 9)).collect()
}

/// The routes of a job shop, which a `feature` needs.
fn routes<'a>(
    shop: &'a mut Shop,
    instance: &Instance,
    feature: &str,
) -> Result<&'a mut [Vec<Vec<Choice>>], Error> {
    match shop {
        Shop::JobShop { operations } => Ok(operations),
        _ => Err(Error::new(
            format!("a {} cannot have {feature}", instance.kind()),
            "ask for a flexible-job-shop, which can have stages as a flow shop does",
        )),
    }
}

/// Every job keeps at least one machine.
fn skips(times: &mut [i64], random: &mut Random) -> Vec<usize> {
    let kept = random.below(times.len());
    let skipped: Vec<usize> =
        (0..times.len()).filter(|&machine| machine != kept && random.chance(SKIP_RATE)).collect();
    skipped.iter().for_each(|&machine| times[machine] = 0);
    skipped
}

fn add_setups(
    instance: &Instance,
    mut families: usize,
    class: SetupClass,
    features: &mut Features,
    random: &mut Random,
) -> Result<(), Error> {
    let machines = instance.machines().len();
    if instance.kind() == ProblemKind::SingleMachine {
        families = instance.families().len();
    } else {
        super::check_families(instance.jobs().len(), families)?;
        check_count("setup times", machines * families * families, limits::SETUP_TIMES)?;
        features.families = super::family_names(families);
        features.family_of = super::random_families(instance.jobs().len(), families, random);
        features.setups = (0..machines).map(|_| class.table(families, random)).collect();
    }
    features.initial = (0..machines).map(|_| Some(random.below(families))).collect();
    Ok(())
}

fn calendar(mean_time: i64, load: i64, random: &mut Random) -> Result<Calendar, Error> {
    let shift = DAY * mean_time / 3;
    let open = (0..5).map(|day| [3 * day * shift, (3 * day + 2) * shift]).collect();
    let breakdown = random.between(0, load);
    Calendar::new(
        Some((7 * 3 * shift, open)),
        vec![[breakdown, breakdown + random.between(1, shift)]],
    )
}
