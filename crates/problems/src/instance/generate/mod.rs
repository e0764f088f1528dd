//! Random instances. The same arguments give the same instance on every machine.

mod modes;
mod real_shop;

use std::fmt;
use std::str::FromStr;

pub use self::real_shop::{Feature, hybrid_flow_shop, with_features};
use super::validation::check_count;
use crate::{Choice, Error, Instance, Job, Random, Shop, Units, limits};

/// How long the setups of a generated shop are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetupClass {
    /// `S`: 10 to 20.
    Small,
    /// `M`: 51 to 100.
    Medium,
    /// `L`: 101 to 200.
    Large,
}

impl FromStr for SetupClass {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "S" | "s" => Ok(Self::Small),
            "M" | "m" => Ok(Self::Medium),
            "L" | "l" => Ok(Self::Large),
            _ => Err(Error::new(
                format!("there is no setup class `{text}`"),
                "use S (10 to 20), M (51 to 100) or L (101 to 200)",
            )),
        }
    }
}

impl fmt::Display for SetupClass {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Small => "S",
            Self::Medium => "M",
            Self::Large => "L",
        })
    }
}

impl SetupClass {
    fn table(self, families: usize, random: &mut Random) -> Vec<Vec<i64>> {
        let (least, most) = match self {
            SetupClass::Small => (10, 20),
            SetupClass::Medium => (51, 100),
            SetupClass::Large => (101, 200),
        };
        let mut setup = |from, to| if from == to { 0 } else { random.between(least, most) };

        (0..families).map(|from| (0..families).map(|to| setup(from, to)).collect()).collect()
    }
}

fn check_families(jobs: usize, families: usize) -> Result<(), Error> {
    check_count("families", families, limits::FAMILIES)?;
    if families > jobs {
        return Err(Error::new(
            format!("{jobs} jobs cannot fill {families} families"),
            "ask for fewer families or more jobs",
        ));
    }
    Ok(())
}

fn family_names(families: usize) -> Vec<String> {
    (1..=families).map(|family| format!("F{family}")).collect()
}

/// None is left empty.
fn random_families(jobs: usize, families: usize, random: &mut Random) -> Vec<usize> {
    let mut family_of: Vec<usize> =
        (0..jobs).map(|job| if job < families { job } else { random.below(families) }).collect();
    random.shuffle(&mut family_of);
    family_of
}

/// A single machine with times and weights in 1..99, no empty family, and due dates from 0 to
/// `due_range` × the sum of the times.
pub fn single_machine(
    jobs: usize,
    families: usize,
    due_range: f64,
    class: SetupClass,
    seed: u64,
) -> Result<Instance, Error> {
    check_count("jobs", jobs, limits::JOBS)?;
    check_families(jobs, families)?;
    if !(0.0..=1000.0).contains(&due_range) {
        return Err(Error::new(
            format!("the due range {due_range} is not between 0 and 1000"),
            "use a value such as 1.5",
        ));
    }
    let mut random = Random::new(seed);
    let processing: Vec<i64> = (0..jobs).map(|_| random.between(1, 99)).collect();
    let latest = (due_range * processing.iter().sum::<i64>() as f64) as i64;
    let list = (1..=jobs)
        .map(|job| {
            Job::new(job.to_string(), Some(random.between(0, latest)), random.between(1, 99))
        })
        .collect();
    let family_of = random_families(jobs, families, &mut random);
    let setups = class.table(families, &mut random);
    let shop =
        Shop::SingleMachine { families: family_names(families), family_of, processing, setups };
    Instance::new(
        format!("sm-n{jobs}-f{families}-h{due_range}-{class}"),
        list,
        vec!["1".into()],
        shop,
        Units::default(),
    )
}

/// A flow shop with times in 1..99.
pub fn flow_shop(jobs: usize, machines: usize, seed: u64) -> Result<Instance, Error> {
    check_count("jobs", jobs, limits::JOBS)?;
    check_count("machines", machines, limits::MACHINES)?;
    check_count("processing times", jobs * machines, limits::TIMES)?;
    let mut random = Random::new(seed);
    let times = (0..jobs).map(|_| (0..machines).map(|_| random.between(1, 99)).collect()).collect();
    Instance::numbered(format!("fs-n{jobs}-m{machines}"), Shop::FlowShop { times, no_wait: false })
}

/// A flexible job shop in which every job has `operations` operations, each with 1 to
/// `flexibility` machines and times in 1..20.
pub fn job_shop(
    jobs: usize,
    machines: usize,
    operations: usize,
    flexibility: usize,
    seed: u64,
) -> Result<Instance, Error> {
    check_count("jobs", jobs, limits::JOBS)?;
    check_count("machines", machines, limits::MACHINES)?;
    check_count("operations", operations, limits::TIMES)?;
    if !(1..=machines).contains(&flexibility) {
        return Err(Error::new(
            format!("a flexibility of {flexibility} does not fit {machines} machines"),
            format!("use 1 to {machines}"),
        ));
    }
    check_count(
        "processing times",
        jobs.saturating_mul(operations).saturating_mul(flexibility),
        limits::TIMES,
    )?;
    let mut random = Random::new(seed);
    let mut pool: Vec<usize> = (0..machines).collect();
    let mut operation = || {
        let count = 1 + random.below(flexibility);
        (0..count).for_each(|next| pool.swap(next, next + random.below(machines - next)));
        pool[..count].sort_unstable();
        pool[..count]
            .iter()
            .map(|&machine| Choice { machine, time: random.between(1, 20) })
            .collect()
    };
    let routes = (0..jobs).map(|_| (0..operations).map(|_| operation()).collect()).collect();
    let list = (1..=jobs).map(|job| Job::new(job.to_string(), None, 1)).collect();
    let name = format!("fjs-n{jobs}-m{machines}-o{operations}-x{flexibility}");
    Instance::new(
        name,
        list,
        (1..=machines).map(|machine| machine.to_string()).collect(),
        Shop::JobShop { operations: routes },
        Units::default(),
    )
}
