//! The user's options for `sbatch`, dealt out to the job array and the report job.

use paretolab_formats::Error;

/// The options that concern us: the long name, the length of its shortest unambiguous abbreviation,
/// the short name, and whether it takes a value.
const KNOWN: [(&str, usize, Option<char>, bool); 9] = [
    ("array", 2, Some('a'), true),
    ("time", 4, Some('t'), true),
    ("output", 2, Some('o'), true),
    ("error", 2, Some('e'), true),
    ("chdir", 2, Some('D'), true),
    ("quiet", 2, Some('Q'), false),
    ("wait", 4, Some('W'), false),
    ("test-only", 2, None, false),
    ("wrap", 2, None, true),
];
/// Short options with no value, which another may follow in the same word.
const SHORT_FLAGS: &str = "HOQWsv";

#[derive(Debug, Default, PartialEq)]
pub(super) struct Options {
    pub(super) for_array: Vec<String>,
    pub(super) for_report: Vec<String>,
    pub(super) has_time: bool,
    pub(super) has_output: bool,
    pub(super) has_chdir: bool,
    /// Whether a log's path counts from the jobs' working folder.
    pub(super) has_relative_log: bool,
}

/// `-HQa1-4` as `-H`, `-Q` and `-a1-4`.
fn single_options(word: &str) -> Vec<String> {
    let Some(letters) = word.strip_prefix('-').filter(|rest| !rest.is_empty()) else {
        return vec![word.into()];
    };
    let rest = letters.trim_start_matches(|c| SHORT_FLAGS.contains(c));
    let flags = letters[..letters.len() - rest.len()].chars().map(|flag| format!("-{flag}"));
    flags.chain((!rest.is_empty()).then(|| format!("-{rest}"))).collect()
}

/// The long name of a known option, whether it takes a value, and the value within the word.
fn recognise(word: &str) -> Option<(&'static str, bool, Option<&str>)> {
    KNOWN.iter().find_map(|&(name, shortest, short, takes_value)| {
        let value = if let Some(long) = word.strip_prefix("--") {
            let (given, value) =
                long.split_once('=').map_or((long, None), |parts| (parts.0, Some(parts.1)));
            (given.len() >= shortest && name.starts_with(given)).then_some(value)?
        } else {
            Some(word.strip_prefix('-')?.strip_prefix(short?)?).filter(|rest| !rest.is_empty())
        };
        Some((name, takes_value, value))
    })
}

/// The array's indices, which name shards. `%2` alone throttles all of them.
fn indices(value: &str, shards: usize) -> Result<String, Error> {
    if value.starts_with('%') {
        return Ok(format!("1-{shards}{value}"));
    }
    let ranges = value.split('%').next().unwrap_or_default().split(',');
    let mut ends = ranges.flat_map(|range| range.split(':').next().unwrap_or_default().split('-'));
    if ends.all(|end| end.parse().is_ok_and(|index: usize| (1..=shards).contains(&index))) {
        return Ok(value.into());
    }
    Err(Error::new(
        format!("--array={value} names other tasks than the shards 1 to {shards}"),
        format!("leave it out, or limit the tasks at a time with --array=1-{shards}%2"),
    ))
}

impl Options {
    pub(super) fn new(given: &[String], shards: usize) -> Result<Self, Error> {
        let mut options = Self::default();
        let mut words = given.iter().flat_map(|word| single_options(word));
        while let Some(word) = words.next() {
            let Some((name, takes_value, value)) = recognise(&word) else {
                options.for_both(word);
                continue;
            };
            let value = value
                .map(String::from)
                .or_else(|| takes_value.then(|| words.next())?)
                .unwrap_or_default();
            match name {
                "array" => options.for_array.push(format!("--array={}", indices(&value, shards)?)),
                // It would hide the jobs' ids.
                "quiet" => {}
                // The report job ends last, and must be submitted before the array has ended.
                "wait" => options.for_report.push("--wait".into()),
                "test-only" | "wrap" => {
                    return Err(Error::new(
                        format!("with --{name}, sbatch would not run the study"),
                        "leave it out; --dry-run before the -- shows what would be submitted",
                    ));
                }
                _ => {
                    options.has_time |= name == "time";
                    options.has_output |= name == "output";
                    options.has_chdir |= name == "chdir";
                    options.has_relative_log |=
                        matches!(name, "output" | "error") && !value.starts_with('/');
                    options.for_both(format!("--{name}={value}"));
                }
            }
        }
        Ok(options)
    }

    fn for_both(&mut self, word: String) {
        self.for_array.push(word.clone());
        self.for_report.push(word);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dealt(line: &str) -> Result<[String; 2], Error> {
        let words: Vec<String> = line.split(' ').map(String::from).collect();
        Options::new(&words, 4)
            .map(|options| [options.for_array.join(" "), options.for_report.join(" ")])
    }

    #[test]
    fn only_the_array_is_an_array_in_any_spelling() {
        for line in
            ["--array=1-4%2", "--array 1-4%2", "--arr=%2", "-a 1-4%2", "-Qa1-4%2", "--quiet -a%2"]
        {
            assert_eq!(
                dealt(&format!("{line} -p long")).unwrap(),
                ["--array=1-4%2 -p long", "-p long"]
            );
        }
    }

    #[test]
    fn only_the_report_job_is_waited_for() {
        assert_eq!(
            dealt("-HW --wait-all-nodes=1").unwrap(),
            ["-H --wait-all-nodes=1", "-H --wait --wait-all-nodes=1"]
        );
    }

    #[test]
    fn tasks_that_are_no_shards_are_refused() {
        assert!(["--array=0-3", "-a 1,5", "--test-only"].iter().all(|line| dealt(line).is_err()));
    }
}
