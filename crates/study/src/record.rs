//! One finished run on disk.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::LazyLock;

use paretolab_archive::Points;
use paretolab_formats::output::check_version;
use paretolab_formats::{Effort, Error, Moment, Run};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::checksum::checksum;
use crate::plan::{PROGRAM, Plan, Unit};
use crate::problem::{Member, RunResult, Step};

const VERSION: u64 = 1;

static HARDWARE: LazyLock<String> = LazyLock::new(|| {
    let listing = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = listing.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let system = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
    model.map_or(system.clone(), |(_, model)| format!("{}, {system}", model.trim()))
});

#[derive(Deserialize)]
struct Envelope<'a> {
    version: u64,
    /// Of the text of `record`.
    checksum: &'a str,
    #[serde(borrow)]
    record: &'a RawValue,
}

/// Values are in the user's units.
#[derive(Deserialize, Serialize)]
pub(crate) struct Record {
    instance: String,
    algorithm: String,
    run: u32,
    seed: u64,
    fingerprint: String,
    program: String,
    hardware: String,
    /// A program's are known only if it states them.
    evaluations: Option<u64>,
    cpu_seconds: f64,
    proven_optimal: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start_value: Option<f64>,
    front: Vec<Member>,
    trace: Vec<Step>,
}

/// What stands where a record should.
pub(crate) enum State {
    Missing,
    Damaged,
    /// Whole, but made with another budget, seed, parameter or instance.
    Foreign,
    /// Of a later format. The error says so.
    Newer(Error),
    Done(Box<Record>),
}

impl Record {
    pub(crate) fn new(plan: &Plan, unit: Unit, result: RunResult) -> Self {
        Self {
            instance: plan.instances[unit.instance].name.clone(),
            algorithm: plan.label(unit).into(),
            run: unit.run,
            seed: plan.seed_of(unit),
            fingerprint: plan.fingerprint(unit),
            program: PROGRAM.into(),
            hardware: HARDWARE.clone(),
            evaluations: result.evaluations,
            cpu_seconds: result.cpu_seconds,
            proven_optimal: result.proven_optimal,
            start_value: result.start_value,
            front: result.front,
            trace: result.trace,
        }
    }

    pub(crate) fn to_text(&self) -> std::io::Result<String> {
        let record = serde_json::to_string(self)?;
        Ok(format!(
            "{{\"version\": {VERSION}, \"checksum\": \"{}\", \"record\": {record}}}\n",
            checksum(&record)
        ))
    }

    pub(crate) fn load(folder: &Path, plan: &Plan, unit: Unit) -> State {
        let path = folder.join(plan.record_path(unit));
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return State::Missing,
            read => read.unwrap_or_default(),
        };
        let is_in_place = |record: &Self| {
            (&record.instance, record.algorithm.as_str(), record.run)
                == (&plan.instances[unit.instance].name, plan.label(unit), unit.run)
        };
        match Self::whole(&bytes).filter(is_in_place) {
            Some(record) if record.fingerprint != plan.fingerprint(unit) => State::Foreign,
            Some(record) if record.fits(plan.objectives.len()) => State::Done(record.into()),
            _ => check_version(&path, VERSION).map_or_else(State::Newer, |()| State::Damaged),
        }
    }

    /// The front of any whole record, whatever plan it is of.
    pub(crate) fn front_at(path: &Path) -> Vec<Member> {
        let bytes = std::fs::read(path).unwrap_or_default();
        Self::whole(&bytes).map_or_else(Vec::new, |record| record.front)
    }

    fn whole(bytes: &[u8]) -> Option<Self> {
        let found = serde_json::from_slice::<Envelope>(bytes).ok()?;
        let is_whole = found.version == VERSION && found.checksum == checksum(found.record.get());
        serde_json::from_str(found.record.get()).ok().filter(|_| is_whole)
    }

    fn fits(&self, objectives: usize) -> bool {
        !self.front.is_empty()
            && self.front.iter().all(|member| member.values.len() == objectives)
            && self
                .trace
                .iter()
                .all(|step| !step.values.is_empty() && step.values.len() % objectives == 0)
    }

    pub(crate) fn into_run(self) -> Run {
        let objectives = self.front[0].values.len();
        let mut run = Run::new(
            self.algorithm,
            self.run.to_string(),
            Points::from_rows(objectives, self.front.iter().map(|member| &member.values)),
        );
        run.sequences = self.front.into_iter().map(|member| member.sequence).collect();
        let effort = run.effort.insert(Effort::default());
        effort.evaluations = self.evaluations.unwrap_or(0);
        effort.cpu_seconds = self.cpu_seconds;
        effort.start_value = self.start_value;
        effort.hardware = self.hardware;
        effort.trace = self
            .trace
            .iter()
            .map(|step| {
                Moment::new(
                    step.evaluations.unwrap_or(0),
                    step.cpu_seconds,
                    Points::from_rows(objectives, step.values.chunks(objectives)),
                )
            })
            .collect();
        run
    }
}
