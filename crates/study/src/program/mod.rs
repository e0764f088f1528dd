//! A user's own program as an algorithm: its command, and the scripts that its results depend on.

mod output;
mod placeholders;
mod process;
mod process_tree;
mod supervisor;
mod system;
mod watchdog;

use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_formats::Error;
use serde::{Deserialize, Serialize};

pub(crate) use self::output::Found;
pub(crate) use self::supervisor::{Ending, Launch};
use crate::checksum::checksum;
use crate::run_budget::RunBudget;

/// The keys of an entry that are no placeholders.
pub(crate) const KEYS: [&str; 3] = ["command", STARTUP_KEY, TIMEOUT_KEY];
const STARTUP_KEY: &str = "startup_seconds";
const TIMEOUT_KEY: &str = "timeout_seconds";
const STARTUP_SECONDS: f64 = 1.0;
const TIMEOUT_SECONDS: f64 = 600.0;
/// What the study fills in for each run.
const RUN_PLACEHOLDERS: [&str; 5] = ["instance", "seed", "seconds", "evaluations", "objectives"];
/// Past the first argument, only these count as scripts: another file may be one that the program writes.
const SCRIPT_ENDINGS: &str =
    "bat cfg class ini jar java jl js lua m mjs php pl ps1 py pyz r rb sh toml ts yaml yml";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program {
    words: Vec<String>,
    /// CPU time beyond a time budget.
    startup_seconds: f64,
    /// CPU time after which a run on an evaluation budget fails.
    timeout_seconds: f64,
    pub(crate) site: Site,
}

/// Where a program runs, and what it found there. Only a folder's own plan stores it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Site {
    directory: PathBuf,
    scripts: Vec<Script>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Script {
    name: String,
    checksum: String,
}

fn script_in(directory: &Path, name: &str) -> Option<Script> {
    let path = Some(directory.join(name)).filter(|path| path.is_file())?;
    Some(Script { name: name.into(), checksum: checksum(&std::fs::read(path).ok()?) })
}

impl Program {
    /// `None` for an entry with no `command`.
    pub(crate) fn of_entry(table: &toml::Table) -> Result<Option<Self>, Error> {
        let Some(command) = table.get("command") else { return Ok(None) };
        let word = |word: &toml::Value| match word {
            toml::Value::String(text) => Some(text.clone()).filter(|text| !text.contains('\0')),
            toml::Value::Integer(_) | toml::Value::Float(_) => Some(word.to_string()),
            _ => None,
        };
        let words: Option<Vec<String>> =
            command.as_array().and_then(|words| words.iter().map(word).collect());
        let words = words.filter(|words| words.first().is_some_and(|first| !first.is_empty())).ok_or_else(|| {
            Error::new(
                "`command` is not a list of words",
                "there is no shell, so write each word apart: command = [\"python3\", \"mine.py\", \"{instance}\"]",
            )
        })?;
        let seconds = |key: &str, default: f64| {
            let Some(value) = table.get(key) else { return Ok(default) };
            let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
            number.filter(|number| (0.0..=1e9).contains(number)).ok_or_else(|| {
                Error::new(
                    format!("`{key}` cannot be `{value}`"),
                    "use a number of seconds, from 0 up",
                )
            })
        };
        Ok(Some(Self {
            words,
            startup_seconds: seconds(STARTUP_KEY, STARTUP_SECONDS)?,
            timeout_seconds: seconds(TIMEOUT_KEY, TIMEOUT_SECONDS)?,
            site: Site::default(),
        }))
    }

    /// Refuses a placeholder that would have no value, and a setting that would reach no argument.
    pub(crate) fn check(
        &self,
        settings: &[(String, String)],
        budget: RunBudget,
    ) -> Result<(), Error> {
        let used = self.words.iter().flat_map(|word| placeholders::names(word)).collect_vec();
        let keys = settings.iter().map(|setting| setting.0.as_str());
        let known = RUN_PLACEHOLDERS.into_iter().chain(["label"]).chain(keys.clone()).collect_vec();
        let [lacking, given] = match budget {
            RunBudget::Evaluations(_) => ["seconds", "evaluations"],
            _ => ["evaluations", "seconds"],
        };
        if let Some(key) = keys.clone().find(|key| RUN_PLACEHOLDERS.contains(key)) {
            return Err(Error::new(
                format!("`{{{key}}}` is the study's to fill in"),
                "give your own key another name",
            ));
        }
        if used.contains(&lacking) {
            return Err(Error::new(
                format!("the command has `{{{lacking}}}`, and the budget is {budget}"),
                format!("pass `{{{given}}}`, or change the budget"),
            ));
        }
        if let Some(name) = used.iter().find(|name| !known.contains(name)) {
            let known = paretolab_algorithms::suggest(name, &known);
            return Err(Error::new(
                format!("the command has `{{{name}}}`, which is no placeholder"),
                format!("{known}; for the braces themselves, write {{{{{name}}}}}"),
            ));
        }
        match keys.clone().find(|key| !used.contains(key)) {
            Some(key) => Err(Error::new(
                format!("`{key}` never reaches the program"),
                format!(
                    "add \"{{{key}}}\" to the command, or leave the key out; the entry's own keys are label, {}",
                    KEYS.join(", ")
                ),
            )),
            None => Ok(()),
        }
    }

    /// Notes the scripts as they are now. `directory` serves unless a stored plan named one.
    pub(crate) fn locate(&mut self, directory: &Path, settings: &[(String, String)]) {
        if self.site.directory.as_os_str().is_empty() {
            self.site.directory = directory.into();
        }
        let words = self.arguments(settings);
        let first_argument = words.iter().skip(1).find(|word| !word.starts_with('-'));
        let is_script = |name: &String| {
            let ending =
                Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
            *name == words[0]
                || Some(name) == first_argument
                || SCRIPT_ENDINGS.split(' ').contains(&&*ending)
        };
        // As in --config=mine.toml, python -m mine and java Mine.
        let spellings = |word: &String| {
            let value = word.rsplit('=').next().unwrap_or(word);
            [
                word.clone(),
                value.into(),
                format!("{}.py", word.replace('.', "/")),
                format!("{word}.class"),
            ]
        };
        let names = words.iter().flat_map(spellings).filter(is_script).unique();
        self.site.scripts =
            names.filter_map(|name| script_in(&self.site.directory, &name)).collect();
    }

    /// The first script that is no longer as it was noted.
    pub(crate) fn changed_script(&self) -> Option<&str> {
        let Site { directory, scripts } = &self.site;
        let has_changed =
            |script: &&Script| script_in(directory, &script.name).as_ref() != Some(script);
        scripts.iter().find(has_changed).map(|script| script.name.as_str())
    }

    /// How `new` would give other results, if it would.
    pub(crate) fn difference_from(&self, new: &Self) -> Option<String> {
        if self.words != new.words {
            return Some(format!(
                "the folder has the command {}, and now it is {}",
                self.line(),
                new.line()
            ));
        }
        if self.startup_seconds != new.startup_seconds {
            return Some(format!(
                "the folder has {} = {}, and now it is {}",
                STARTUP_KEY, self.startup_seconds, new.startup_seconds
            ));
        }
        let changed = self.site.scripts.iter().find(|script| !new.site.scripts.contains(script))?;
        Some(format!(
            "`{}` has changed, or is no longer in {}",
            changed.name,
            new.site.directory.display()
        ))
    }

    /// The same, run as and where `new` says. Neither changes a result.
    pub(crate) fn moved_as(&self, new: &Self) -> Self {
        let site = Site { directory: new.site.directory.clone(), ..self.site.clone() };
        Self { site, timeout_seconds: new.timeout_seconds, ..self.clone() }
    }

    fn arguments(&self, values: &[(String, String)]) -> Vec<String> {
        self.words.iter().map(|word| placeholders::filled(word, values)).collect()
    }

    /// The command as a list, in which no character can hide another.
    pub(crate) fn line(&self) -> String {
        format!("{:?}", self.words)
    }

    /// All that its results depend on, in one fixed spelling.
    pub(crate) fn description(&self) -> String {
        let scripts =
            self.site.scripts.iter().map(|script| format!(" {}#{}", script.name, script.checksum));
        format!(
            "{} {}={}{}",
            serde_json::Value::from(&self.words[..]),
            STARTUP_KEY,
            self.startup_seconds,
            scripts.format("")
        )
    }

    /// The CPU time after which it is stopped, given that of the budget.
    pub(crate) fn most_seconds(&self, budget: Option<f64>) -> f64 {
        budget.map_or(self.timeout_seconds, |seconds| seconds + self.startup_seconds)
    }

    /// How its runs were measured, for a report.
    pub(crate) fn terms(&self, budget: RunBudget) -> String {
        let limit = match budget {
            RunBudget::Evaluations(_) => "so it is trusted to keep the budget".into(),
            _ => format!("and it had {} s more for starting up", self.startup_seconds),
        };
        format!(
            "a program, whose CPU time includes its threads and children. Unless it states them, its evaluations cannot be counted, {limit}"
        )
    }

    /// Its keys in a study file.
    pub(crate) fn to_toml(&self) -> impl Iterator<Item = (String, toml::Value)> {
        let changed = |seconds: f64, default: f64| (seconds != default).then(|| seconds.into());
        let values = [
            Some(self.words.clone().into()),
            changed(self.startup_seconds, STARTUP_SECONDS),
            changed(self.timeout_seconds, TIMEOUT_SECONDS),
        ];
        KEYS.into_iter().zip(values).filter_map(|(key, value)| Some((key.into(), value?)))
    }
}
