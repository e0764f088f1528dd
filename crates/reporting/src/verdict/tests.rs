use std::collections::BTreeSet;

use super::*;
use crate::statistics::ALPHA;

const LABELS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
const INDICATORS: [&str; 5] = ["d1", "dmax", "gd", "hv-gap", "epsilon"];

/// Park and Miller's generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0 * 48271 % 2147483647;
        self.0 as usize % limit
    }

    /// One indicator's values. Few `levels` give many ties.
    fn study(
        &mut self,
        instances: usize,
        runs: &[usize],
        levels: usize,
        shifts: &[usize],
    ) -> Vec<Samples> {
        let mut sample = |(&runs, &shift): (&usize, &usize)| {
            (0..runs).map(|_| (self.below(levels) + shift) as f64).collect_vec()
        };
        (0..instances).map(|_| runs.iter().zip(shifts).map(&mut sample).collect()).collect()
    }

    /// Up to three indicators that may disagree, in any design, with ties and a gap.
    fn uneven_study(&mut self) -> Vec<Vec<Samples>> {
        let count = 2 + self.below(4);
        let instances = [1, 3, 12][self.below(3)];
        let runs = (0..count).map(|_| [1, 8, 12][self.below(3)]).collect_vec();
        let has_gap = instances > 1 && self.below(3) == 0;
        let indicators = 1 + self.below(3);
        let indicator = |_| {
            let shifts = (0..count).map(|_| 2 * self.below(3)).collect_vec();
            let mut study = self.study(instances, &runs, 5, &shifts);
            study[0][0].retain(|_| !has_gap);
            study
        };
        (0..indicators).map(indicator).collect()
    }
}

fn verdict(instances: &[Samples]) -> Verdict {
    let contest = |samples: &Samples| Contest {
        samples: samples.clone(),
        has_failed: samples.iter().map(|runs| runs.contains(&f64::INFINITY)).collect(),
    };
    Verdict::new(&instances.iter().map(contest).collect_vec())
}

fn verdicts(study: &[Vec<Samples>]) -> Vec<Verdict> {
    study.iter().map(|instances| verdict(instances)).collect()
}

fn overall(verdicts: &[Verdict]) -> Overall<'_> {
    Overall::new(INDICATORS.into_iter().zip(verdicts).collect())
}

fn leaders(overall: &Overall) -> Vec<usize> {
    overall.leaders(|a, b| overall.p(a, b) < ALPHA)
}

/// All that is claimed, with each algorithm under the number that `original` gives it.
fn claims(study: &[Vec<Samples>], original: &[usize]) -> BTreeSet<(String, usize, usize)> {
    let verdicts = verdicts(study);
    let overall = overall(&verdicts);
    let mut claims = BTreeSet::new();
    let wins = verdicts.iter().map(Verdict::better).chain([overall.better()]);
    for (index, pairs) in wins.enumerate() {
        claims
            .extend(pairs.iter().map(|&(a, b)| (format!("win {index}"), original[a], original[b])));
    }
    claims.extend(leaders(&overall).iter().map(|&own| ("leads".into(), original[own], 0)));
    claims.extend((0..original.len()).map(|own| ("rank".into(), original[own], overall.rank(own))));
    claims
}

#[test]
fn reordering_algorithms_changes_no_claim() {
    let mut dice = Dice(1);
    for _ in 0..300 {
        let study = dice.uneven_study();
        let plain = (0..study[0][0].len()).collect_vec();
        let mut shuffled = plain.clone();
        shuffled.sort_by_cached_key(|_| dice.below(1000));
        let reorder =
            |samples: &Samples| shuffled.iter().map(|&own| samples[own].clone()).collect_vec();
        let reordered = study.iter().map(|own| own.iter().map(reorder).collect_vec()).collect_vec();
        assert_eq!(claims(&study, &plain), claims(&reordered, &shuffled));
    }
}

#[test]
fn no_algorithm_is_called_best_that_another_beats() {
    let mut dice = Dice(2);
    let mut led = 0;
    for _ in 0..300 {
        let verdicts = verdicts(&dice.uneven_study());
        let leaders = leaders(&overall(&verdicts));
        led += usize::from(!leaders.is_empty());
        for verdict in &verdicts {
            for (winner, loser) in verdict.better() {
                assert!(!leaders.contains(&loser) && !verdict.is_best(loser));
                assert!(verdict.places[winner] < verdict.places[loser]);
            }
        }
    }
    assert!(led > 100, "only {led} studies had a leader");
}

#[test]
fn about_one_in_twenty_studies_of_identical_algorithms_claims_anything() {
    const STUDIES: usize = 600;
    // 5% and two and a half standard errors.
    const MOST_CLAIMS: usize = 43;
    let mut dice = Dice(3);
    let runs: [&[usize]; 3] = [&[12, 12], &[10, 10, 10, 10], &[1, 30]];
    for (instances, runs, indicators, levels) in
        itertools::iproduct!([1, 2, 5, 6, 14], runs, [1, 5], [2, 1000])
    {
        let claims = |_: &usize| {
            let study = (0..indicators).map(|_| dice.study(instances, runs, levels, &[0; 4]));
            let verdicts = verdicts(&study.collect_vec());
            let text = words::headline(&overall(&verdicts), &LABELS[..runs.len()]);
            text.contains("lead") || text.contains("beat")
        };
        let count = (0..STUDIES).filter(claims).count();
        assert!(
            count <= MOST_CLAIMS,
            "{count} claims: {instances} × {runs:?} × {indicators}, {levels} levels"
        );
    }
}

fn headline(instances: usize, shifts: &[&[usize]]) -> String {
    let study = |shifts: &&[usize]| {
        // Those with the same shift take turns to win.
        let samples = |instance: usize| {
            let value = |(own, shift): (usize, &usize)| vec![(shift + (own + instance) % 2) as f64];
            shifts.iter().enumerate().map(value).collect_vec()
        };
        (0..instances).map(samples).collect_vec()
    };
    let verdicts = verdicts(&shifts.iter().map(study).collect_vec());
    words::headline(&overall(&verdicts), &LABELS[..shifts[0].len()])
}

#[test]
fn the_headline_names_the_leaders_and_whom_they_beat() {
    let shifts: &[usize] = &[0, 0, 5, 5, 7, 7, 9, 9];
    assert_eq!(
        headline(20, &[shifts, shifts]),
        "a and b lead, and these runs do not separate them. Both beat the other six on every indicator."
    );
    assert_eq!(
        headline(20, &[&[0, 5], &[5, 0], &[0, 5]]),
        "No algorithm leads on all indicators. a leads on d1 and gd. b leads on dmax."
    );
    assert_eq!(headline(20, &[&[0, 0]]), "These runs do not separate a and b.");
}

#[test]
fn a_narrow_win_counts_on_all_indicators_but_not_on_one_of_several() {
    assert_eq!(headline(6, &[&[0, 5], &[0, 5]]), "a leads. It beats b on every indicator.");
    assert!(headline(6, &[&[0, 5], &[0, 0]]).starts_with("These runs do not separate a and b"));
}

#[test]
fn ties_do_not_make_three_runs_enough() {
    let verdict = verdict(&[vec![vec![1.0; 3], vec![2.0; 3]]]);
    assert!(verdict.has_too_few() && verdict.better().is_empty());
}

#[test]
fn a_win_and_a_loss_on_two_instances_are_no_win() {
    let [low, high] = [0, 100].map(|from| (from..from + 20).map(f64::from).collect_vec());
    let verdict = verdict(&[vec![low.clone(), high.clone()], vec![high, low]]);
    let tally = verdict.tally_of_tests(0, 1).unwrap();
    assert_eq!([tally.wins, tally.ties, tally.losses], [1, 0, 1]);
    assert!(verdict.better().is_empty() && !verdict.has_too_few());
    assert_eq!(verdict.places, [1.5, 1.5]);
}

/// One indicator in any design, with differences that are often close to significant.
fn close_study(dice: &mut Dice) -> Vec<Samples> {
    let count = 2 + dice.below(4);
    let instances = 1 + dice.below(12);
    let runs = vec![[1, 5, 10][dice.below(3)]; count];
    let levels = [4, 1000][dice.below(2)];
    let shifts = (0..count).map(|_| dice.below(levels)).collect_vec();
    // On the instances after these, the algorithms are alike.
    let telling = 1 + dice.below(instances);
    let mut study = dice.study(telling, &runs, levels, &shifts);
    study.extend(dice.study(instances - telling, &runs, levels, &vec![0; count]));
    study
}

#[test]
fn more_instances_that_agree_never_take_a_win_away() {
    const RUNS: usize = 60;
    let mut dice = Dice(4);
    let mut kept_by_instance = 0;
    for _ in 0..400 {
        let mut study = close_study(&mut dice);
        let before = verdict(&study);
        // On each new instance the algorithms are far apart, in the order of their places.
        let runs = |place: &f64| (0..RUNS).map(|run| 1e4 * place + run as f64).collect_vec();
        for _ in 0..6 {
            study.push(before.places.iter().map(runs).collect());
            let after = verdict(&study);
            for (a, b) in before.better() {
                assert!(after.trial.beats(a, b), "{a} no longer beats {b} in {study:?}");
                kept_by_instance += usize::from(after.trial.duel(a, b).rests_on_instances);
            }
        }
    }
    assert!(kept_by_instance > 0, "no study needed the tests on each instance");
}

#[test]
fn turning_a_run_into_a_failure_never_helps_its_algorithm() {
    let mut dice = Dice(5);
    let mut lost_wins = 0;
    for _ in 0..600 {
        let mut study = close_study(&mut dice);
        let mut before = verdict(&study);
        for _ in 0..12 {
            let instance = dice.below(study.len());
            let own = dice.below(before.count());
            let runs = &mut study[instance][own];
            let run = dice.below(runs.len());
            runs[run] = f64::INFINITY;
            let after = verdict(&study);
            assert!(after.trial.mean_ranks[own] >= before.trial.mean_ranks[own], "{study:?}");
            for other in 0..before.count() {
                let [won, wins] = [&before, &after].map(|verdict| verdict.trial.beats(own, other));
                assert!(won || !wins, "{own} now beats {other} in {study:?}");
                lost_wins += usize::from(won && !wins);
                if before.count() == 2 && before.trial.beats(other, own) {
                    assert!(after.trial.beats(other, own), "{own} no longer loses in {study:?}");
                }
            }
            before = after;
        }
    }
    assert!(lost_wins > 50, "only {lost_wins} failures cost a win");
}

#[test]
fn a_design_is_warned_of_just_where_the_clearest_outcome_wins_nothing() {
    for (count, instances, runs) in itertools::iproduct!([2, 3, 8], [1, 5, 6, 7, 10, 11], 1..7) {
        let sample = |own: usize| (0..runs).map(|run| (own * runs + run) as f64).collect_vec();
        let clearest = verdict(&vec![(0..count).map(sample).collect_vec(); instances]);
        let warning = design_warning(count, instances, runs);
        assert_eq!(
            warning.is_some(),
            clearest.better().is_empty(),
            "{count} × {instances} × {runs}"
        );
    }
}
