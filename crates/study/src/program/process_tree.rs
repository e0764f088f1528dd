//! A program with all that it starts: their CPU time, and their end.
//!
//! Members are found in `/proc` by their process group, their parent, or a variable that they inherit,
//! which also finds those that detach. With no `/proc`, the clock stands in for CPU time.

use std::collections::{HashMap, HashSet};
use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant, SystemTime};

use itertools::Itertools;

use super::process::{Process, TICK};
use super::system;
use super::watchdog::Watchdog;

const MARKER: &str = "PARETOLAB_RUN";
/// Members may start others while they are being ended, so that is repeated.
const MOST_SWEEPS: usize = 200;
/// A longer time between two readings means that we were paused, as by Ctrl-Z, or got no core.
pub(super) const LONGEST_GAP: Duration = Duration::from_millis(100);

struct Member {
    process: Process,
    /// The CPU time that its children had when they were last seen before their end.
    lost_children_time: Duration,
}

impl Member {
    fn new(process: Process) -> Self {
        Self { process, lost_children_time: Duration::ZERO }
    }

    /// The system's sum over ended children is exact, but leaves out those that nobody waited for.
    /// Ours has those too, but lacks each child's last moments. Neither is ever too high.
    fn cpu_time(&self) -> Duration {
        self.process.own_time + self.process.children_time.max(self.lost_children_time)
    }
}

/// Dropping it ends every member.
pub(super) struct ProcessTree {
    pub(super) leader: Child,
    marker: String,
    watchdog: Option<Watchdog>,
    /// The id and birth of the members outside the leader's group, as the watchdog knows them.
    detached: Vec<(u32, u64)>,
    started: Instant,
    last_reading: Instant,
    /// Empty where there is no `/proc`.
    members: HashMap<u32, Member>,
    strangers: HashSet<u32>,
    /// Of the members that ended with no member as their parent.
    orphans_time: Duration,
    cpu_time: Duration,
    cpu_time_after_gap: Duration,
    status: Option<ExitStatus>,
}

impl ProcessTree {
    /// Should we be paused for long, the system ends the leader after `last_resort` seconds of CPU time.
    pub(super) fn start(command: &mut Command, last_resort: u64) -> io::Result<Self> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        // The time comes last and has a fixed length, so that no marker begins with another.
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let value = format!("{}-{count}-{now:020}", std::process::id());
        let marker = format!("{MARKER}={value}");
        let mut watchdog = Watchdog::start(&marker);
        let started = Instant::now();
        let leader = system::start_in_own_group(command.env(MARKER, value))?;
        if let Some(watchdog) = &mut watchdog {
            watchdog.watch(leader.id(), &[]);
        }
        system::limit_cpu_time(&leader, last_resort);
        Ok(Self {
            members: Process::read(leader.id())
                .map(|found| (leader.id(), Member::new(found)))
                .into_iter()
                .collect(),
            leader,
            marker,
            watchdog,
            detached: Vec::new(),
            started,
            last_reading: started,
            strangers: HashSet::new(),
            orphans_time: Duration::ZERO,
            cpu_time: Duration::ZERO,
            cpu_time_after_gap: Duration::ZERO,
            status: None,
        })
    }

    /// As of the last [`refresh`](Self::refresh), and never 0.
    pub(super) fn cpu_time(&self) -> Duration {
        self.cpu_time.max(TICK / 2)
    }

    /// The CPU time that it had reached when we came back from our last pause, or 0.
    pub(super) fn cpu_time_after_gap(&self) -> Duration {
        self.cpu_time_after_gap
    }

    /// Whether no member runs or is ready to. Where we cannot tell, it is taken to be busy.
    pub(super) fn is_idle(&self) -> bool {
        !self.members.is_empty()
            && !self.members.iter().any(|(&id, member)| member.process.wants_a_core(id))
    }

    /// Returns whether the leader still runs.
    pub(super) fn refresh(&mut self) -> bool {
        let reading_before = std::mem::replace(&mut self.last_reading, Instant::now());
        let is_running = if self.members.is_empty() {
            self.cpu_time = self.started.elapsed();
            matches!(self.leader.try_wait(), Ok(None))
        } else {
            self.measure_members();
            self.find_newcomers();
            self.tell_watchdog();
            let members_time: Duration = self.members.values().map(Member::cpu_time).sum();
            self.cpu_time = self.cpu_time.max(self.orphans_time + members_time);
            self.members.get(&self.leader.id()).is_some_and(|leader| !leader.process.has_ended)
        };
        if reading_before.elapsed() > LONGEST_GAP {
            self.cpu_time_after_gap = self.cpu_time;
        }
        is_running
    }

    fn measure_members(&mut self) {
        // Parents come first, or a child that ends meanwhile would count in its parent as well.
        let by_age =
            self.members.iter_mut().sorted_by_key(|(id, member)| (member.process.birth, **id));
        let mut gone = Vec::new();
        for (&id, member) in by_age {
            match Process::measure(id).filter(|now| now.birth == member.process.birth) {
                Some(now) => member.process = now,
                None => gone.push(id),
            }
        }
        // Children come first, so that their time passes on through parents that are gone too.
        for id in gone.iter().rev() {
            let Some(member) = self.members.remove(id) else { continue };
            match self.members.get_mut(&member.process.parent) {
                Some(parent) => parent.lost_children_time += member.cpu_time(),
                None => self.orphans_time += member.cpu_time(),
            }
        }
    }

    fn find_newcomers(&mut self) {
        let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
        let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse::<u32>().ok());
        let known = std::mem::take(&mut self.strangers);
        let birth = self.members.get(&self.leader.id()).map_or(0, |leader| leader.process.birth);
        for id in ids {
            if self.members.contains_key(&id) {
                continue;
            }
            let newcomer = Some(id).filter(|id| !known.contains(id)).and_then(Process::measure);
            match newcomer.filter(|found| found.birth >= birth && self.is_member(id, found)) {
                Some(member) => drop(self.members.insert(id, Member::new(member))),
                None => drop(self.strangers.insert(id)),
            }
        }
    }

    fn tell_watchdog(&mut self) {
        let group = self.leader.id();
        let outside = self.members.iter().filter(|(_, member)| member.process.group != group);
        let detached = outside.map(|(&id, member)| (id, member.process.birth)).sorted().collect();
        if let Some(watchdog) = self.watchdog.as_mut().filter(|_| detached != self.detached) {
            self.detached = detached;
            watchdog.watch(group, &self.detached);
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
                .filter(|member| !member.1.process.has_ended)
                .map(|member| *member.0)
                .collect();
            if living.is_empty() {
                break;
            }
            living.into_iter().for_each(system::kill);
            std::thread::sleep(TICK / 5);
        }
        self.leader.kill().ok();
        self.watchdog = None;
        Ok(*self.status.insert(self.leader.wait()?))
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        self.end().ok();
    }
}
