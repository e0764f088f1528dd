//! Ends a program if we die without doing so: on a hangup, a crash or SIGKILL.
//!
//! The watchdog is a shell that reads a pipe from us. However we die, the system closes the pipe,
//! and the shell then kills the program. It needs no signal handler here, so `nohup` keeps its
//! effect, and so do the handlers of a host such as Python.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use itertools::Itertools;

const SCRIPT: &str = include_str!("watchdog.sh");

/// Dropping it dismisses the shell, which then kills nothing.
pub(super) struct Watchdog(Child);

impl Watchdog {
    /// `marker` is the text that the program's processes have in their environment.
    /// `None` where there is no shell.
    pub(super) fn start(marker: &str) -> Option<Self> {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", SCRIPT, "watchdog", marker]);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        // A signal to our whole process group must not reach it.
        super::system::start_in_own_group(&mut command).ok().map(Self)
    }

    /// Names the program's process group, and the id and birth of each process outside that group.
    pub(super) fn watch(&mut self, group: u32, detached: &[(u32, u64)]) {
        let detached = detached.iter().map(|(id, birth)| format!("{id}:{birth}")).join(" ");
        if let Some(pipe) = &mut self.0.stdin {
            // A run is still valid if someone has killed its watchdog.
            pipe.write_all(format!("{group} {detached}\n").as_bytes()).ok();
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}
