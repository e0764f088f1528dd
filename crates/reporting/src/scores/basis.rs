//! What the scores were measured against, in words and as a table.

use itertools::Itertools;
use paretolab_formats::Outline;
use paretolab_formats::output::{Cell, Table};
use paretolab_indicators::{Bounds, Convention, Indicator};
use paretolab_problems::Objective;

use super::{InstanceScores, Measure, Scores, some_of};
use crate::sorting::sorted_by;

/// The names of the first `count` objectives, each with its direction.
#[doc(hidden)]
pub fn objectives_text(outline: &Outline, count: usize) -> String {
    let directed = |(index, name): (usize, &String)| {
        let is_maximized = outline.maximized.contains(&index);
        format!("{name} ({})", if is_maximized { "maximised" } else { "minimised" })
    };
    outline.objectives.iter().take(count).enumerate().map(directed).join(", ")
}

fn in_full(number: f64) -> String {
    number.to_string()
}

impl Scores {
    /// The reference front, the normalisation and the directions, as pairs of a heading and a text.
    pub fn basis(&self) -> Vec<(String, String)> {
        let mut basis = Vec::new();
        let mut add = |heading: &str, text: String| basis.push((heading.into(), text));
        if self.outline.has_scores {
            add("Objectives", "none: the input holds ready-made scores".into());
            add("Scores", "as given; their reference front and normalisation are unknown".into());
        } else {
            add("Objectives", self.objectives());
            add("Reference front", self.reference_front());
            if self.has(Indicator::Gap) {
                add("Gap", self.gap());
            }
            add("Normalisation", self.normalisation());
            add("Hypervolume reference point", self.corner(in_full));
            if self.has(Indicator::R2) {
                add(
                    "R2 ideal point",
                    format!("each objective's best value {}", self.extent(in_full)),
                );
            }
        }
        add("Better", self.directions(Measure::name));
        basis
    }

    /// The instances that have a reference front, which takes a finished run.
    pub(super) fn measured(&self) -> impl Iterator<Item = &InstanceScores> {
        self.instances.iter().filter(|instance| instance.reference_points > 0)
    }

    fn only_instance(&self) -> Option<&InstanceScores> {
        self.measured().next().filter(|_| self.instances.len() == 1)
    }

    pub(crate) fn objectives(&self) -> String {
        let most = self.outline.objectives.len();
        let mut text = objectives_text(&self.outline, most);
        let by_count = self.measured().into_group_map_by(|instance| instance.bounds.len());
        for count in sorted_by(by_count.keys().filter(|&&count| count < most), Ord::cmp) {
            let names = by_count[count].iter().map(|instance| &instance.name).collect();
            text += &format!("; only the first {count} on {}", some_of(names));
        }
        text
    }

    pub(crate) fn reference_front(&self) -> String {
        let source =
            match self.instances.iter().filter(|instance| instance.has_given_reference).count() {
                0 => "the non-dominated points of all runs of all algorithms",
                given if given == self.measured().count() => "the given one",
                _ => "the given one, or else the non-dominated points of all runs",
            };
        match self.only_instance() {
            Some(instance) => format!("{source} ({} points)", instance.reference_points),
            None => format!("for each instance, {source}"),
        }
    }

    pub(crate) fn gap(&self) -> String {
        let known = self.instances.iter().filter(|instance| instance.best_known.is_some()).count();
        format!(
            "to the built-in best known value on {known} instances, and to the reference's value on {}",
            self.measured().count() - known
        )
    }

    pub(crate) fn extent(&self, number: fn(f64) -> String) -> String {
        let over = match self.bounds {
            Bounds::Given(_) => "over the given bounds",
            Bounds::Reference => "over the reference front",
            _ => "over all runs and the reference front",
        };
        let Some(instance) = self.only_instance() else {
            return format!("{over} of each instance");
        };
        let ranges = self.outline.objectives.iter().zip(&instance.bounds);
        let mut ranges = ranges.map(|(name, &[best, worst])| {
            format!("{name} from {} to {}", number(best), number(worst))
        });
        format!("{over}: {}", ranges.join(", "))
    }

    fn normalisation(&self) -> String {
        if let Some(text) = self.foreign_normalisation() {
            return text.into();
        }
        match self.raw {
            true => "none: raw values".into(),
            false => format!("each objective to 1 (best) … 101 (worst), {}", self.extent(in_full)),
        }
    }

    pub(crate) fn corner(&self, number: fn(f64) -> String) -> String {
        let longest = self.measured().map(|instance| &instance.corner).max_by_key(|c| c.len());
        let is_shared = |corner: &&Vec<f64>| {
            self.instances.iter().all(|instance| corner.starts_with(&instance.corner))
        };
        match longest.filter(is_shared) {
            Some(corner) => format!("({})", corner.iter().copied().map(number).join(", ")),
            None if self.convention == Convention::Pymoo && !self.has_given_corner => {
                "the reference front's worst value in each objective".into()
            }
            None => "a tenth of each objective's range past its worst value".into(),
        }
    }

    pub(crate) fn directions(&self, name: fn(&Measure) -> &str) -> String {
        let better = |(higher, word): (bool, &str)| {
            let own = self.indicators.iter().filter(|one| one.higher_is_better() == higher);
            let names = own.map(name).join(", ");
            (!names.is_empty()).then(|| format!("{word} for {names}"))
        };
        [(true, "higher"), (false, "lower")].into_iter().filter_map(better).join("; ")
    }

    /// Which way a single column was taken, unless its name is one whose direction we know.
    pub(crate) fn assumed_direction(&self) -> Option<String> {
        let (better, name) = match (&self.indicators[..], &self.outline.objectives[..]) {
            ([own @ Measure::Own(_)], _) => (own.better(), own.name()),
            (_, [name]) if !self.outline.has_scores && name.parse::<Objective>().is_err() => {
                (if self.outline.maximized.is_empty() { "lower" } else { "higher" }, name.as_str())
            }
            _ => return None,
        };
        Some(format!("This takes {better} `{name}` as better."))
    }

    /// Each instance's reference front and scale.
    pub(crate) fn scales(&self) -> Table {
        if self.outline.has_scores {
            let mut table = Table::new(["instance", "reference front and scale"]);
            for instance in &self.instances {
                table.push([(&instance.name).into(), "unknown: the scores were given".into()]);
            }
            return table;
        }
        let ends = self.outline.objectives.iter().flat_map(|name| {
            ["best", "worst", "reference point"].map(|end| format!("{name} {end}"))
        });
        let mut table = Table::new(
            ["instance".into(), "reference front points".into()].into_iter().chain(ends),
        );
        for instance in &self.instances {
            let ends = instance
                .bounds
                .iter()
                .zip(&instance.corner)
                .flat_map(|(&[best, worst], &corner)| [best, worst, corner]);
            table.push(
                [(&instance.name).into(), instance.reference_points.into()]
                    .into_iter()
                    .chain(ends.map(|value| Cell::rounded(value, 8))),
            );
        }
        table
    }
}
