//! The plots.

mod attainment;
mod axis;
mod bar_labels;
mod comparison;
mod cube;
mod font;
mod frame;
mod fronts;
mod gantt;
mod labels;
mod legend;
mod marks;
mod panels;
mod parallel;
mod path;
mod pdf;
mod picture;
mod png;
mod ranks;
mod rows;
mod sheet;
mod svg;

use std::str::FromStr;

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::{Error, FigureStyle, Results, Run};

pub(crate) use self::axis::unit_of;
pub(crate) use self::bar_labels::shared_prefix;
pub(crate) use self::comparison::{Course, best_of, boxes, progress};
pub(crate) use self::fronts::{Series, fronts};
pub use self::gantt::gantt;
pub(crate) use self::gantt::{GANTT_AXES, closed_by_row, dated_gantt};
pub(crate) use self::marks::MOST_SERIES;
pub use self::picture::Picture;
pub(crate) use self::ranks::critical_difference;
pub(crate) use self::sheet::Title;
use crate::Scoring;
use crate::scores::{Judged, Measure, cheap_indicator, need_points, some_of};
use crate::sorting::sorted_by;

/// What to draw of the runs on an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlotKind {
    /// `median`: each algorithm's median run, over the reference front.
    Median,
    /// `all`: the points of all runs.
    All,
    /// `attainment`: each algorithm's best, median and worst attainment surface.
    Attainment,
    /// `difference`: where each of two algorithms attains more often.
    Difference,
}

impl FromStr for PlotKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "median" => Ok(Self::Median),
            "all" => Ok(Self::All),
            "attainment" => Ok(Self::Attainment),
            "difference" => Ok(Self::Difference),
            _ => Err(Error::new(
                format!("there is no plot `{text}`"),
                "use median, all, attainment or difference",
            )),
        }
    }
}

/// Draws the named algorithms on the results' first instance that has runs. With no names it
/// draws the best, as many as one plot can show.
pub fn plot(
    results: &dyn Results,
    kind: PlotKind,
    algorithms: &[String],
) -> Result<Picture, Error> {
    styled_plot(results, kind, algorithms, &FigureStyle::default())
}

/// As [`plot`], in a style. Its axes are the objectives.
pub fn styled_plot(
    results: &dyn Results,
    kind: PlotKind,
    algorithms: &[String],
    style: &FigureStyle,
) -> Result<Picture, Error> {
    let outline = results.outline();
    need_points(outline, "a plot of fronts")?;
    let mut loaded = (0..outline.instances.len()).filter_map(|index| {
        Judged::load(results, index, &Scoring::default(), &mut Vec::new()).transpose()
    });
    let judged = loaded
        .next()
        .unwrap_or_else(|| Err(Error::new("there is no run to draw", "give at least one")))?;
    style.check(&outline.algorithms, &outline.objectives[..judged.dimension()])?;
    let indicators = [Measure::BuiltIn(cheap_indicator(judged.dimension()))];
    let mut medians = judged.median_runs(&judged.score(&indicators)?, &indicators);
    let present = || some_of(medians.iter().map(|median| &median.1.algorithm).collect());
    if let Some(name) =
        algorithms.iter().find(|&name| medians.iter().all(|median| median.1.algorithm != *name))
    {
        return Err(Error::new(
            format!("there are no runs of `{name}` that have points"),
            format!("use some of {}", present()),
        ));
    }
    let shown =
        if algorithms.is_empty() { medians.len() } else { algorithms.iter().unique().count() };
    if kind == PlotKind::Difference && shown != 2 {
        return Err(Error::new(
            format!("a difference takes two algorithms, not {shown}"),
            format!("name two with --algorithms, of {}", present()),
        ));
    }
    if matches!(kind, PlotKind::Attainment | PlotKind::Difference) && judged.dimension() != 2 {
        return Err(Error::new(
            "attainment is drawn for two objectives",
            "pick two with --objectives",
        ));
    }
    medians.retain(|median| algorithms.is_empty() || algorithms.contains(&median.1.algorithm));
    Ok(draw(style, &judged, kind, &medians))
}

/// The end of a title, which owns up to the algorithms that are not drawn.
fn omissions(style: &FigureStyle, judged: &Judged, shown: usize, wanted: usize) -> String {
    let mut text = String::new();
    if shown < wanted {
        text += &format!(", for the best {shown} of {wanted}");
    }
    let failed = judged.loaded.failed.iter().counts_by(|run| &run.algorithm);
    match (failed.iter().exactly_one(), judged.loaded.failed.len()) {
        (_, 0) => {}
        (Ok((algorithm, _)), count) => {
            text += &format!("; {count} of {}'s runs failed", style.algorithm(algorithm))
        }
        (_, count) => text += &format!("; {count} runs failed"),
    }
    match (0..judged.by_algorithm.len()).filter(|&own| judged.attempts_of(own).is_empty()).count() {
        0 => text,
        1 => text + "; 1 algorithm has no run here",
        absent => format!("{text}; {absent} algorithms have no run here"),
    }
}

/// `medians` go from the best algorithm to the worst, and are enough for the kind.
pub(crate) fn draw(
    style: &FigureStyle,
    judged: &Judged,
    kind: PlotKind,
    medians: &[(usize, &Run)],
) -> Picture {
    // Files that name no instance are about one called `1`, which is no title.
    let outline = judged.outline;
    let name = if outline.instances == ["1"] { "Fronts" } else { judged.name };
    let most = if kind == PlotKind::Difference { 2 } else { MOST_SERIES };
    let shown = sorted_by(medians.iter().take(most), |a, b| a.0.cmp(&b.0));
    let groups = shown
        .iter()
        .map(|&&(algorithm, run)| (style.algorithm(&run.algorithm), judged.attempts_of(algorithm)))
        .collect_vec();
    let omissions = omissions(style, judged, shown.len(), medians.len());
    let title = |what: &str| Title::new(format!("{name}: {what}"), &omissions);
    let look =
        |place: usize| if outline.algorithms.len() > MOST_SERIES { place } else { shown[place].0 };
    let over_reference = |what: &str, points: &dyn Fn(usize) -> Points| {
        let series = (0..shown.len())
            .map(|place| Series::new(groups[place].0, look(place), points(place)))
            .collect_vec();
        fronts(
            style,
            &title(what),
            outline,
            ("reference front", judged.yardstick.reference()),
            &series,
        )
    };
    match kind {
        PlotKind::Median => over_reference("each algorithm's median run", &|place| {
            shown[place].1.points.non_dominated()
        }),
        PlotKind::All => over_reference("all runs", &|place| {
            Points::from_rows(judged.dimension(), groups[place].1.iter().flat_map(|run| run.iter()))
        }),
        PlotKind::Attainment => {
            attainment::surfaces(style, &title("attainment surfaces"), outline, &groups)
        }
        PlotKind::Difference => attainment::difference(
            style,
            &title("where one algorithm attains more often"),
            outline,
            &[groups[0].clone(), groups[1].clone()],
        ),
    }
}
