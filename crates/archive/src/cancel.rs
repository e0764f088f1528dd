//! Abandoning a long computation from another thread, as Python does on Ctrl-C.
//!
//! Long loops call [`checkpoint`]. On a thread whose [`Token`] is cancelled it unwinds the stack,
//! with no panic message, up to [`catch`]. Kernels thus need no extra argument and no error type,
//! and destructors remove half-written files.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Until something is cancelled, a checkpoint need not look up its thread's token.
static ANY_CANCELLED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static WATCHED: RefCell<Option<Token>> = const { RefCell::new(None) };
}

struct Cancelled;

/// Shared by the threads of one computation.
#[derive(Clone, Default)]
pub struct Token(Arc<AtomicBool>);

impl Token {
    /// Makes the checkpoints of the calling thread obey this token, for as long as the thread lives.
    pub fn watch(&self) {
        WATCHED.set(Some(self.clone()));
    }

    /// Ends the work of every watching thread at its next checkpoint.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
        ANY_CANCELLED.store(true, Ordering::Relaxed);
    }
}

/// Unwinds if the calling thread watches a cancelled token.
#[inline]
pub fn checkpoint() {
    if ANY_CANCELLED.load(Ordering::Relaxed) {
        unwind_if_cancelled();
    }
}

#[cold]
fn unwind_if_cancelled() {
    let is_cancelled = |token: &Token| token.0.load(Ordering::Relaxed);
    if WATCHED.with_borrow(|token| token.as_ref().is_some_and(is_cancelled)) {
        panic::resume_unwind(Box::new(Cancelled));
    }
}

/// The result of `work`, or `None` if it was cancelled. Whatever it was changing may then be half done.
pub fn catch<T>(work: impl FnOnce() -> T) -> Option<T> {
    match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Cancelled>() => None,
        Err(payload) => panic::resume_unwind(payload),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::non_dominated_ranks;

    #[test]
    fn only_the_watching_thread_is_cancelled() {
        let ranks = || catch(|| non_dominated_ranks(&[1, 1, 1, 2, 2, 2], 3));
        let watching = std::thread::spawn(move || {
            let token = Token::default();
            token.watch();
            let before = ranks();
            token.cancel();
            (before, ranks())
        });
        assert_eq!(watching.join().unwrap(), (Some(vec![0, 1]), None));
        assert_eq!(ranks(), Some(vec![0, 1]));
    }
}
