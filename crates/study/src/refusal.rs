//! The errors of the other crates, as errors in a study file.

use paretolab_formats::Error;

/// An error of any of our crates, all of which have a cause and a fix.
pub(crate) trait Refusal {
    fn refusal(self) -> Error;
}

/// Any text is a valid `String`.
impl Refusal for std::convert::Infallible {
    fn refusal(self) -> Error {
        match self {}
    }
}

macro_rules! refusals {
    ($($error:ty),*) => {$(
        impl Refusal for $error {
            fn refusal(self) -> Error {
                Error::new(self.cause, self.fix)
            }
        }
    )*};
}

refusals!(
    Error,
    paretolab_problems::Error,
    paretolab_algorithms::Error,
    paretolab_indicators::Error
);
