//! Tuning: a race for each entry that has lists or ranges, and then a trial on the instances that were held out.

mod race;
mod space;
mod track;

use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_algorithms::Registry;
use paretolab_formats::output::{claim_folder, file_name, write_file};
use paretolab_formats::{Error, Failure, InstanceRuns, Outline, Results};
use paretolab_problems::Random;

use self::race::{FEWEST_RUNS, Race};
use self::space::Space;
use self::track::{Standings, Track};
use crate::file::StudyFile;
use crate::folder::text_to_store;
use crate::plan::{Plan, Unit, instance_path};
use crate::study::source;
use crate::variants::Variant;
use crate::{Event, Folder, Overrides, RunOptions, Study};

/// One of so many instances is held out.
const INSTANCES_PER_HELD_OUT: usize = 3;
const WINNERS_ENDING: &str = "-tuned";
const DEFAULT_RUNS_PER_RACE: usize = 1000;

/// A checked tuning file.
pub struct Tuning {
    /// Its algorithms are each entry's defaults, until the races add theirs.
    study: Study,
    registry: Registry,
    spaces: Vec<Space>,
    runs_per_race: usize,
    raced: Vec<usize>,
    held_out: Vec<usize>,
}

/// The winners beside the defaults, on the instances that were held out.
pub struct Trial {
    /// Each winner as an entry of `algorithms`.
    pub winners: Vec<String>,
    /// The runs that failed, in the races too.
    pub failures: Vec<String>,
    folder: Folder,
    outline: Outline,
}

impl Tuning {
    /// `max_runs` are shared evenly between the races.
    pub fn open(
        name: &Path,
        registry: &Registry,
        overrides: &Overrides,
        max_runs: Option<usize>,
    ) -> Result<Self, Error> {
        let (text, path) = source(name, overrides)?;
        Self::parse(&text, &path, registry, overrides, max_runs)
            .map_err(|error| error.in_file(&path))
    }

    fn parse(
        text: &str,
        path: &Path,
        registry: &Registry,
        overrides: &Overrides,
        max_runs: Option<usize>,
    ) -> Result<Self, Error> {
        let mut file = StudyFile::parse(text)?;
        let entries = std::mem::take(&mut file.keys.algorithms);
        let mut study = Study::of(&file, path, registry, overrides)?;
        if study.plan.exact_reference {
            return Err(Error::new(
                "a race has no use for the true fronts",
                "leave out `reference`",
            ));
        }
        let mut spaces = Vec::new();
        for entry in &entries {
            let checked = Space::new(entry.get_ref(), |variant| variant.method(registry).is_ok())
                .and_then(|space| {
                    space
                        .extremes()
                        .try_for_each(|variant| study.admitted(variant, registry).map(drop))?;
                    study.push(study.admitted(space.defaults(), registry)?);
                    Ok(space)
                });
            spaces.push(checked.map_err(|error| file.blame(entry, error))?);
        }
        study.plan.check()?;
        check_labels(&study.labels())?;
        study.plan.shares_seeds = true;
        let runs_per_race = runs_per_race(&spaces, max_runs)?;
        if study.problems.len() < 2 {
            return Err(Error::new(
                "tuning needs two instances or more, since a third are held out",
                "list more, or generate some",
            ));
        }
        let mut raced = (0..study.problems.len()).collect_vec();
        Random::new(study.plan.seed).shuffle(&mut raced);
        let held_out =
            raced.drain(..(raced.len() / INSTANCES_PER_HELD_OUT).max(1)).sorted().collect();
        Ok(Self { study, registry: registry.clone(), spaces, runs_per_race, raced, held_out })
    }

    /// Its instances' notes, and its commands.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// `reports/<name>-tuning`.
    pub fn default_folder(&self) -> PathBuf {
        Path::new("reports").join(file_name(&format!("{}-tuning", self.study.plan.name)))
    }

    fn races(&self) -> usize {
        self.spaces.iter().filter(|space| space.dimension() > 0).count()
    }

    fn trial_runs(&self) -> usize {
        (self.spaces.len() + self.races()) * self.held_out.len() * self.study.plan.runs as usize
    }

    /// What it runs, in a line.
    pub fn description(&self) -> String {
        let Plan { name, budget, .. } = &self.study.plan;
        format!(
            "{name}: up to {} runs in the race on {} instances, then {} on the other {}, each of {budget}",
            self.races() * self.runs_per_race,
            self.raced.len(),
            self.trial_runs(),
            self.held_out.len()
        )
    }

    /// Makes the runs that `folder` lacks. `None` if it was interrupted.
    pub fn run(
        mut self,
        folder: &Path,
        options: &RunOptions,
        standings: Standings,
        tell: &(dyn Fn(Event) + Sync),
    ) -> Result<Option<Trial>, Failure> {
        self.study.check_commands(options.allow_commands)?;
        claim_folder(folder, "tuning")?;
        self.study.check_prices(folder, tell)?;
        for problem in self.study.problems() {
            write_file(&folder.join(instance_path(problem.name())), text_to_store(problem))?;
        }
        let left = self.races() * self.runs_per_race + self.trial_runs();
        tell(Event::Begun { done: 0, left, weight: left as u64 });
        let raced =
            self.raced.iter().map(|&index| self.study.problems[index].name()).sorted().join(", ");
        let registry = &self.registry;
        let mut track = Track {
            study: &mut self.study,
            registry,
            folder,
            options,
            tell,
            standings,
            failures: Vec::new(),
        };
        let mut facts = vec![(
            "Raced on".into(),
            format!("{raced}; by {}, and with the same seeds for all", track.indicator()),
        )];
        let mut entrants = Vec::new();
        let mut winners = Vec::new();
        for space in &self.spaces {
            entrants.push(space.defaults());
            if space.dimension() == 0 {
                continue;
            }
            let Some(winner) = Race::new(&mut track, space, &self.raced).run(self.runs_per_race)?
            else {
                return Ok(None);
            };
            tell(Event::Ended { weight: (self.runs_per_race - winner.runs) as u64 });
            let mut tuned = space.at(&winner.place);
            tuned.label += WINNERS_ENDING;
            winners.push(tuned.to_toml().to_string());
            let race = format!(
                "{}, the best of {} candidates in {} runs",
                tuned.to_toml(),
                winner.candidates,
                winner.runs
            );
            facts.push((format!("Winner for {}", space.defaults().label), race));
            entrants.push(tuned);
        }
        Trial::run(track, entrants, &self.held_out, winners, facts)
    }
}

fn check_labels(labels: &[String]) -> Result<(), Error> {
    match labels.iter().find(|label| labels.contains(&format!("{label}{WINNERS_ENDING}"))) {
        Some(label) => Err(Error::new(
            format!("`{label}{WINNERS_ENDING}` is the label that the winner for `{label}` gets"),
            "give that entry another label",
        )),
        None => Ok(()),
    }
}

fn runs_per_race(spaces: &[Space], max_runs: Option<usize>) -> Result<usize, Error> {
    let races = spaces.iter().filter(|space| space.dimension() > 0).count();
    if races == 0 {
        return Err(Error::new(
            "no algorithm has a parameter to tune",
            "give one a list or a range, as in { name = \"nsga2\", population = [50, 100], crossover_rate = { min = 0.5, max = 1.0 } }",
        ));
    }
    let each = max_runs.map_or(DEFAULT_RUNS_PER_RACE, |runs| runs / races);
    if each < FEWEST_RUNS {
        return Err(Error::new(
            "there are too few runs for a race",
            format!("allow at least {} with --max-runs", races * FEWEST_RUNS),
        ));
    }
    Ok(each)
}

impl Trial {
    fn run(
        mut track: Track,
        entrants: Vec<Variant>,
        held_out: &[usize],
        winners: Vec<String>,
        facts: Vec<(String, String)>,
    ) -> Result<Option<Self>, Failure> {
        let labels = entrants.iter().map(|variant| variant.label.clone()).collect_vec();
        let entered: Vec<usize> =
            entrants.into_iter().map(|variant| track.enter(variant)).try_collect()?;
        let all = itertools::iproduct!(1..=track.study.plan.runs, held_out, &entered);
        let units = all
            .map(|(run, &instance, &own)| Unit { instance, algorithm: Some(own), run })
            .collect_vec();
        if track.fronts(&units)?.is_none() {
            return Ok(None);
        }
        let whole = &track.study.plan;
        let plan = Plan {
            instances: held_out.iter().map(|&index| whole.instances[index].clone()).collect(),
            algorithms: entered.iter().map(|&index| whole.algorithms[index].clone()).collect(),
            indicators: if whole.indicators.is_empty() {
                vec![track.indicator()]
            } else {
                whole.indicators.clone()
            },
            // The study's renames are of other algorithms than these.
            figures: Default::default(),
            ..whole.clone()
        };
        let mut shown = Plan {
            name: format!(
                "{}: tuned beside the defaults, on instances that the race did not use",
                plan.name
            ),
            ..plan.clone()
        };
        shown.algorithms.iter_mut().zip(labels).for_each(|(variant, label)| variant.label = label);
        let mut outline = Folder::new(track.folder, shown).outline().clone();
        outline.facts.extend(facts);
        Ok(Some(Self {
            winners,
            failures: track.failures,
            folder: Folder::new(track.folder, plan),
            outline,
        }))
    }
}

impl Results for Trial {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn load(&self, instance: usize) -> Result<InstanceRuns, Error> {
        let mut loaded = self.folder.load(instance)?;
        let stored = &self.folder.outline().algorithms;
        for run in &mut loaded.runs {
            let index = stored.iter().position(|label| *label == run.algorithm).unwrap_or(0);
            run.algorithm.clone_from(&self.outline.algorithms[index]);
        }
        Ok(loaded)
    }
}
