//! What a program prints: a sequence on each line, which we price ourselves.

use std::time::Duration;

use paretolab_archive::Archive;
use paretolab_formats::sequence;
use paretolab_problems::{Instance, Objective, Sequence};

/// More output counts as endless.
const MOST_LINES: usize = 1_000_000;
const MOST_BYTES: usize = 1 << 30;
/// What a line may hold beyond twice the longest sequence.
const SPARE_BYTES: usize = 1 << 16;
/// From one moment of the progress curve to the next.
const TRACE_RATIO: f64 = 1.25;
const SHOWN_CHARACTERS: usize = 80;
/// A line may begin with this and the evaluations that the program has made by then.
const COUNT_KEY: &str = "evaluations=";

/// The front of all that a program printed.
pub(crate) struct Found {
    pub(crate) front: Archive<Sequence>,
    /// The front's values by stated count and CPU time, one point after another.
    pub(crate) trace: Vec<(Option<u64>, Duration, Vec<i64>)>,
    /// The last count that it stated, and at most the budget.
    pub(crate) evaluations: Option<u64>,
    pub(crate) cpu_time: Duration,
}

pub(super) struct Output<'a> {
    instance: &'a Instance,
    objectives: &'a [Objective],
    longest_line: usize,
    /// The line that has yet to end, and the one before it.
    line: Vec<u8>,
    previous: Vec<u8>,
    lines: usize,
    bytes: usize,
    /// Until then, gains count towards the trace's last moment.
    moment_ends: Duration,
    /// The same, for a program that states its count.
    moment_ends_at_count: u64,
    most_evaluations: Option<u64>,
    /// Whether it has stated a count beyond the budget, from which on nothing counts.
    pub(super) is_over_budget: bool,
    pub(super) found: Found,
    /// Of the sequences that miss deadlines or pins, in the user's units.
    pub(super) least_violation: Option<f64>,
}

impl<'a> Output<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        objectives: &'a [Objective],
        most_evaluations: Option<u64>,
    ) -> Self {
        let job = instance.jobs().iter().map(|job| job.name.len()).max().unwrap_or(0);
        let machine = instance.machines().iter().map(String::len).max().unwrap_or(0);
        let step = job + machine + r#"""@"" "#.len();
        Self {
            instance,
            objectives,
            longest_line: 2 * step * instance.operation_count() + SPARE_BYTES,
            line: Vec::new(),
            previous: Vec::new(),
            lines: 0,
            bytes: 0,
            moment_ends: Duration::ZERO,
            moment_ends_at_count: 0,
            most_evaluations,
            is_over_budget: false,
            least_violation: None,
            found: Found {
                front: Archive::new(objectives.len()),
                trace: Vec::new(),
                evaluations: None,
                cpu_time: Duration::ZERO,
            },
        }
    }

    /// Takes what came when the program had used so much CPU time.
    pub(super) fn take(&mut self, bytes: &[u8], cpu_time: Duration) -> Result<(), String> {
        self.bytes += bytes.len();
        let mut has_gained = false;
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            if self.is_over_budget {
                break;
            }
            self.line.extend_from_slice(piece);
            if self.line.len() > self.longest_line {
                return Err(format!(
                    "line {} of its output is endless: {}",
                    self.lines + 1,
                    self.excerpt()
                ));
            }
            if piece.ends_with(b"\n") {
                has_gained |= self.end_line()?;
                // Lines that come together have one time, but each its own count.
                if self.found.evaluations.is_some() && std::mem::take(&mut has_gained) {
                    self.note_moment(cpu_time);
                }
            }
        }
        if has_gained {
            self.note_moment(cpu_time);
        }
        if self.lines > MOST_LINES || self.bytes > MOST_BYTES {
            return Err(format!(
                "its output is endless: it passed {MOST_LINES} lines or {} GiB at line {}; print a sequence only when it joins your front",
                MOST_BYTES >> 30,
                self.lines
            ));
        }
        Ok(())
    }

    /// Takes the count off the line, if it has one.
    fn take_count(&mut self) -> Result<(), String> {
        let line = self.line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.line).trim_ascii();
        let fault = |what: &str| {
            format!(
                "line {} of its output {what}: {}\n  fix: begin every line or none with the evaluations made so far, as in {COUNT_KEY}1200 3 1 2",
                self.lines,
                self.excerpt()
            )
        };
        let Some(rest) = line.strip_prefix(COUNT_KEY.as_bytes()) else {
            let lacks_count = self.found.evaluations.is_some() && !line.is_empty();
            return if lacks_count { Err(fault("states no count")) } else { Ok(()) };
        };
        let (count, sequence) =
            rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        let count: u64 =
            String::from_utf8_lossy(count).parse().map_err(|_| fault("has no whole count"))?;
        match self.found.evaluations {
            Some(before) if count < before => return Err(fault("has a count that falls")),
            None if !self.found.front.is_empty() => return Err(fault("is the first with a count")),
            _ => {}
        }
        let most = self.most_evaluations.unwrap_or(u64::MAX);
        self.line = if count > most { Vec::new() } else { sequence.to_vec() };
        self.is_over_budget = count > most;
        self.found.evaluations = Some(count.min(most));
        Ok(())
    }

    /// Returns whether the front has gained.
    fn end_line(&mut self) -> Result<bool, String> {
        self.lines += 1;
        self.take_count()?;
        let mut has_gained = false;
        if self.line != self.previous && !self.line.trim_ascii().is_empty() {
            let text = String::from_utf8_lossy(&self.line);
            let priced = sequence::read(self.instance, text.trim_start_matches('\u{feff}'))
                .and_then(|sequence| {
                    let violation =
                        self.instance.is_constrained().then(|| self.instance.violation(&sequence));
                    Ok((
                        self.instance.values(self.objectives, &sequence)?,
                        violation.transpose()?,
                        sequence,
                    ))
                });
            let (values, violation, sequence) = priced.map_err(|error| {
                format!(
                    "line {} of its output is no sequence: {}\n  {}\n  fix: {}; print all else to standard error",
                    self.lines,
                    self.excerpt(),
                    error.cause,
                    error.fix
                )
            })?;
            match violation.filter(|&time| time > 0).map(|time| self.instance.units().time(time)) {
                Some(time) => {
                    self.least_violation = Some(time.min(self.least_violation.unwrap_or(time)))
                }
                None => has_gained = self.found.front.offer(&values, sequence),
            }
        }
        std::mem::swap(&mut self.line, &mut self.previous);
        self.line.clear();
        Ok(has_gained)
    }

    fn note_moment(&mut self, cpu_time: Duration) {
        let count = self.found.evaluations;
        if count.map_or(cpu_time < self.moment_ends, |count| count < self.moment_ends_at_count) {
            self.found.trace.pop();
        } else {
            self.moment_ends = cpu_time.mul_f64(TRACE_RATIO);
            self.moment_ends_at_count = (count.unwrap_or(0) as f64 * TRACE_RATIO).ceil() as u64;
        }
        let values = self.found.front.iter().flat_map(|member| member.0).copied().collect();
        self.found.trace.push((count, cpu_time, values));
    }

    fn excerpt(&self) -> String {
        let text = String::from_utf8_lossy(self.line.trim_ascii());
        let shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
        format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
    }
}
