//! The library's errors as the exceptions of `paretolab._errors`.

use paretolab::{Error, ErrorKind};
use pyo3::prelude::*;

pub(crate) enum Raised {
    Ours(Error),
    Python(PyErr),
}

pub(crate) type Result<T> = std::result::Result<T, Raised>;

pub(crate) fn refusal(cause: impl Into<String>, fix: impl Into<String>) -> Raised {
    paretolab::formats::Error::new(cause, fix).into()
}

macro_rules! ours {
    ($($error:ty),*) => {$(
        impl From<$error> for Raised {
            fn from(error: $error) -> Self {
                Self::Ours(error.into())
            }
        }
    )*};
}

ours!(
    Error,
    std::io::Error,
    paretolab::algorithms::Error,
    paretolab::formats::Error,
    paretolab::indicators::Error,
    paretolab::problems::Error
);

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        let Error { kind, file, line, cause, fix, .. } = match raised {
            Raised::Ours(error) => error,
            Raised::Python(error) => return error,
        };
        let class = if kind == ErrorKind::Input { "InputError" } else { "Error" };
        Python::attach(|py| {
            let made = py
                .import("paretolab._errors")
                .and_then(|module| module.call_method1(class, (cause, fix, file, line)));
            made.map_or_else(|other| other, Self::from_value)
        })
    }
}
