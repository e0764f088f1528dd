//! The text of an LP file, as CPLEX, Gurobi, HiGHS and SCIP read it.

use std::fmt::Write;

use indexmap::IndexSet;

/// CPLEX takes no line over 560 bytes, and some readers none over 255 characters.
const TERMS_PER_LINE: usize = 5;
const COMMENT_BYTES_PER_LINE: usize = 250;
/// A number with more digits is written with an exponent.
const LONGEST_NUMBER: usize = 24;

/// A coefficient, and a variable's name.
pub(super) type Term = (f64, String);

#[derive(Default)]
pub(super) struct Writer {
    constraints: String,
    count: usize,
    binaries: IndexSet<String>,
    /// The largest size of a coefficient on a binary variable.
    pub(super) big_m: f64,
}

fn number(value: f64) -> String {
    Some(value.to_string())
        .filter(|plain| plain.len() <= LONGEST_NUMBER)
        .unwrap_or_else(|| format!("{value:e}"))
}

/// A comment on as many lines as it needs, broken at a space where there is one.
fn comment_lines(mut text: &str) -> String {
    let mut lines = String::new();
    while text.len() > COMMENT_BYTES_PER_LINE {
        let fitting = (0..=COMMENT_BYTES_PER_LINE).rfind(|&end| text.is_char_boundary(end));
        let line = &text[..fitting.unwrap_or(0)];
        let (line, rest) = text.split_at(line.rfind(' ').map_or(line.len(), |space| space + 1));
        _ = writeln!(lines, "\\ {line}");
        text = rest;
    }
    format!("{lines}\\ {text}\n")
}

impl Writer {
    /// Declares a variable that is 0 or 1, once or again. All others are real, from 0 up.
    pub(super) fn binary(&mut self, name: String) -> String {
        self.binaries.insert(name.clone());
        name
    }

    /// No variable may be in two terms, and one must have a coefficient other than 0.
    pub(super) fn constrain(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        relation: &str,
        bound: f64,
    ) {
        self.count += 1;
        let text = &mut self.constraints;
        _ = write!(text, " r{}:", self.count);
        for (index, (coefficient, name)) in
            terms.into_iter().filter(|term| term.0 != 0.0).enumerate()
        {
            if index > 0 && index % TERMS_PER_LINE == 0 {
                text.push_str("\n   ");
            }
            if coefficient.abs() > self.big_m && self.binaries.contains(&name) {
                self.big_m = coefficient.abs();
            }
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            _ = match coefficient.abs() {
                1.0 => write!(text, " {sign} {name}"),
                size => write!(text, " {sign} {} {name}", number(size)),
            };
        }
        _ = writeln!(text, " {relation} {}", number(bound + 0.0));
    }

    pub(super) fn finish(self, comments: &[String], minimised: &str) -> String {
        let comments: String = comments.iter().map(|line| comment_lines(line)).collect();
        let binaries: String = self
            .binaries
            .into_iter()
            .collect::<Vec<_>>()
            .chunks(TERMS_PER_LINE)
            .map(|names| format!(" {}\n", names.join(" ")))
            .collect();
        let binaries = if binaries.is_empty() { binaries } else { format!("Binaries\n{binaries}") };
        format!(
            "{comments}Minimize\n objective: {minimised}\nSubject To\n{}{binaries}End\n",
            self.constraints
        )
    }
}
