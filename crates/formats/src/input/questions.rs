//! What a table leaves open. All of it is asked at once, so that one more command is enough.

use itertools::Itertools;

use crate::Error;
use crate::error::excerpt;

/// More questions than this are counted, and not shown.
const SHOWN: usize = 20;
/// The values of a column that a question quotes.
const SAMPLES: usize = 3;

/// An open question, with the flag that gives each likely answer.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Question {
    /// What is open.
    pub text: String,
    /// Flags as a shell takes them, each with what it means.
    pub answers: Vec<(String, String)>,
}

impl Question {
    pub(crate) fn new(text: String) -> Self {
        Self { text, answers: Vec::new() }
    }

    /// Adds an answer. `meaning` completes "if…".
    pub(crate) fn or(mut self, flag: impl Into<String>, meaning: &str) -> Self {
        self.answers.push((flag.into(), meaning.into()));
        self
    }

    /// The question with its answers, a line for each.
    pub(crate) fn text(&self) -> String {
        self.lines().trim_start_matches(['\n', ' ', '-']).into()
    }

    fn lines(&self) -> String {
        let width = self.answers.iter().map(|answer| answer.0.chars().count()).max().unwrap_or(0);
        let answer =
            |(flag, meaning): &(String, String)| format!("\n      {flag:width$}  if {meaning}");
        format!("\n  - {}{}", self.text, self.answers.iter().map(answer).join(""))
    }
}

/// Refuses a table about which there are questions.
pub(crate) fn ask(questions: &[Question]) -> Result<(), Error> {
    let count = match questions.len() {
        0 => return Ok(()),
        1 => "a question".into(),
        count => format!("{count} questions"),
    };
    let mut lines = questions.iter().take(SHOWN).map(Question::lines).join("");
    if questions.len() > SHOWN {
        lines += &format!("\n  - and {} more", questions.len() - SHOWN);
    }
    let error = Error::new(
        format!("it can be read in more than one way, which leaves {count}:{lines}"),
        "run the command again with a flag for each question",
    );
    Err(Error { questions: questions.into(), ..error })
}

/// `--column HEADING=ROLE`, ready to paste into a shell.
pub(crate) fn column_flag(heading: &str, role: &str) -> String {
    let word = format!("{heading}={role}");
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "=_-.+/".contains(c));
    match (is_plain, word.starts_with('-')) {
        (true, false) => format!("--column {word}"),
        (_, is_like_flag) => {
            let separator = if is_like_flag { '=' } else { ' ' };
            format!("--column{separator}'{}'", word.replace('\'', r"'\''"))
        }
    }
}

/// The first few different values of a column.
pub(crate) fn samples<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    let first = texts.filter(|text| !text.is_empty()).unique().take(SAMPLES + 1).collect_vec();
    let more = if first.len() > SAMPLES { "…" } else { "" };
    format!("{}{more}", first.into_iter().take(SAMPLES).map(excerpt).join(", "))
}
