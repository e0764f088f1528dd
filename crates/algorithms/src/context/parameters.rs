//! Checked, documented parameters.

use std::borrow::Cow;
use std::fmt;

use crate::{Error, suggest};

/// A parameter's value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A count or a rate.
    Number(f64),
    /// One of a list of names.
    Name(Cow<'static, str>),
}

impl From<&str> for Value {
    /// A number if the text is one, else a name.
    fn from(text: &str) -> Self {
        text.parse().map_or_else(|_| Self::Name(text.to_owned().into()), Self::Number)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Name(name) => name.fmt(formatter),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Domain {
    Count { default: u32, least: u32, most: u32 },
    Real { default: f64, least: f64, most: f64 },
    Choice { default: &'static str, names: &'static [&'static str] },
}

/// A setting that an algorithm takes.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    name: &'static str,
    meaning: &'static str,
    domain: Domain,
}

impl Parameter {
    /// A whole number from `least` to `most`.
    pub const fn count(
        name: &'static str,
        default: u32,
        least: u32,
        most: u32,
        meaning: &'static str,
    ) -> Self {
        Self { name, meaning, domain: Domain::Count { default, least, most } }
    }

    /// A number from `least` to `most`.
    pub const fn real(
        name: &'static str,
        default: f64,
        least: f64,
        most: f64,
        meaning: &'static str,
    ) -> Self {
        Self { name, meaning, domain: Domain::Real { default, least, most } }
    }

    /// One of `names`.
    pub const fn choice(
        name: &'static str,
        default: &'static str,
        names: &'static [&'static str],
        meaning: &'static str,
    ) -> Self {
        Self { name, meaning, domain: Domain::Choice { default, names } }
    }

    pub(crate) const fn rate(name: &'static str, default: f64, meaning: &'static str) -> Self {
        Self::real(name, default, 0.0, 1.0, meaning)
    }

    /// Its key.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// Its value when none is given.
    pub fn default(&self) -> Value {
        match self.domain {
            Domain::Count { default, .. } => Value::Number(default.into()),
            Domain::Real { default, .. } => Value::Number(default),
            Domain::Choice { default, .. } => Value::Name(default.into()),
        }
    }

    /// The values it takes, in words.
    pub fn allowed(&self) -> String {
        match self.domain {
            Domain::Count { least, most, .. } => format!("a whole number from {least} to {most}"),
            Domain::Real { least, most, .. } => format!("a number from {least} to {most}"),
            Domain::Choice { names, .. } => format!("one of {}", names.join(", ")),
        }
    }

    fn allows(&self, value: &Value) -> bool {
        match (self.domain, value) {
            (Domain::Count { least, most, .. }, Value::Number(number)) => {
                number.fract() == 0.0 && (least.into()..=most.into()).contains(number)
            }
            (Domain::Real { least, most, .. }, Value::Number(number)) => {
                (least..=most).contains(number)
            }
            (Domain::Choice { names, .. }, Value::Name(name)) => names.contains(&name.as_ref()),
            _ => false,
        }
    }
}

/// A checked value for every parameter of an algorithm.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings(Vec<(&'static str, Value)>);

impl Settings {
    pub(crate) fn defaults(parameters: &[Parameter]) -> Self {
        Self(parameters.iter().map(|parameter| (parameter.name, parameter.default())).collect())
    }

    pub(crate) fn new(
        algorithm: &str,
        parameters: &[Parameter],
        given: &[(&str, Value)],
    ) -> Result<Self, Error> {
        let Self(mut settings) = Self::defaults(parameters);
        for (position, (key, value)) in given.iter().enumerate() {
            let Some(index) = parameters.iter().position(|parameter| parameter.name == *key) else {
                let names: Vec<&str> = parameters.iter().map(Parameter::name).collect();
                let fix = if names.is_empty() {
                    "leave it out: this algorithm has no parameters".into()
                } else {
                    suggest(key, &names)
                };
                return Err(Error::new(format!("`{algorithm}` has no parameter `{key}`"), fix));
            };
            if given[..position].iter().any(|(earlier, _)| earlier == key) {
                return Err(Error::new(
                    format!("`{key}` of `{algorithm}` is set twice"),
                    "set it once",
                ));
            }
            if !parameters[index].allows(value) {
                return Err(Error::new(
                    format!("`{key}` of `{algorithm}` cannot be `{value}`"),
                    format!("use {}", parameters[index].allowed()),
                ));
            }
            settings[index].1 = value.clone();
        }
        Ok(Self(settings))
    }

    /// Every parameter with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &Value)> {
        self.0.iter().map(|(key, value)| (*key, value))
    }

    /// The value of a [`Parameter::real`].
    ///
    /// # Panics
    /// If the algorithm declares no such number.
    pub fn real(&self, key: &str) -> f64 {
        match self.iter().find(|setting| setting.0 == key) {
            Some((_, Value::Number(number))) => *number,
            _ => panic!("no number `{key}` among the algorithm's parameters"),
        }
    }

    /// The value of a [`Parameter::count`]. Panics as [`real`](Self::real) does.
    pub fn count(&self, key: &str) -> usize {
        self.real(key) as usize
    }

    /// The value of a [`Parameter::choice`].
    ///
    /// # Panics
    /// If the algorithm declares no such choice.
    pub fn choice(&self, key: &str) -> &str {
        match self.iter().find(|setting| setting.0 == key) {
            Some((_, Value::Name(name))) => name,
            _ => panic!("no choice `{key}` among the algorithm's parameters"),
        }
    }
}
