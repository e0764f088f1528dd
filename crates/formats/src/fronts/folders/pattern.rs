//! Patterns such as `{algorithm}/{instance}_{run}.txt`.

use std::path::Path;

use itertools::Itertools;

use super::Label;
use crate::Error;

const FIELDS: [&str; 3] = ["{instance}", "{algorithm}", "{run}"];
const RUN: usize = 2;
/// Each more multiplies the ways in which a name can match.
const MOST_WILDCARDS: usize = 2;

enum Part {
    Text(char),
    /// One of [`FIELDS`], or `*`.
    Field(Option<usize>),
}

/// What a path has for each of [`FIELDS`].
type Match<'a> = [Option<&'a str>; 3];

pub(super) struct Pattern {
    parts: Vec<Part>,
    /// The number of folders in it.
    pub(super) depth: usize,
}

impl Pattern {
    pub(super) fn new(text: &str) -> Result<Self, Error> {
        let refusal = |cause: &str| {
            Error::new(
                format!("the pattern `{text}` {cause}"),
                "use {algorithm}, {instance} and {run} at most once each, with text between them, as in '{algorithm}/{instance}_{run}.txt'",
            )
        };
        let mut parts = Vec::new();
        let mut rest = text.trim_start_matches("./");
        while let Some(first) = rest.chars().next() {
            let field = FIELDS.iter().position(|field| rest.starts_with(field));
            parts.push(match first {
                '{' | '}' if field.is_none() => return Err(refusal("has an unknown field")),
                '{' | '*' => Part::Field(field),
                _ => Part::Text(first),
            });
            rest = &rest[field.map_or(first.len_utf8(), |field| FIELDS[field].len())..];
        }
        let counts = FIELDS.map(|field| text.matches(field).count());
        let touch = parts
            .iter()
            .tuple_windows()
            .any(|pair| matches!(pair, (Part::Field(_), Part::Field(_))));
        match counts.iter().max() {
            Some(0) => Err(refusal("has no field")),
            Some(1) if !touch && text.matches('*').count() <= MOST_WILDCARDS => {
                let depth = parts.iter().filter(|part| matches!(part, Part::Text('/'))).count();
                Ok(Self { parts, depth })
            }
            _ => Err(refusal("can match a name in too many ways")),
        }
    }

    /// What the end of a path says, if it matches.
    pub(super) fn label(&self, whole_path: &Path) -> Result<Option<Label>, Error> {
        let names = whole_path.iter().map(|name| name.to_string_lossy()).collect_vec();
        let end = names[names.len().saturating_sub(self.depth + 1)..].join("/");
        let mut matches = Vec::new();
        all_matches(&self.parts, &end, Match::default(), &mut matches);
        // An instance's name often holds the separator, as in `tai20_5_3`, and a run's seldom does.
        let matches = matches.into_iter().unique().min_set_by_key(|found| found[RUN].map(str::len));
        match matches[..] {
            [] => Ok(None),
            [[instance, algorithm, run]] => Ok(Some(Label {
                instance: instance.map(String::from),
                algorithm: algorithm.map(String::from),
                run: run.unwrap_or_default().into(),
                is_one_run: false,
            })),
            [first, second, ..] => {
                let [first, second] =
                    [first, second].map(|found| found.iter().flatten().join(", "));
                Err(Error::new(
                    format!("the pattern can read its name as ({first}) or as ({second})"),
                    "put a separator between the fields that their values do not hold, or give each algorithm a folder",
                ))
            }
        }
    }
}

fn all_matches<'a>(
    parts: &[Part],
    text: &'a str,
    mut found: Match<'a>,
    matches: &mut Vec<Match<'a>>,
) {
    match parts.split_first() {
        None => matches.extend(text.is_empty().then_some(found)),
        Some((Part::Text(wanted), later)) => {
            if let Some(rest) = text.strip_prefix(*wanted) {
                all_matches(later, rest, found, matches);
            }
        }
        Some((Part::Field(field), later)) => {
            let longest = text.find('/').unwrap_or(text.len());
            for end in
                (usize::from(field.is_some())..=longest).filter(|&end| text.is_char_boundary(end))
            {
                if let Some(field) = field {
                    found[*field] = Some(&text[..end]);
                }
                all_matches(later, &text[end..], found, matches);
            }
        }
    }
}
