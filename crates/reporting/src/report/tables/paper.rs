//! The table that papers print: instances × algorithms, marked against a control.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use super::digits::scientific;
use crate::analysis::Analysis;
use crate::statistics::{ALPHA, deviation, holm, mean};
use crate::verdict::{Average, Contest, Trial};
use crate::{Marks, Scores};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Mark {
    word: &'static str,
    sign: &'static str,
}

const BETTER: Mark = Mark { word: "better", sign: "+" };
const WORSE: Mark = Mark { word: "worse", sign: "−" };
const LEVEL: Mark = Mark { word: "level", sign: "≈" };
const MARKS: [Mark; 3] = [BETTER, WORSE, LEVEL];

/// What the last row is called.
pub(crate) const COUNTS_OF_MARKS: &str = "+ / − / ≈";

/// One algorithm on one instance.
#[derive(Clone)]
struct Entry {
    /// None if no run has a value.
    mean: Option<f64>,
    /// How many runs failed.
    failed: usize,
    /// None for a single run.
    deviation: Option<f64>,
    is_best: bool,
    /// Against the control, with its p.
    mark: Option<(Mark, f64)>,
}

impl Entry {
    fn text(&self) -> Cell {
        let mut parts = Vec::from_iter(self.mean.map(|mean| scientific(mean, 4)));
        parts.extend(self.deviation.map(|value| format!("({})", scientific(value, 3))));
        parts.extend((self.failed > 0).then(|| format!("({} failed)", self.failed)));
        parts.extend(self.mark.map(|(mark, _)| mark.sign.into()));
        Cell::from(parts.join(" ")).strong_if(self.is_best)
    }

    fn fields(&self) -> [Cell; 4] {
        [
            self.mean.map(Cell::from).unwrap_or_default(),
            self.deviation.map(Cell::from).unwrap_or_default(),
            self.mark.map(|(mark, _)| mark.word.into()).unwrap_or_default(),
            self.mark.map(|(_, p)| p.into()).unwrap_or_default(),
        ]
    }
}

/// The runs of some of the algorithms.
fn among(contest: &Contest, algorithms: &[usize]) -> Contest {
    Contest {
        samples: algorithms.iter().map(|&own| contest.samples[own].clone()).collect(),
        has_failed: algorithms.iter().map(|&own| contest.has_failed[own]).collect(),
    }
}

/// Each algorithm's mark and p against the control, which has none. `of_all` is the contest's trial.
fn marks(
    contest: &Contest,
    of_all: &Trial,
    control: usize,
    test: Marks,
) -> Vec<Option<(Mark, f64)>> {
    let others = (0..contest.samples.len()).filter(|&own| own != control);
    let duel = |own: usize| match test {
        Marks::RankSum => Trial::of_runs(&among(contest, &[own, control])).duel(0, 1),
        Marks::Dunn => of_all.duel(own, control),
    };
    let duels = others.map(duel).collect_vec();
    let mut p = duels.iter().map(|duel| duel.p).collect_vec();
    if test == Marks::RankSum {
        p = holm(&p);
    }
    let mark = |is_ahead: bool, p: f64| match is_ahead {
        _ if p >= ALPHA => LEVEL,
        true => BETTER,
        false => WORSE,
    };
    let mut marks =
        duels.iter().zip(p).map(|(duel, p)| Some((mark(duel.is_ahead, p), p))).collect_vec();
    marks.insert(control, None);
    marks
}

/// Each algorithm's entry, if it has runs on the instance.
fn entries(
    scores: &Scores,
    analysis: &Analysis,
    instance: usize,
    control: Option<usize>,
    test: Marks,
) -> Vec<Option<Entry>> {
    let all = &analysis.runs[instance];
    let present = all.samples.iter().positions(|own| !own.is_empty()).collect_vec();
    let contest = among(all, &present);
    let trial = Trial::of_runs(&contest);
    let marks = match present.iter().position(|&algorithm| Some(algorithm) == control) {
        Some(control) => marks(&contest, &trial, control, test),
        None => vec![None; present.len()],
    };
    let means = contest.samples.iter().map(|runs| Average::of(runs)).collect_vec();
    let is_marked_worse = |own: usize| marks[own].is_some_and(|(mark, _)| mark == WORSE);
    let unbeaten = (0..present.len()).filter(|&own| !trial.is_beaten(own) && !is_marked_worse(own));
    let best = unbeaten.min_set_by(|&a, &b| means[a].minus(means[b]).total_cmp(&0.0));
    let mut entries = vec![None; all.samples.len()];
    for (own, &algorithm) in present.iter().enumerate() {
        let values = analysis.values(instance, algorithm);
        let (index, _) = analysis.algorithms[algorithm];
        entries[algorithm] = Some(Entry {
            deviation: (values.len() > 1).then(|| deviation(&values)),
            mean: (!values.is_empty()).then(|| mean(values)),
            failed: scores.instances[instance].algorithms[index].failed().count(),
            is_best: best.len() < present.len() && best.contains(&own),
            mark: marks[own],
        });
    }
    entries
}

pub(crate) struct PaperTable<'a> {
    /// Each column's algorithm and label.
    columns: Vec<(usize, &'a str)>,
    rows: Vec<(&'a str, Vec<Option<Entry>>)>,
}

impl<'a> PaperTable<'a> {
    pub(crate) fn new(
        scores: &'a Scores,
        analysis: &Analysis<'a>,
        order: &[usize],
        control: Option<usize>,
        test: Marks,
    ) -> Self {
        let names = scores.instances.iter().map(|instance| instance.name.as_str()).enumerate();
        Self {
            columns: order
                .iter()
                .map(|&algorithm| (algorithm, analysis.label(algorithm)))
                .collect(),
            rows: names
                .map(|(index, name)| (name, entries(scores, analysis, index, control, test)))
                .collect(),
        }
    }

    /// How often an algorithm has each of `MARKS`, if it has any.
    fn counts(&self, algorithm: usize) -> Option<[usize; 3]> {
        let marks =
            self.rows.iter().filter_map(|row| row.1[algorithm].as_ref()?.mark).collect_vec();
        let count = |mark: Mark| marks.iter().filter(|own| own.0 == mark).count();
        (!marks.is_empty()).then(|| MARKS.map(count))
    }

    /// For people: a column for each algorithm.
    pub(crate) fn printed(&self) -> Table {
        let mut table =
            Table::new(["Instance"].into_iter().chain(self.columns.iter().map(|own| own.1)));
        for (name, entries) in &self.rows {
            let cells = self.columns.iter().map(|own| entries[own.0].as_ref().map(Entry::text));
            table.push([(*name).into()].into_iter().chain(cells.map(Option::unwrap_or_default)));
        }
        let foot = |own: &(usize, &str)| self.counts(own.0).iter().flatten().join(" / ").into();
        if self.columns.iter().any(|own| self.counts(own.0).is_some()) {
            table.push([COUNTS_OF_MARKS.into()].into_iter().chain(self.columns.iter().map(foot)));
        }
        table
    }

    /// For programs: a column for each number.
    pub(crate) fn fields(&self) -> Table {
        let names = self.columns.iter().flat_map(|(_, label)| {
            ["mean", "deviation", "mark", "p"].map(|field| format!("{label} {field}"))
        });
        let mut table = Table::new(["instance".into()].into_iter().chain(names));
        for (name, entries) in &self.rows {
            let cells = self.columns.iter().map(|own| entries[own.0].as_ref().map(Entry::fields));
            table.push(
                [(*name).into()].into_iter().chain(cells.flat_map(Option::unwrap_or_default)),
            );
        }
        for (index, mark) in MARKS.into_iter().enumerate() {
            let cells = self.columns.iter().flat_map(|own| {
                let count = self.counts(own.0).map(|counts| counts[index].into());
                [None, None, count, None].map(Option::unwrap_or_default)
            });
            table.push([mark.word.into()].into_iter().chain(cells));
        }
        table
    }
}
