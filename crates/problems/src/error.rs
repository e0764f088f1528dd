/// Why an instance, or a request about one, was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}\n  fix: {fix}")]
#[non_exhaustive]
pub struct Error {
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub fix: String,
    /// The index of the job at fault, so that a reader can name its line.
    pub job: Option<usize>,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { cause: cause.into(), fix: fix.into(), job: None }
    }

    pub(crate) fn at_job(self, job: usize) -> Self {
        Self { job: Some(job), ..self }
    }
}
