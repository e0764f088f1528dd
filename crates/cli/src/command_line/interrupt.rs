//! Ctrl-C ends a search gently, and anything else at once.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub const STATUS: u8 = 130;
/// A second Ctrl-C may come before a study has ended the programs that it started.
const TIME_TO_END_PROGRAMS: Duration = Duration::from_millis(100);

/// Ends the program with [`STATUS`], saying what was kept.
#[derive(Debug)]
pub struct Interrupted(pub String);

impl fmt::Display for Interrupted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Interrupted. {}", self.0)
    }
}

impl std::error::Error for Interrupted {}

/// Runs `search` while the first Ctrl-C sets `flag`. A second, or one afterwards, exits.
pub fn gently<T>(flag: &Arc<AtomicBool>, search: impl FnOnce() -> T) -> anyhow::Result<T> {
    let shared = flag.clone();
    ctrlc::set_handler(move || {
        if shared.swap(true, Ordering::Relaxed) {
            std::thread::sleep(TIME_TO_END_PROGRAMS);
            std::process::exit(STATUS.into());
        }
    })?;
    let result = search();
    flag.store(true, Ordering::Relaxed);
    Ok(result)
}
