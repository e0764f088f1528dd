use itertools::Itertools;

/// Why an algorithm, its parameters or its pairing with a problem was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}\n  fix: {fix}")]
#[non_exhaustive]
pub struct Error {
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub fix: String,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { cause: cause.into(), fix: fix.into() }
    }
}

/// The fix for an unknown name: the nearest of the known ones if it looks like a slip, then all.
pub fn suggest(given: &str, known: &[&str]) -> String {
    let nearest = known
        .iter()
        .map(|name| (strsim::damerau_levenshtein(&given.to_lowercase(), name), name))
        .min();
    let all = known.iter().join(", ");
    match nearest {
        Some((distance, name)) if distance <= 2 => format!("did you mean `{name}`? Known: {all}"),
        _ => format!("use one of {all}"),
    }
}
