//! The table that papers print: instances × algorithms, marked against a control.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};

use crate::Scores;
use crate::analysis::Analysis;
use crate::statistics::{deviation, mean};
use crate::verdict::Trial;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Mark {
    word: &'static str,
    sign: &'static str,
}

const BETTER: Mark = Mark { word: "better", sign: "+" };
const WORSE: Mark = Mark { word: "worse", sign: "−" };
const LEVEL: Mark = Mark { word: "level", sign: "≈" };
const MARKS: [Mark; 3] = [BETTER, WORSE, LEVEL];

/// One algorithm on one instance.
#[derive(Clone)]
struct Entry {
    mean: f64,
    /// None for a single run.
    deviation: Option<f64>,
    is_best: bool,
    /// Against the control, with its p.
    mark: Option<(Mark, f64)>,
}

impl Entry {
    fn text(&self) -> Cell {
        let mut parts = vec![Cell::rounded(self.mean, 4).text];
        parts.extend(self.deviation.map(|value| format!("± {}", Cell::rounded(value, 2).text)));
        parts.extend(self.mark.map(|(mark, _)| mark.sign.into()));
        Cell::from(parts.join(" ")).strong_if(self.is_best)
    }

    fn fields(&self) -> [Cell; 4] {
        [
            self.mean.into(),
            self.deviation.map(Cell::from).unwrap_or_default(),
            self.mark.map(|(mark, _)| mark.word.into()).unwrap_or_default(),
            self.mark.map(|(_, p)| p.into()).unwrap_or_default(),
        ]
    }
}

/// Each algorithm's entry, if it has runs on the instance.
fn entries(analysis: &Analysis, instance: usize, control: Option<usize>) -> Vec<Option<Entry>> {
    let runs = &analysis.runs[instance];
    let present = runs.iter().positions(|own| !own.is_empty()).collect_vec();
    let samples = present.iter().map(|&algorithm| runs[algorithm].clone()).collect_vec();
    let trial = Trial::of_runs(&samples);
    let means = samples.into_iter().map(mean).collect_vec();
    let unbeaten = (0..present.len()).filter(|&own| !trial.is_beaten(own));
    let best = unbeaten.min_set_by(|&a, &b| means[a].total_cmp(&means[b]));
    let control = present.iter().position(|&algorithm| Some(algorithm) == control);
    let mark = |own: usize, control: usize| match own {
        _ if trial.beats(own, control) => BETTER,
        _ if trial.beats(control, own) => WORSE,
        _ => LEVEL,
    };
    let mut entries = vec![None; runs.len()];
    for (own, &algorithm) in present.iter().enumerate() {
        let values = analysis.values(instance, algorithm);
        let rival = control.filter(|&control| control != own);
        entries[algorithm] = Some(Entry {
            deviation: (values.len() > 1).then(|| deviation(&values)),
            mean: mean(values),
            is_best: best.len() < present.len() && best.contains(&own),
            mark: rival.map(|control| (mark(own, control), trial.duel(own, control).p)),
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
    ) -> Self {
        let names = scores.instances.iter().map(|instance| instance.name.as_str()).enumerate();
        Self {
            columns: order
                .iter()
                .map(|&algorithm| (algorithm, analysis.label(algorithm)))
                .collect(),
            rows: names.map(|(index, name)| (name, entries(analysis, index, control))).collect(),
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
            Table::new(["instance"].into_iter().chain(self.columns.iter().map(|own| own.1)));
        for (name, entries) in &self.rows {
            let cells = self.columns.iter().map(|own| entries[own.0].as_ref().map(Entry::text));
            table.push([(*name).into()].into_iter().chain(cells.map(Option::unwrap_or_default)));
        }
        let foot = |own: &(usize, &str)| self.counts(own.0).iter().flatten().join(" / ").into();
        let signs = MARKS.map(|mark| mark.sign).join(" / ");
        table.push([signs.into()].into_iter().chain(self.columns.iter().map(foot)));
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
