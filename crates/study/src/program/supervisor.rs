//! One run of a program, from its start to its budget.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use itertools::Itertools;
use paretolab_problems::{Instance, Objective};

use super::output::Output;
use super::process_tree::ProcessTree;
use super::{Found, Program, STARTUP_KEY, TIMEOUT_KEY};

/// How often the CPU time is read.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A program that waits is stopped too: so long past its time on the clock, if it ran for less than this share.
const PATIENCE_SECONDS: f64 = 2.0;
const LEAST_BUSY_SHARE: f64 = 0.1;
/// How long the pipes may stay silent and open after the end.
const DRAIN_TIME: Duration = Duration::from_millis(500);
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
    pub(crate) interrupt: &'a AtomicBool,
}

pub(crate) struct Ending {
    /// `None` if it was interrupted.
    pub(crate) result: Result<Option<Found>, String>,
    pub(crate) standard_error: Vec<u8>,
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
        let mut buffer = [0; 1 << 14];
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
        let mut watch = match self.start() {
            Ok(watch) => watch,
            Err(cause) => return Ending { result: Err(cause), standard_error: Vec::new() },
        };
        let stop = watch.until_stop(self.program.most_seconds(self.seconds), self.interrupt);
        let verdict = self.judge(&mut watch, stop);
        let Watch { tree, output, standard_error, .. } = watch;
        let result = match verdict {
            Ok(Stop::Interrupted) => Ok(None),
            Ok(_) => Ok(Some(Found { cpu_time: tree.cpu_time(), ..output.found })),
            Err(cause) => Err(cause + &last_words(&standard_error)),
        };
        Ending { result, standard_error }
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
        let output = Output::new(self.instance, self.objectives);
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
            Stop::AtLimit if self.seconds.is_none() => {
                return Err(format!(
                    "it had not ended after {most} s; make it keep the budget, or raise {}",
                    TIMEOUT_KEY
                ));
            }
            Stop::AtLimit => drained?,
            // Its last line is whole, with or without a line break.
            Stop::ByItself => {
                drained.and_then(|()| watch.output.take(b"\n", watch.tree.cpu_time()))?
            }
        }
        if let Some(script) = self.program.changed_script() {
            return Err(format!("`{script}` has changed since the study began"));
        }
        match (watch.output.found.front.is_empty(), stop) {
            (true, Stop::AtLimit) => Err(format!(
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
        loop {
            let received =
                self.printed.recv_timeout(POLL_INTERVAL.saturating_sub(last_poll.elapsed()));
            match received {
                Ok(printed) => self.take(printed)?,
                Err(RecvTimeoutError::Timeout) => {}
                // Closed pipes mostly mean that it is about to end.
                Err(RecvTimeoutError::Disconnected) => {
                    std::thread::sleep(nap);
                    nap = POLL_INTERVAL.min(2 * nap);
                    last_poll -= POLL_INTERVAL;
                }
            }
            if last_poll.elapsed() < POLL_INTERVAL {
                continue;
            }
            last_poll = Instant::now();
            let is_running = self.tree.refresh();
            let [used, age] =
                [self.tree.cpu_time(), self.tree.age()].map(|time| time.as_secs_f64());
            let is_waiting = age > most_seconds + PATIENCE_SECONDS && used < LEAST_BUSY_SHARE * age;
            if interrupt.load(Ordering::Relaxed) {
                return Ok(Stop::Interrupted);
            } else if !is_running {
                return Ok(Stop::ByItself);
            } else if used >= most_seconds || is_waiting {
                return Ok(Stop::AtLimit);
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
        for _ in 0..MOST_PIECES {
            match self.printed.recv_timeout(DRAIN_TIME) {
                Ok(Printed::Output(_)) if !is_sound || result.is_err() => {}
                Ok(printed) => result = result.and(self.take(printed)),
                Err(_) => break,
            }
        }
        result
    }
}

fn last_words(standard_error: &[u8]) -> String {
    let text = String::from_utf8_lossy(standard_error);
    let lines = text.lines().filter(|line| !line.trim().is_empty()).tail(SHOWN_LINES);
    let shown = lines.map(|line| format!("\n    {line:.SHOWN_CHARACTERS$}")).join("");
    if shown.is_empty() { shown } else { format!("\n  its standard error ends:{shown}") }
}
