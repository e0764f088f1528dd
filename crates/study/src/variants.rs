//! An entry of `algorithms`, which lists of values expand into labelled variants.

use itertools::Itertools;
use paretolab_algorithms::{Method, Registry, Value};
use paretolab_formats::Error;

use crate::file::Refusal;
use crate::values::{items, word};

const MOST_VARIANTS: usize = 10_000;
/// Algorithm, key and implied value of the parameters that some stored plans lack.
const LATER_PARAMETERS: [[&str; 3]; 2] =
    [["nsga2", "mutation", "mixed"], ["spea2", "mutation", "mixed"]];

/// An algorithm with its settings as text, so that a folder opens whatever the registry holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variant {
    pub(crate) label: String,
    pub(crate) name: String,
    pub(crate) settings: Vec<(String, String)>,
}

impl Variant {
    pub(crate) fn expand(entry: &toml::Value) -> Result<Vec<Self>, Error> {
        let empty = toml::Table::new();
        let table = entry.as_table().unwrap_or(&empty);
        let text = |key: &str| table.get(key).map(|value| word(value).trim().to_owned());
        let name = entry.as_str().map(Into::into).or_else(|| text("name"));
        let name: String = name.ok_or_else(|| {
            Error::new(
                "an algorithm has no name",
                "write \"pils1\", or { name = \"nsga2\", population = 50 }",
            )
        })?;
        let label = text("label").unwrap_or_else(|| name.clone());
        let parameters: Vec<_> =
            table.iter().filter(|(key, _)| !["name", "label"].contains(&key.as_str())).collect();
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
            Self { label, name: name.clone(), settings }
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
        let settings = self
            .settings
            .iter()
            .filter(|(key, value)| !LATER_PARAMETERS.contains(&[&self.name, key, value]))
            .sorted()
            .map(|(key, value)| format!("{key}={}", Value::from(value.as_str())));
        [self.name.clone()].into_iter().chain(settings).join(" ")
    }

    /// Whether it sets a later parameter to another value than a plan that lacks it implies.
    pub(crate) fn departs_from_implied(&self) -> bool {
        let departs = |(key, value): &(String, String)| {
            LATER_PARAMETERS
                .iter()
                .any(|later| later[..2] == [&self.name, key] && later[2] != value)
        };
        self.settings.iter().any(departs)
    }

    pub(crate) fn to_toml(&self) -> toml::Value {
        let typed = |text: &String| match (text.parse::<i64>(), text.parse::<f64>()) {
            (Ok(whole), _) => whole.into(),
            (_, Ok(number)) => number.into(),
            _ => text.as_str().into(),
        };
        let own = [
            ("name".to_owned(), self.name.as_str().into()),
            ("label".to_owned(), self.label.as_str().into()),
        ];
        toml::Value::Table(
            own.into_iter()
                .chain(self.settings.iter().map(|(key, value)| (key.clone(), typed(value))))
                .collect(),
        )
    }
}
