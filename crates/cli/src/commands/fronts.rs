//! `indicators`, `compare` and `plot`.

use std::path::PathBuf;

use itertools::Itertools;
use paretolab_formats::Results;
use paretolab_formats::output::claim_folder;
use paretolab_indicators::Indicator;
use paretolab_reporting::{PlotKind, Scores, Scoring, contributions, coverage, plot};

use super::finite;
use super::inputs::Inputs;
use crate::console::{self, Printing};

#[derive(clap::Args)]
struct Measures {
    /// Those of `paretolab list` [default: cardinality,d1,dmax,hv-gap,epsilon; gap for one objective]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    indicators: Vec<Indicator>,
    /// Do not normalise each objective to 1…101
    #[arg(long)]
    raw: bool,
    /// The hypervolume's reference point: normalised, or with --raw in your own units [default: 111]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    ref_point: Option<Vec<f64>>,
}

impl From<Measures> for Scoring {
    fn from(measures: Measures) -> Self {
        let mut scoring = Self::default();
        (scoring.indicators, scoring.raw, scoring.reference_point) =
            (measures.indicators, measures.raw, measures.ref_point);
        scoring
    }
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab indicators mine.txt theirs.txt
  paretolab indicators runs.csv --indicators hv,igd-plus --raw --ref-point 5000,30000 --format csv")]
pub struct Indicators {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    measures: Measures,
    /// Print instead how much of each algorithm's points each other one covers
    #[arg(long, conflicts_with_all = ["indicators", "contributions"])]
    coverage: bool,
    /// Print instead each point's hypervolume contribution to its run
    #[arg(long, conflicts_with = "indicators")]
    contributions: bool,
    #[command(flatten)]
    printing: Printing,
}

impl Indicators {
    pub fn run(self) -> anyhow::Result<()> {
        let (results, mut scoring) = (self.inputs.read()?, Scoring::from(self.measures));
        if self.coverage {
            self.printing.print(&coverage(&results)?)?;
            return Ok(self.printing.remark("\nCoverage is the share of b's points that a is at least as good as. Higher is better for a.")?);
        }
        if self.contributions {
            scoring.indicators = vec![Indicator::Hv];
        }
        let scores = Scores::new(&results, &scoring)?;
        console::notes("warning", &scores.warnings());
        self.printing.print(&if self.contributions {
            contributions(&results, &scoring)?
        } else {
            scores.table()
        })?;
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
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    measures: Measures,
    #[command(flatten)]
    printing: Printing,
}

impl Compare {
    pub fn run(self) -> anyhow::Result<()> {
        let results = self.inputs.read()?;
        claim_folder(&self.out, "comparison")?;
        super::study::report(&results, &self.measures.into(), &self.out, &self.printing)
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Three or four objectives give a scatter matrix, and more give parallel coordinates.

Examples:
  paretolab plot mine.txt theirs.txt --out fronts.png
  paretolab plot runs.csv --kind difference --algorithms mine,nsga2 --out difference.svg"
)]
pub struct Plot {
    /// A .png or .svg file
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
}

impl Plot {
    pub fn run(self) -> anyhow::Result<()> {
        let results = self.inputs.read()?;
        if let [first, _, ..] = &results.outline().instances[..] {
            console::note(format_args!(
                "note: this draws {first}, the first of {} instances; choose another with --instance",
                results.outline().instances.len()
            ));
        }
        Ok(plot(&results, self.kind, &self.algorithms)?.save(&self.out)?)
    }
}
