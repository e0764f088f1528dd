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

/// The front of all that a program printed.
pub(crate) struct Found {
    pub(crate) front: Archive<Sequence>,
    /// The front's values by CPU time, one point after another.
    pub(crate) trace: Vec<(Duration, Vec<i64>)>,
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
    pub(super) found: Found,
    /// Of the sequences that miss deadlines or pins, in the user's units.
    pub(super) least_violation: Option<f64>,
}

impl<'a> Output<'a> {
    pub(super) fn new(instance: &'a Instance, objectives: &'a [Objective]) -> Self {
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
            least_violation: None,
            found: Found {
                front: Archive::new(objectives.len()),
                trace: Vec::new(),
                cpu_time: Duration::ZERO,
            },
        }
    }

    /// Takes what came when the program had used so much CPU time.
    pub(super) fn take(&mut self, bytes: &[u8], cpu_time: Duration) -> Result<(), String> {
        self.bytes += bytes.len();
        let mut has_gained = false;
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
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

    /// Returns whether the front has gained.
    fn end_line(&mut self) -> Result<bool, String> {
        self.lines += 1;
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
        if cpu_time < self.moment_ends {
            self.found.trace.pop();
        } else {
            self.moment_ends = cpu_time.mul_f64(TRACE_RATIO);
        }
        let values = self.found.front.iter().flat_map(|member| member.0).copied().collect();
        self.found.trace.push((cpu_time, values));
    }

    fn excerpt(&self) -> String {
        let text = String::from_utf8_lossy(self.line.trim_ascii());
        let shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
        format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
    }
}
