//! Long work with the interpreter lock released, which Ctrl-C still ends.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::prelude::*;

use crate::error::Result;

const POLL_INTERVAL: Duration = Duration::from_millis(30);
/// As a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Python runs signal handlers on the calling thread only, so `work` gets another. An exception from one sets `flag`.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    flag: &AtomicBool,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    py.detach(|| {
        std::thread::scope(|scope| {
            let (is_working, ending) = mpsc::channel::<()>();
            let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(
                scope,
                move || {
                    let _until_done = is_working;
                    work()
                },
            )?;
            let mut signalled = Ok(());
            while signalled.is_ok()
                && ending.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout)
            {
                signalled = Python::attach(|py| py.check_signals());
                flag.fetch_or(signalled.is_err(), Ordering::Relaxed);
            }
            let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            signalled?;
            Ok(result)
        })
    })
}
