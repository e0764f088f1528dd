//! The text of an LP file, as CPLEX, Gurobi, HiGHS and SCIP read it.

use std::fmt::Write;

/// Some readers take no line over 255 characters.
const TERMS_PER_LINE: usize = 5;

/// A coefficient, and a variable's name.
pub(super) type Term = (f64, String);

#[derive(Default)]
pub(super) struct Writer {
    constraints: String,
    count: usize,
    binaries: Vec<String>,
}

impl Writer {
    /// Declares a variable that is 0 or 1. All others are real, from 0 up.
    pub(super) fn binary(&mut self, name: String) -> String {
        self.binaries.push(name.clone());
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
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            _ = match coefficient.abs() {
                1.0 => write!(text, " {sign} {name}"),
                size => write!(text, " {sign} {size} {name}"),
            };
        }
        _ = writeln!(text, " {relation} {}", bound + 0.0);
    }

    pub(super) fn finish(self, comments: &[String], minimised: &str) -> String {
        let comments: String = comments.iter().map(|line| format!("\\ {line:.200}\n")).collect();
        let binaries: String = self
            .binaries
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
