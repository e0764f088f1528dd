//! An entry of `algorithms`, which lists of values expand into labelled variants.

use itertools::Itertools;
use paretolab_algorithms::{Method, Registry, Value};
use paretolab_formats::Error;

use crate::program::{self, Program};
use crate::refusal::Refusal;
use crate::values::{items, word};

/// The name of every algorithm that is a function of the host's. Its settings say which.
const FUNCTION: &str = "python-function";
const MOST_VARIANTS: usize = 10_000;
/// Algorithm, key and implied value of the parameters that some stored plans lack.
const LATER_PARAMETERS: [[&str; 3]; 2] =
    [["nsga2", "mutation", "mixed"], ["spea2", "mutation", "mixed"]];

/// An algorithm with its settings as text, so that a folder opens whatever the registry holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variant {
    pub(crate) label: String,
    /// Empty for a program.
    pub(crate) name: String,
    /// A program's are its placeholders.
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) program: Option<Program>,
}

/// The keys of an entry that set a parameter or a placeholder.
pub(crate) fn parameters(table: &toml::Table) -> Vec<(&String, &toml::Value)> {
    let is_own = |key: &str| {
        ["name", "label"].contains(&key)
            || (table.contains_key("command") && program::KEYS.contains(&key))
    };
    table.iter().filter(|(key, _)| !is_own(key)).collect()
}

impl Variant {
    /// A built-in algorithm with its defaults.
    pub(crate) fn named(name: &str) -> Self {
        Self { label: name.into(), name: name.into(), settings: Vec::new(), program: None }
    }

    pub(crate) fn is_function(&self) -> bool {
        self.name == FUNCTION
    }

    /// Whether it is a program or a function, which may be mended.
    pub(crate) fn is_users(&self) -> bool {
        self.program.is_some() || self.is_function()
    }

    pub(crate) fn expand(entry: &toml::Value) -> Result<Vec<Self>, Error> {
        let empty = toml::Table::new();
        let table = entry.as_table().unwrap_or(&empty);
        let text = |key: &str| table.get(key).map(|value| word(value).trim().to_owned());
        let program = Program::of_entry(table)?;
        let name = entry.as_str().map(Into::into).or_else(|| text("name"));
        let name: String = name.or_else(|| program.as_ref().and(text("label"))).ok_or_else(|| match program {
            Some(_) => Error::new("a program has no label", "add one, as in label = \"mine\""),
            None => Error::new(
                "an algorithm has no name",
                "write \"pils1\", { name = \"nsga2\", population = 50 } or { label = \"mine\", command = [\"./mine\", \"{instance}\"] }",
            ),
        })?;
        let label = text("label").unwrap_or_else(|| name.clone());
        let parameters = parameters(table);
        let is_nested = |value: &toml::Value| value.is_table() || value.is_array();
        if let Some((key, _)) =
            parameters.iter().find(|(_, values)| items(values).iter().any(is_nested))
        {
            return Err(Error::new(
                format!("`{key}` of `{label}` is no value and no list of values"),
                "list the values to try; a range is for `paretolab tune`",
            ));
        }
        let count = parameters
            .iter()
            .fold(1usize, |all, (_, values)| all.saturating_mul(items(values).len()));
        if !(1..=MOST_VARIANTS).contains(&count) || label.is_empty() {
            return Err(Error::new(
                format!(
                    "`{name}` has an empty label or list, or more than {MOST_VARIANTS} variants"
                ),
                "fill it in, or shorten the lists",
            ));
        }
        let variant = |values: Vec<&toml::Value>| {
            let settings: Vec<(String, String)> = parameters
                .iter()
                .zip(values)
                .map(|((key, _), value)| (key.to_string(), word(value)))
                .collect();
            let varied =
                settings.iter().zip(&parameters).filter(|(_, (_, given))| given.is_array());
            let label = varied
                .fold(label.clone(), |label, ((key, value), _)| format!("{label}-{key}-{value}"));
            let name = if program.is_some() { String::new() } else { name.clone() };
            Self { label, name, settings, program: program.clone() }
        };
        Ok(parameters
            .iter()
            .map(|(_, values)| items(values))
            .multi_cartesian_product()
            .map(variant)
            .collect())
    }

    pub(crate) fn method(&self, registry: &Registry) -> Result<Method, Error> {
        let given: Vec<(&str, Value)> = self
            .settings
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str().into()))
            .collect();
        registry.method(&self.name, &given).map_err(Refusal::refusal)
    }

    /// The same with every parameter spelled out, so that a later change of a default is noticed.
    pub(crate) fn completed(self, method: &Method) -> Self {
        Self {
            settings: method
                .settings()
                .iter()
                .map(|(key, value)| (key.into(), value.to_string()))
                .collect(),
            ..self
        }
    }

    /// Its name and settings, in one fixed spelling. A later parameter is left out while it has the
    /// value that earlier runs went by, so that their fingerprints hold.
    pub(crate) fn description(&self) -> String {
        if let Some(program) = &self.program {
            let settings =
                self.settings.iter().sorted().map(|(key, value)| format!(" {key}={value}"));
            return format!("{}{}", program.description(), settings.format(""));
        }
        let settings = self
            .settings
            .iter()
            .filter(|(key, value)| !LATER_PARAMETERS.contains(&[&self.name, key, value]))
            .sorted()
            .map(|(key, value)| format!("{key}={}", Value::from(value.as_str())));
        [self.name.clone()].into_iter().chain(settings).join(" ")
    }

    /// How `new`, of the same label, would give other results than this stored one.
    pub(crate) fn difference_from(&self, new: &Self) -> Option<String> {
        let mut comparable = new.clone();
        if let Some((old, program)) = self.program.as_ref().zip(new.program.as_ref()) {
            if let Some(difference) = old.difference_from(program) {
                return Some(difference);
            }
            comparable.program = Some(old.clone());
        }
        let was = self.description();
        let is = comparable.description();
        let only_in = |one: &str, other: &str| {
            let words = one.split(' ').filter(|word| !other.split(' ').contains(word)).join(" ");
            Some(words).filter(|words| !words.is_empty())
        };
        // A parameter that a user's own algorithm has gained has no stored value, and is no change.
        let is_change =
            only_in(&was, &is).is_some() || new.departs_from_implied() || new.is_users();
        let [old, new] = [only_in(&was, &is), only_in(&is, &was)]
            .map(|words| words.unwrap_or("the default".into()));
        (is_change && was != is).then(|| format!("the folder has {old}, and now it is {new}"))
    }

    /// Whether it sets a later parameter to another value than a plan that lacks it implies.
    fn departs_from_implied(&self) -> bool {
        let departs = |(key, value): &(String, String)| {
            LATER_PARAMETERS
                .iter()
                .any(|later| later[..2] == [&self.name, key] && later[2] != value)
        };
        self.settings.iter().any(departs)
    }

    pub(crate) fn to_toml(&self) -> toml::Value {
        // A program gets its values as text, so "007" must stay so.
        let is_kept = |value: &toml::Value, text: &String| !self.is_users() || word(value) == *text;
        let typed = |text: &String| {
            let number = text
                .parse::<i64>()
                .map(toml::Value::from)
                .or_else(|_| text.parse::<f64>().map(Into::into));
            number
                .ok()
                .filter(|number| is_kept(number, text))
                .unwrap_or_else(|| text.as_str().into())
        };
        let name = self.program.is_none().then(|| ("name".to_owned(), self.name.as_str().into()));
        let label = ("label".to_owned(), self.label.as_str().into());
        let program = self.program.iter().flat_map(Program::to_toml);
        let settings = self.settings.iter().map(|(key, value)| (key.clone(), typed(value)));
        toml::Value::Table(name.into_iter().chain([label]).chain(program).chain(settings).collect())
    }
}
