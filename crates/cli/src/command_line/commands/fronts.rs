//! `indicators`, `compare` and `plot`.

use std::path::PathBuf;

use crate::Error;
use crate::formats::Outline;
use crate::formats::output::printable;
use crate::indicators::{Bounds, Convention, Indicator};
use crate::reporting::{
    Marks, PlotKind, Scoring, attainment, contributions, coverage, objectives_text,
};
use itertools::Itertools;

use super::figures::Figures;
use super::finite;
use super::inputs::Inputs;
use crate::command_line::console::{self, Printing};

const COVERAGE: &str =
    "Coverage is the share of b's points that a is at least as good as. Higher is better for a.";
const ATTAINMENT: &str =
    "A surface bounds what at least `level` of an algorithm's runs attain: level 1 is its best.";

#[derive(clap::Args)]
struct Measures {
    /// Those of `paretolab list indicators`, or your own scores [default: cardinality,d1,dmax,hv-gap,epsilon; gap for one objective]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    indicators: Vec<String>,
    /// Do not normalise each objective to 1…101
    #[arg(long)]
    raw: bool,
    /// The hypervolume's reference point: normalised, or with --raw in your own units [default: 111]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    ref_point: Option<Vec<f64>>,
    /// What normalises to 1…101: the range of all `runs`, that of the `reference` front, or LOW:HIGH for each objective in your own units [default: runs]
    #[arg(long, value_name = "runs|reference|LOW:HIGH,…", allow_hyphen_values = true)]
    bounds: Option<Bounds>,
    /// Give IGD and hypervolume as that tool does, to set beside its values [default: paretolab]
    #[arg(long, value_name = "pymoo|platemo|paretolab")]
    convention: Option<Convention>,
}

impl Measures {
    fn scoring(self, outline: &Outline) -> Result<Scoring, Error> {
        let mut scoring = Scoring::default();
        scoring.choose(&self.indicators, outline)?;
        scoring.raw = self.raw;
        scoring.reference_point = self.ref_point;
        scoring.bounds = self.bounds.unwrap_or_default();
        scoring.convention = self.convention;
        Ok(scoring)
    }
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab indicators mine.txt theirs.txt
  paretolab indicators mine.txt theirs.txt --reference best.txt --bounds reference
  paretolab indicators runs.csv --indicators hv,igd-plus --raw --ref-point 5000,30000 --format csv")]
pub struct Indicators {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    measures: Measures,
    /// Print instead how much of each algorithm's points each other one covers
    #[arg(long, conflicts_with_all = ["indicators", "contributions", "convention"])]
    coverage: bool,
    /// Print instead each point's hypervolume contribution to its run
    #[arg(long, conflicts_with = "indicators")]
    contributions: bool,
    /// Print instead the corners of each algorithm's attainment surfaces, for two objectives
    #[arg(long, conflicts_with_all = ["indicators", "coverage", "contributions", "bounds", "ref_point", "convention"])]
    attainment: bool,
    #[command(flatten)]
    printing: Printing,
}

impl Indicators {
    pub fn run(self) -> anyhow::Result<()> {
        let fronts = self.inputs.read()?;
        let results = fronts.results();
        let mut scoring = self.measures.scoring(results.outline())?;
        if self.coverage || self.attainment {
            let (table, meaning) = match self.coverage {
                true => (coverage(results), COVERAGE),
                false => (attainment(results), ATTAINMENT),
            };
            self.printing.print(&table.map_err(Error::from)?)?;
            let objectives = objectives_text(results.outline(), results.outline().objectives.len());
            return Ok(self.printing.remark(&format!("\nObjectives: {objectives}\n{meaning}"))?);
        }
        let mut of_points = None;
        if self.contributions {
            scoring.indicators = vec![Indicator::Hv];
            of_points = Some(contributions(results, &scoring).map_err(Error::from)?);
        }
        let scores = crate::indicators(&fronts, &scoring)?;
        console::notes("warning", &scores.warnings());
        self.printing.print(&of_points.unwrap_or_else(|| scores.table()))?;
        Ok(self.printing.remark(
            &scores.basis().iter().map(|(heading, text)| format!("\n{heading}: {text}")).join(""),
        )?)
    }
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab compare runs.csv --out comparison
  paretolab compare reports/quick mine.csv --out comparison")]
pub struct Compare {
    /// The folder for the report
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The algorithm that the tables mark the others against [default: the leader]
    #[arg(long, value_name = "NAME")]
    control: Option<String>,
    /// The test behind those marks: Mann–Whitney against the control, or Dunn's on the ranks of all [default: rank-sum]
    #[arg(long, value_name = "rank-sum|dunn")]
    marks: Option<Marks>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    measures: Measures,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    figures: Figures,
}

impl Compare {
    pub fn run(self) -> anyhow::Result<()> {
        let fronts = self.inputs.read()?;
        let mut scoring = self.measures.scoring(fronts.results().outline())?;
        scoring.control = self.control;
        scoring.figures = self.figures.style();
        scoring.marks = self.marks.unwrap_or_default();
        let findings = crate::compare(&fronts, &self.out, &scoring)?;
        super::study::show(findings, &self.out, &self.printing)
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Three or four objectives give a scatter matrix, three also a view in space, and more give parallel coordinates.

Examples:
  paretolab plot mine.txt theirs.txt --out fronts.png
  paretolab plot runs.csv --width 3.5in --no-title --rename nsga2=NSGA-II --out fronts.pdf
  paretolab plot runs.csv --kind difference --algorithms mine,nsga2 --out difference.svg"
)]
pub struct Plot {
    /// A .pdf, .svg or .png file
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// median (each algorithm's median run), all (every run), attainment (best, median and worst surface) or difference (of two algorithms)
    #[arg(long, default_value = "median")]
    kind: PlotKind,
    /// Draw these algorithms only
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    algorithms: Vec<String>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    figures: Figures,
}

impl Plot {
    pub fn run(self) -> anyhow::Result<()> {
        let fronts = self.inputs.read()?;
        crate::styled_plot(&fronts, &self.out, self.kind, &self.algorithms, &self.figures.style())?;
        let outline = fronts.results().outline();
        for (index, name) in outline.instances.iter().enumerate() {
            let Some(run) = fronts.results().load(index)?.runs.pop() else { continue };
            if outline.instances.len() > 1 {
                console::note(format_args!(
                    "note: this draws {name}, the first of {} instances; choose another with --instance",
                    outline.instances.len()
                ));
            }
            let objectives = objectives_text(outline, run.points.dimension());
            console::print(&format!("Objectives: {}\n", printable(&objectives)))?;
            break;
        }
        Ok(())
    }
}
