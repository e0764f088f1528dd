//! One run of a program, from its start to its budget.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use itertools::Itertools;
use paretolab_problems::{Instance, Objective};

use super::output::Output;
use super::process_tree::{LONGEST_GAP, ProcessTree};
use super::{Found, Program, STARTUP_KEY, TIMEOUT_KEY};

/// How often the CPU time is read.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A program that waits is stopped once its CPU time and its waiting together are so far past its
/// limit, if it ran for less than this share of them. Waiting for a core does not count.
const PATIENCE_SECONDS: f64 = 2.0;
const LEAST_BUSY_SHARE: f64 = 0.1;
/// A run that went so far past its limit while we were paused is made again, up to so many times in all.
const MOST_OVERRUN_SECONDS: f64 = 0.05;
const MOST_ATTEMPTS: usize = 5;
/// For how many poll intervals the pipes may stay silent and open after the end.
const MOST_SILENT_INTERVALS: usize = 50;
/// The most that is read from a pipe at once.
const PIECE_BYTES: usize = 1 << 14;
/// The end of standard error that is kept, and the lines of it that a failure shows.
const KEPT_BYTES: usize = 64 << 10;
const SHOWN_LINES: usize = 6;
const SHOWN_CHARACTERS: usize = 200;

/// What a run is given.
pub(crate) struct Launch<'a> {
    pub(crate) program: &'a Program,
    /// The value of every placeholder.
    pub(crate) values: Vec<(String, String)>,
    pub(crate) instance: &'a Instance,
    pub(crate) objectives: &'a [Objective],
    /// `None` for a budget of evaluations.
    pub(crate) seconds: Option<f64>,
    /// `None` for a budget of time.
    pub(crate) evaluations: Option<u64>,
    pub(crate) interrupt: &'a AtomicBool,
}

pub(crate) struct Ending {
    /// `None` if it was interrupted.
    pub(crate) result: Result<Option<Found>, String>,
    pub(crate) standard_error: Vec<u8>,
    /// Says that the run was stopped short of its budget.
    pub(crate) warning: Option<String>,
}

impl Ending {
    fn failure(cause: String) -> Self {
        Self { result: Err(cause), standard_error: Vec::new(), warning: None }
    }
}

enum Printed {
    Output(Vec<u8>),
    Error(Vec<u8>),
}

/// The thread is left to itself, since a process that got away could keep its pipe open.
fn forward(
    pipe: Option<impl Read + Send + 'static>,
    wrap: fn(Vec<u8>) -> Printed,
    sender: SyncSender<Printed>,
) -> io::Result<()> {
    let mut pipe = pipe.ok_or(io::ErrorKind::BrokenPipe)?;
    let work = move || {
        let mut buffer = [0; PIECE_BYTES];
        loop {
            match pipe.read(&mut buffer) {
                Ok(count @ 1..) if sender.send(wrap(buffer[..count].to_vec())).is_ok() => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    };
    std::thread::Builder::new().spawn(work).map(drop)
}

#[derive(Clone, Copy, PartialEq)]
enum Stop {
    ByItself,
    AtLimit,
    /// It stated more evaluations than the budget has.
    OverBudget,
    Waiting,
    Interrupted,
}

struct Watch<'a> {
    tree: ProcessTree,
    printed: Receiver<Printed>,
    output: Output<'a>,
    standard_error: Vec<u8>,
}

impl Launch<'_> {
    pub(crate) fn run(&self) -> Ending {
        (0..MOST_ATTEMPTS).find_map(|_| self.attempt()).unwrap_or_else(|| {
            Ending::failure(format!(
                "it passed its budget {MOST_ATTEMPTS} times while the study was paused or got no core; run the study again"
            ))
        })
    }

    /// `None` if it passed its limit unwatched, since we cannot tell which of its lines came in time.
    fn attempt(&self) -> Option<Ending> {
        let mut watch = match self.start() {
            Ok(watch) => watch,
            Err(cause) => return Some(Ending::failure(cause)),
        };
        let most = self.program.most_seconds(self.seconds);
        let stop = watch.until_stop(most, self.interrupt);
        let verdict = self.judge(&mut watch, stop);
        let Watch { tree, output, standard_error, .. } = watch;
        let has_overrun = tree.cpu_time_after_gap().as_secs_f64() > most + MOST_OVERRUN_SECONDS;
        let warning = (verdict == Ok(Stop::Waiting)).then(|| {
            format!(
                "it was waiting, not computing, and was stopped after {:.2} of its {most:.2} CPU seconds",
                tree.cpu_time().as_secs_f64()
            )
        });
        let result = match verdict {
            Ok(Stop::Interrupted) => Ok(None),
            _ if has_overrun => return None,
            Ok(_) => Ok(Some(Found { cpu_time: tree.cpu_time(), ..output.found })),
            Err(cause) => Err(cause + &last_words(&standard_error)),
        };
        Some(Ending { result, standard_error, warning })
    }

    fn start(&self) -> Result<Watch<'_>, String> {
        let words = self.program.arguments(&self.values);
        let directory = &self.program.site.directory;
        let is_path = words[0].contains(std::path::is_separator);
        let mut command =
            Command::new(if is_path { directory.join(&words[0]) } else { words[0].clone().into() });
        // Python would hold its lines back, and lose them when it is stopped.
        command.args(&words[1..]).current_dir(directory).env("PYTHONUNBUFFERED", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let last_resort = 2.0 * self.program.most_seconds(self.seconds) + PATIENCE_SECONDS;
        let (sender, printed) = mpsc::sync_channel(1);
        let started =
            ProcessTree::start(&mut command, last_resort.ceil() as u64).and_then(|mut tree| {
                forward(tree.leader.stdout.take(), Printed::Output, sender.clone())?;
                forward(tree.leader.stderr.take(), Printed::Error, sender).map(|()| tree)
            });
        let tree = started.map_err(|error| {
            format!(
                "`{}` cannot be started in {}: {error}\n  fix: name a program on the PATH, or one beside the study file as ./NAME, and give each argument as a word of its own",
                words[0],
                directory.display()
            )
        })?;
        let output = Output::new(self.instance, self.objectives, self.evaluations);
        Ok(Watch { tree, printed, output, standard_error: Vec::new() })
    }

    /// Ends what is left of the run, and says whether its output counts.
    fn judge(&self, watch: &mut Watch, stop: Result<Stop, String>) -> Result<Stop, String> {
        let status = watch.tree.end().map_err(|error| error.to_string())?;
        let drained = watch.drain(stop.is_ok());
        let most = self.program.most_seconds(self.seconds);
        let stop = stop?;
        match stop {
            Stop::Interrupted => return Ok(stop),
            Stop::ByItself if !status.success() => return Err(format!("it ended with {status}")),
            Stop::AtLimit | Stop::Waiting if self.seconds.is_none() => {
                return Err(format!(
                    "it had not ended after {most} s; make it keep the budget, or raise {}",
                    TIMEOUT_KEY
                ));
            }
            Stop::AtLimit | Stop::Waiting | Stop::OverBudget => drained?,
            // Its last line is whole, with or without a line break.
            Stop::ByItself => {
                drained.and_then(|()| watch.output.take(b"\n", watch.tree.cpu_time()))?
            }
        }
        if let Some(script) = self.program.changed_script() {
            return Err(format!("`{script}` has changed since the study began"));
        }
        let is_empty = watch.output.found.front.is_empty();
        if let Some(least) = watch.output.least_violation.filter(|_| is_empty) {
            return Err(format!("it printed no allowed sequence; the least violation is {least}"));
        }
        match (is_empty, stop) {
            (true, Stop::AtLimit | Stop::Waiting) => Err(format!(
                "it printed no sequence in its {most} s; flush each line, or raise {}",
                STARTUP_KEY
            )),
            (true, _) => Err("it printed no sequence".into()),
            (false, _) => Ok(stop),
        }
    }
}

impl Watch<'_> {
    fn until_stop(&mut self, most_seconds: f64, interrupt: &AtomicBool) -> Result<Stop, String> {
        let mut last_poll = Instant::now();
        let mut nap = POLL_INTERVAL / 32;
        let mut waited = Duration::ZERO;
        // A program that prints faster than we price is held up by us, which is not its own waiting.
        let mut is_held_up = false;
        loop {
            if self.output.is_over_budget {
                return Ok(Stop::OverBudget);
            }
            let received =
                self.printed.recv_timeout(POLL_INTERVAL.saturating_sub(last_poll.elapsed()));
            let is_closed = matches!(received, Err(RecvTimeoutError::Disconnected));
            if is_closed {
                // Closed pipes mostly mean that it is about to end.
                std::thread::sleep(nap);
                nap = POLL_INTERVAL.min(2 * nap);
            }
            is_held_up |=
                matches!(&received, Ok(Printed::Output(piece)) if piece.len() == PIECE_BYTES);
            let mut stop = None;
            let interval = last_poll.elapsed();
            if is_closed || interval >= POLL_INTERVAL {
                last_poll = Instant::now();
                let is_running = self.tree.refresh();
                if !std::mem::take(&mut is_held_up) && self.tree.is_idle() {
                    waited += interval.min(LONGEST_GAP);
                }
                stop = match is_running {
                    _ if interrupt.load(Ordering::Relaxed) => Some(Stop::Interrupted),
                    true => limit_reached(self.tree.cpu_time(), waited, most_seconds),
                    false => Some(Stop::ByItself),
                };
            }
            // This follows the reading, so that a line from during a pause is not dated before it.
            if let Ok(printed) = received {
                self.take(printed)?;
            }
            if let Some(stop) = stop {
                return Ok(stop);
            }
        }
    }

    fn take(&mut self, printed: Printed) -> Result<(), String> {
        match printed {
            Printed::Output(bytes) => return self.output.take(&bytes, self.tree.cpu_time()),
            Printed::Error(bytes) => self.standard_error.extend(bytes),
        }
        self.standard_error.drain(..self.standard_error.len().saturating_sub(KEPT_BYTES));
        Ok(())
    }

    /// Takes what is still in the pipes; of standard output, only while it is sound.
    fn drain(&mut self, is_sound: bool) -> Result<(), String> {
        const MOST_PIECES: usize = 1000;
        let mut result = Ok(());
        // Many short waits, since a pause of ours would use up one long one.
        let mut silent_intervals = 0;
        for _ in 0..MOST_PIECES {
            match self.printed.recv_timeout(POLL_INTERVAL) {
                Ok(Printed::Output(_)) if !is_sound || result.is_err() => {}
                Ok(printed) => result = result.and(self.take(printed)),
                Err(RecvTimeoutError::Timeout) if silent_intervals < MOST_SILENT_INTERVALS => {
                    silent_intervals += 1
                }
                Err(_) => break,
            }
        }
        result
    }
}

fn limit_reached(cpu_time: Duration, waited: Duration, most_seconds: f64) -> Option<Stop> {
    let [used, spent] = [cpu_time, cpu_time + waited].map(|time| time.as_secs_f64());
    if used >= most_seconds {
        return Some(Stop::AtLimit);
    }
    (spent > most_seconds + PATIENCE_SECONDS && used < LEAST_BUSY_SHARE * spent)
        .then_some(Stop::Waiting)
}

fn last_words(standard_error: &[u8]) -> String {
    let text = String::from_utf8_lossy(standard_error);
    let lines = text.lines().filter(|line| !line.trim().is_empty()).tail(SHOWN_LINES);
    let shown = lines.map(|line| format!("\n    {line:.SHOWN_CHARACTERS$}")).join("");
    if shown.is_empty() { shown } else { format!("\n  its standard error ends:{shown}") }
}
