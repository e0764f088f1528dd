//! What Linux tells of one process in `/proc`. Elsewhere nothing is found.

use std::path::Path;
use std::time::Duration;

/// Linux reports CPU time to programs in hundredths of a second.
pub(super) const TICK: Duration = Duration::from_millis(10);

#[derive(Clone, Copy)]
pub(super) struct Process {
    pub(super) parent: u32,
    pub(super) group: u32,
    pub(super) has_ended: bool,
    /// Tells it from a later process with its id.
    pub(super) birth: u64,
    /// The CPU time of its threads.
    pub(super) own_time: Duration,
    /// The CPU time of the children that it has waited for.
    pub(super) children_time: Duration,
    /// Whether its first thread runs, or waits only for a core.
    is_ready: bool,
    threads: u64,
}

impl Process {
    pub(super) fn read(id: u32) -> Option<Self> {
        Self::in_folder(Path::new(&format!("/proc/{id}")))
    }

    /// As [`read`](Self::read), with the CPU time finer than a tick where the system has it.
    pub(super) fn measure(id: u32) -> Option<Self> {
        let text = std::fs::read_to_string(format!("/proc/{id}/schedstat")).unwrap_or_default();
        let nanoseconds = text.split(' ').next().and_then(|first| first.parse().ok());
        let first_thread = Duration::from_nanos(nanoseconds.unwrap_or(0));
        Self::read(id).map(|found| Self { own_time: found.own_time.max(first_thread), ..found })
    }

    /// The folder is that of a process or of a thread. The fields are numbered as in `man proc`.
    fn in_folder(folder: &Path) -> Option<Self> {
        let bytes = std::fs::read(folder.join("stat")).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        // The name before them may hold anything.
        let fields: Vec<&str> = text.rsplit_once(") ")?.1.split(' ').collect();
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        let threads = field(20)?;
        Some(Self {
            parent: field(4)? as u32,
            group: field(5)? as u32,
            has_ended: fields[0] == "Z" && threads <= 1,
            birth: field(22)?,
            own_time: TICK * (field(14)? + field(15)?) as u32,
            children_time: TICK * (field(16)? + field(17)?) as u32,
            is_ready: fields[0] == "R",
            threads,
        })
    }

    /// Whether any of its threads runs, or waits only for a core.
    pub(super) fn wants_a_core(&self, id: u32) -> bool {
        let has_ready_thread = || {
            let threads = std::fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten();
            let mut threads = threads.flatten().filter_map(|entry| Self::in_folder(&entry.path()));
            threads.any(|thread| thread.is_ready)
        };
        self.is_ready || self.threads > 1 && has_ready_thread()
    }
}
