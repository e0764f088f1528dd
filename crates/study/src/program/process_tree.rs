//! A program with all that it starts: their CPU time, and their end.
//!
//! Members are found in `/proc` by their process group, their parent, or a variable that they inherit,
//! which also finds those that detach. With no `/proc`, the clock stands in for CPU time.

use std::collections::{HashMap, HashSet};
use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

const MARKER: &str = "PARETOLAB_RUN";
/// Linux reports CPU time to programs in hundredths of a second.
const TICK: Duration = Duration::from_millis(10);
/// Members may start others while they are being ended, so that is repeated.
const MOST_SWEEPS: usize = 200;

/// A line of `/proc/PID/stat`.
#[derive(Clone, Copy)]
struct Process {
    parent: u32,
    group: u32,
    has_ended: bool,
    /// Its own, and those of the children that it has waited for.
    ticks: u32,
    /// Tells it from a later process with its id.
    birth: u64,
}

impl Process {
    fn read(id: u32) -> Option<Self> {
        let bytes = std::fs::read(format!("/proc/{id}/stat")).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        // The name before them may hold anything.
        let fields: Vec<&str> = text.rsplit_once(") ")?.1.split(' ').collect();
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        Some(Self {
            parent: field(4)? as u32,
            group: field(5)? as u32,
            has_ended: fields[0] == "Z" && field(20)? <= 1,
            ticks: (14..=17).map(field).sum::<Option<u64>>()? as u32,
            birth: field(22)?,
        })
    }
}

/// Dropping it ends every member.
pub(super) struct ProcessTree {
    pub(super) leader: Child,
    marker: String,
    started: Instant,
    /// Empty where there is no `/proc`.
    members: HashMap<u32, Process>,
    strangers: HashSet<u32>,
    /// Of the members that ended with no member to wait for them.
    orphans_ticks: u32,
    cpu_time: Duration,
    status: Option<ExitStatus>,
}

impl ProcessTree {
    /// Should we be killed ourselves, the system ends the leader after `last_resort` seconds of CPU time.
    pub(super) fn start(command: &mut Command, last_resort: u64) -> io::Result<Self> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let started = Instant::now();
        let marker = format!("{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let leader = command.env(MARKER, &marker).spawn()?;
        system::limit_cpu_time(&leader, last_resort);
        Ok(Self {
            members: Process::read(leader.id())
                .map(|found| (leader.id(), found))
                .into_iter()
                .collect(),
            leader,
            marker: format!("{MARKER}={marker}"),
            started,
            strangers: HashSet::new(),
            orphans_ticks: 0,
            cpu_time: Duration::ZERO,
            status: None,
        })
    }

    /// As of the last [`refresh`](Self::refresh), and never 0.
    pub(super) fn cpu_time(&self) -> Duration {
        self.cpu_time.max(TICK / 2)
    }

    pub(super) fn age(&self) -> Duration {
        self.started.elapsed()
    }

    /// Returns whether the leader still runs.
    pub(super) fn refresh(&mut self) -> bool {
        if self.members.is_empty() {
            self.cpu_time = self.age();
            return matches!(self.leader.try_wait(), Ok(None));
        }
        let before = std::mem::take(&mut self.members);
        for (&id, old) in &before {
            match Process::read(id).filter(|now| now.birth == old.birth) {
                Some(now) => drop(self.members.insert(id, now)),
                None if before.contains_key(&old.parent) => {}
                None => self.orphans_ticks += old.ticks,
            }
        }
        self.find_newcomers();
        let ticks =
            self.orphans_ticks + self.members.values().map(|member| member.ticks).sum::<u32>();
        self.cpu_time = self.cpu_time.max(TICK * ticks);
        self.members.get(&self.leader.id()).is_some_and(|leader| !leader.has_ended)
    }

    fn find_newcomers(&mut self) {
        let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
        let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse::<u32>().ok());
        let known = std::mem::take(&mut self.strangers);
        let birth = self.members.get(&self.leader.id()).map_or(0, |leader| leader.birth);
        for id in ids {
            if self.members.contains_key(&id) {
                continue;
            }
            let newcomer = Some(id).filter(|id| !known.contains(id)).and_then(Process::read);
            match newcomer.filter(|found| found.birth >= birth && self.is_member(id, found)) {
                Some(member) => drop(self.members.insert(id, member)),
                None => drop(self.strangers.insert(id)),
            }
        }
    }

    fn is_member(&self, id: u32, process: &Process) -> bool {
        let has_marker = |variables: Vec<u8>| {
            variables.split(|&byte| byte == 0).any(|variable| variable == self.marker.as_bytes())
        };
        process.group == self.leader.id()
            || self.members.contains_key(&process.parent)
            || std::fs::read(format!("/proc/{id}/environ")).is_ok_and(has_marker)
    }

    /// Ends every member. The leader is waited for last, so that its id stays ours until then.
    pub(super) fn end(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.status {
            return Ok(status);
        }
        for _ in 0..MOST_SWEEPS {
            self.strangers.clear();
            self.refresh();
            system::kill_group(&self.leader);
            let living: Vec<u32> = self
                .members
                .iter()
                .filter(|member| !member.1.has_ended)
                .map(|member| *member.0)
                .collect();
            if living.is_empty() {
                break;
            }
            living.into_iter().for_each(system::kill);
            std::thread::sleep(TICK / 5);
        }
        self.leader.kill().ok();
        Ok(*self.status.insert(self.leader.wait()?))
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        self.end().ok();
    }
}

/// A process that has just ended cannot be signalled, so errors here say nothing.
#[cfg(unix)]
mod system {
    use std::process::Child;

    use rustix::process::{self, Pid, Signal};

    pub(super) fn kill(id: u32) {
        Pid::from_raw(id as i32).map(|id| process::kill_process(id, Signal::KILL));
    }

    pub(super) fn kill_group(leader: &Child) {
        process::kill_process_group(Pid::from_child(leader), Signal::KILL).ok();
    }

    #[cfg(target_os = "linux")]
    pub(super) fn limit_cpu_time(leader: &Child, seconds: u64) {
        let limit = process::Rlimit { current: Some(seconds), maximum: Some(seconds) };
        process::prlimit(Some(Pid::from_child(leader)), process::Resource::Cpu, limit).ok();
    }

    #[cfg(not(target_os = "linux"))]
    pub(super) fn limit_cpu_time(_: &Child, _: u64) {}
}

/// Only the leader can be ended here.
#[cfg(not(unix))]
mod system {
    use std::process::Child;

    pub(super) fn kill(_: u32) {}
    pub(super) fn kill_group(_: &Child) {}
    pub(super) fn limit_cpu_time(_: &Child, _: u64) {}
}
