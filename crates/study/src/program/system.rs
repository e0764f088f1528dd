//! Starting and ending processes, as far as each operating system allows.

#[cfg(not(unix))]
pub(super) use elsewhere::*;
#[cfg(unix)]
pub(super) use unix::*;

/// A process that has just ended cannot be signalled, so errors of signals say nothing.
#[cfg(unix)]
mod unix {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};

    use nix::sys::signal::{SIGTSTP, SigSet, SigmaskHow};
    use rustix::process::{self, Pid, Signal};

    /// Signals to our process group, such as the terminal's, do not reach the child.
    pub(crate) fn start_in_own_group(command: &mut Command) -> io::Result<Child> {
        // A Ctrl-Z just before the child leaves our group would stop it where `fg` does not reach,
        // and we would wait for its start forever. So it begins with that signal blocked.
        let mask = SigSet::from(SIGTSTP).thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
        let child = command.process_group(0).spawn();
        mask.thread_set_mask().ok();
        // This discards a Ctrl-Z that is pending.
        child.inspect(|child| _ = process::kill_process(Pid::from_child(child), Signal::CONT))
    }

    pub(crate) fn kill(id: u32) {
        Pid::from_raw(id as i32).map(|id| process::kill_process(id, Signal::KILL));
    }

    pub(crate) fn kill_group(leader: &Child) {
        process::kill_process_group(Pid::from_child(leader), Signal::KILL).ok();
    }

    #[cfg(target_os = "linux")]
    pub(crate) fn limit_cpu_time(leader: &Child, seconds: u64) {
        let limit = process::Rlimit { current: Some(seconds), maximum: Some(seconds) };
        process::prlimit(Some(Pid::from_child(leader)), process::Resource::Cpu, limit).ok();
    }

    #[cfg(not(target_os = "linux"))]
    pub(crate) fn limit_cpu_time(_: &Child, _: u64) {}
}

/// Only the leader can be ended here.
#[cfg(not(unix))]
mod elsewhere {
    use std::io;
    use std::process::{Child, Command};

    pub(crate) fn start_in_own_group(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub(crate) fn kill(_: u32) {}
    pub(crate) fn kill_group(_: &Child) {}
    pub(crate) fn limit_cpu_time(_: &Child, _: u64) {}
}
