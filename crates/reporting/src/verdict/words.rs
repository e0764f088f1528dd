//! Verdicts in words.

use itertools::Itertools;
use paretolab_formats::output::Cell;

use super::{Design, Overall, Tally, Verdict};
use crate::sorting::{order_by, sorted_by};
use crate::statistics::ALPHA;

/// A list names no more than these.
const MOST_NAMES: usize = 8;

/// Said of a win among paired instances that the paired test did not give.
pub(crate) const BY_INSTANCE: &str = "by the tests on each instance";

pub(crate) fn p_text(p: f64) -> String {
    if p > 0.0 { format!("p = {}", Cell::rounded(p, 2).text) } else { "p below 1e-300".into() }
}

/// "a, b and c".
pub(crate) fn listed(names: &[&str]) -> String {
    match names {
        [] => String::new(),
        [only] => (*only).into(),
        _ if names.len() > MOST_NAMES => {
            format!("{} and {} more", names[..MOST_NAMES].join(", "), names.len() - MOST_NAMES)
        }
        [rest @ .., last] => format!("{} and {last}", rest.join(", ")),
    }
}

fn spelled(count: usize) -> String {
    let words = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    words.get(count).map_or(count.to_string(), |&word| word.into())
}

/// Who is best on what, allowing for the number of indicators.
pub(crate) fn headline(overall: &Overall, labels: &[&str]) -> String {
    let beats = |a, b| overall.p(a, b) < ALPHA;
    let speaker = Speaker { overall, labels, beats: &beats, names_indicators: true };
    if speaker.first().design == Design::NothingToCompare {
        return match labels.len() {
            1 => "Only one algorithm has runs, so there is nothing to compare.".into(),
            _ => "No instance has runs of every algorithm, so they cannot be ranked.".into(),
        };
    }
    if overall.verdicts.len() == 1 || overall.better().is_empty() {
        return speaker.standing();
    }
    speaker.lead().unwrap_or_else(|| speaker.by_indicator())
}

/// One indicator by itself, with the figures of the first against the nearest that it beats.
pub(crate) fn of_indicator(verdict: &Verdict, labels: &[&str]) -> String {
    let overall = Overall::new(vec![("", verdict)]);
    let beats = |a, b| verdict.trial.beats(a, b);
    let speaker = Speaker { overall: &overall, labels, beats: &beats, names_indicators: false };
    let order = overall.order();
    if verdict.has_too_few() {
        return speaker.standing();
    }
    let a = order[0];
    let b = order.iter().copied().find(|&other| beats(a, other)).unwrap_or(order[1]);
    let counts = match verdict.tally_of_tests(a, b) {
        Some(Tally { wins, ties, losses }) => format!("won {wins}, tied {ties}, lost {losses}; "),
        None if verdict.trial.duel(a, b).rests_on_instances => format!("{BY_INSTANCE}; "),
        None => String::new(),
    };
    let p = p_text(verdict.trial.duel(a, b).p);
    format!("{} ({} against {}: {counts}{p})", speaker.standing(), labels[a], labels[b])
}

struct Speaker<'a> {
    overall: &'a Overall<'a>,
    labels: &'a [&'a str],
    /// The wins that may be claimed.
    beats: &'a dyn Fn(usize, usize) -> bool,
    names_indicators: bool,
}

impl Speaker<'_> {
    fn first(&self) -> &Verdict {
        self.overall.verdicts[0].1
    }

    fn names(&self, algorithms: &[usize]) -> String {
        listed(&algorithms.iter().map(|&algorithm| self.labels[algorithm]).collect_vec())
    }

    fn standing(&self) -> String {
        self.lead().unwrap_or_else(|| match self.overall.better().is_empty() {
            true => self.no_difference(),
            false => "No algorithm is a clear first: the wins go round in a circle.".into(),
        })
    }

    /// With few instances, a pair that is level on the whole may still differ on one.
    fn on_the_whole(&self) -> &'static str {
        if self.first().design == Design::FewInstances { " across the instances" } else { "" }
    }

    /// Owns up to wins on single indicators that are not claimed.
    fn caveat(&self, winners: &[usize], losers: &[usize]) -> &'static str {
        let mut pairs = winners.iter().cartesian_product(losers);
        match pairs.all(|(&a, &b)| self.overall.won_on(a, b).is_empty()) {
            true => "",
            false => ", allowing for the number of indicators",
        }
    }

    fn no_difference(&self) -> String {
        let verdicts = &self.overall.verdicts;
        if verdicts.iter().all(|(_, verdict)| verdict.has_too_few()) {
            return self.too_few();
        }
        let all = match self.labels.len() {
            2 => self.names(&self.overall.order()),
            count => format!("the {} algorithms", spelled(count)),
        };
        let everyone = self.overall.order();
        let caveat = self.caveat(&everyone, &everyone);
        format!("These runs do not separate {all}{}{caveat}.", self.on_the_whole())
    }

    fn too_few(&self) -> String {
        let (indicator, verdict) = self.overall.verdicts[0];
        let more = match verdict.design {
            Design::Paired => "instances",
            Design::FewInstances => "runs or instances",
            _ => "runs",
        };
        let text = format!(
            "There are too few observations for any outcome to reach α = {ALPHA}: add {more}."
        );
        if verdict.design == Design::OneInstance {
            return text;
        }
        let order = order_by(&verdict.places);
        let Tally { wins, ties, losses } = verdict.tally_of_means(order[0], order[1]);
        format!(
            "{text} By mean{}, {} is ahead of {} on {wins} of {} instances, level on {ties} and behind on {losses}.",
            if self.names_indicators { format!(" {indicator}") } else { String::new() },
            self.labels[order[0]],
            self.labels[order[1]],
            verdict.shared.len()
        )
    }

    /// The leaders, whom they beat, and whom they do not.
    fn lead(&self) -> Option<String> {
        let leaders = self.overall.leaders(self.beats);
        let names = self.names(&leaders);
        let opening = match leaders.len() {
            0 => return None,
            1 => format!("{names} leads."),
            _ => {
                format!("{names} lead, and these runs do not separate them{}.", self.on_the_whole())
            }
        };
        let mut others = self.overall.order();
        others.retain(|other| !leaders.contains(other));
        let (behind_all, rest): (Vec<usize>, Vec<usize>) =
            others.iter().partition(|&&other| leaders.iter().all(|&own| (self.beats)(own, other)));
        let mut sentences = vec![opening];
        sentences.extend(self.shared_wins(&leaders, &behind_all, rest.is_empty()));
        sentences.extend(self.own_wins(&leaders, &rest));
        sentences.extend(self.undecided(&leaders, &rest));
        Some(sentences.join(" "))
    }

    fn shared_wins(&self, leaders: &[usize], losers: &[usize], are_all: bool) -> Option<String> {
        let subject = match leaders.len() {
            1 => "It beats".into(),
            2 => "Both beat".into(),
            count => format!("All {} beat", spelled(count)),
        };
        let object = match losers.len() {
            0 => return None,
            count @ 3.. if are_all => format!("the other {}", spelled(count)),
            _ => self.names(losers),
        };
        Some(format!("{subject} {object}{}.", self.indicators(leaders, losers)))
    }

    /// The wins that not all leaders have, with those that have the same ones in one sentence.
    fn own_wins(&self, leaders: &[usize], rest: &[usize]) -> Vec<String> {
        let losers = |own: usize| {
            rest.iter().copied().filter(|&other| (self.beats)(own, other)).collect_vec()
        };
        let sentence = |beaten: Vec<usize>| {
            let winners =
                leaders.iter().copied().filter(|&own| losers(own) == beaten).collect_vec();
            let verb = if winners.len() == 1 { "beats" } else { "beat" };
            let indicators = self.indicators(&winners, &beaten);
            format!("{} {verb} {}{indicators}.", self.names(&winners), self.names(&beaten))
        };
        let groups = leaders.iter().map(|&own| losers(own)).filter(|beaten| !beaten.is_empty());
        groups.unique().map(sentence).collect()
    }

    fn undecided(&self, leaders: &[usize], rest: &[usize]) -> Vec<String> {
        let has_too_few = |&other: &usize| {
            leaders.iter().all(|&own| self.first().trial.duel(own, other).has_too_few())
        };
        let (untestable, level): (Vec<usize>, Vec<usize>) = rest
            .iter()
            .copied()
            .filter(|&other| !leaders.iter().any(|&own| (self.beats)(own, other)))
            .partition(has_too_few);
        let who = if leaders.len() == 1 { "it" } else { "the leaders" };
        let mut sentences = Vec::new();
        if !level.is_empty() {
            let names = self.names(&level);
            let scope = [self.on_the_whole(), self.caveat(leaders, &level)].concat();
            sentences.push(format!("These runs do not separate {who} from {names}{scope}."));
        }
        if !untestable.is_empty() {
            let names = self.names(&untestable);
            sentences
                .push(format!("There are too few observations to compare {who} with {names}."));
        }
        sentences
    }

    /// Where all these wins hold.
    fn indicators(&self, winners: &[usize], losers: &[usize]) -> String {
        let verdicts = &self.overall.verdicts;
        let holds = |verdict: &Verdict| {
            winners.iter().cartesian_product(losers).all(|(&a, &b)| verdict.trial.beats(a, b))
        };
        let names = verdicts.iter().filter(|own| holds(own.1)).map(|own| own.0).collect_vec();
        match names.len() {
            _ if !self.names_indicators => String::new(),
            0 => " on at least one indicator each".into(),
            count @ 2.. if count == verdicts.len() => " on every indicator".into(),
            _ => format!(" on {}", listed(&names)),
        }
    }

    /// For indicators that disagree.
    fn by_indicator(&self) -> String {
        let leaders = |&(name, verdict): &(&str, &Verdict)| {
            let beats = |a, b| verdict.trial.beats(a, b) && (self.beats)(a, b);
            sorted_by(Overall::new(vec![(name, verdict)]).leaders(beats), Ord::cmp)
        };
        let verdicts = &self.overall.verdicts;
        let sentence = |group: Vec<usize>| {
            let led = verdicts.iter().filter(|own| leaders(own) == group);
            let indicators = listed(&led.map(|own| own.0).collect_vec());
            let verb = if group.len() == 1 { "leads" } else { "lead" };
            format!(" {} {verb} on {indicators}.", self.names(&group))
        };
        let groups = verdicts.iter().map(leaders).filter(|group| !group.is_empty()).unique();
        format!("No algorithm leads on all indicators.{}", groups.map(sentence).join(""))
    }
}
