//! Long work with the interpreter lock released, which Ctrl-C still ends.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use paretolab::archive::cancel::{self, Token};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::error::Result;

const POLL_INTERVAL: Duration = Duration::from_millis(30);
/// As a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Python runs signal handlers on the calling thread only, so `work` gets another. If a handler
/// raises an exception, `stop` is called, and the exception is returned once `work` has ended.
fn watching_signals<T: Send>(
    py: Python<'_>,
    stop: impl Fn() + Sync,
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
                signalled = Python::attach(|py| py.check_signals()).inspect_err(|_| stop());
            }
            let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            signalled?;
            Ok(result)
        })
    })
}

/// For a search, which ends in good order once `flag` is set.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    flag: &AtomicBool,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    watching_signals(py, || flag.store(true, Ordering::Relaxed), work)
}

fn with_token<T: Send>(
    py: Python<'_>,
    token: &Token,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let watched = || {
        token.watch();
        cancel::catch(work)
    };
    let result = watching_signals(py, || token.cancel(), watched)?;
    Ok(result.ok_or_else(|| PyKeyboardInterrupt::new_err(()))?)
}

/// For work on one thread, which is abandoned at its next checkpoint.
pub(crate) fn cancellable<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> Result<T> {
    with_token(py, &Token::default(), work)
}

/// As [`cancellable`], for work on all cores. It gets threads of its own, so that cancelling it
/// leaves the calls of other Python threads alone.
pub(crate) fn cancellable_in_parallel<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let token = Token::default();
    let shared = token.clone();
    let pool = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .start_handler(move |_| shared.watch())
        .build()
        .map_err(io::Error::other)?;
    with_token(py, &token, || pool.install(work))
}
