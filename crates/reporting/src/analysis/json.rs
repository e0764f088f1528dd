//! An indicator's entry in `statistics.json`.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Analysis, Outcome, Pair};
use crate::statistics::ALPHA;

fn tested(statistic: &str, outcome: Outcome) -> Value {
    json!({
        statistic: outcome.statistic,
        "p": outcome.p,
        "p_holm": outcome.holm,
        "significant": outcome.holm < ALPHA,
    })
}

impl Analysis<'_> {
    pub(crate) fn json(&self) -> Value {
        let mut entry = json!({
            "better": self.indicator.better(),
            "observations": self.by_label(&self.samples.iter().map(Vec::len).collect_vec()),
            "too_few_observations": self.verdict.has_too_few(),
            "verdict": self.verdict_json(),
            "kruskal_wallis": self.kruskal_wallis_json(),
            "dunn": {"pairs": self.by_pair(|pair| Some(tested("rank_difference", pair.dunn)))},
            "mann_whitney": {"pairs": self.by_pair(|pair| Some(tested("u", pair.mann_whitney)))},
            "vargha_delaney": {"pairs": self.by_pair(|pair| Some(json!({"a12": pair.a12})))},
        });
        if self.pairs.iter().any(|pair| pair.wilcoxon.is_some()) {
            let pairs = self.by_pair(|pair| Some(tested("statistic", pair.wilcoxon?)));
            entry["wilcoxon"] = json!({"pairs": pairs});
        }
        if let Some(test) = &self.friedman {
            entry["friedman"] = json!({
                "statistic": test.statistic,
                "p": test.p,
                "instances": test.blocks,
                "mean_ranks": self.by_label(&test.mean_ranks),
            });
            let pairs = self.by_pair(|&Pair { a, b, nemenyi, .. }| {
                let p = nemenyi?;
                Some(json!({"rank_difference": test.rank_difference(a, b), "p": p, "significant": p < ALPHA}))
            });
            entry["nemenyi"] =
                json!({"critical_difference": test.critical_difference(), "pairs": pairs});
        }
        entry
    }

    fn verdict_json(&self) -> Value {
        let verdict = &self.verdict;
        let pair = |&Pair { a, b, .. }: &Pair| {
            let duel = verdict.trial.duel(a, b);
            let mut entry = json!({
                "p": duel.p,
                "significant": duel.p < ALPHA,
                "too_few_observations": duel.has_too_few(),
            });
            if duel.rests_on_instances {
                entry["by_instance"] = true.into();
            }
            if let Some(tally) = verdict.tally_of_tests(a, b) {
                entry["wins"] = tally.wins.into();
                entry["ties"] = tally.ties.into();
                entry["losses"] = tally.losses.into();
            }
            Some(entry)
        };
        let better = verdict.better().into_iter().map(|(a, b)| [self.label(a), self.label(b)]);
        json!({
            "test": verdict.test_key(),
            "better": better.collect_vec(),
            "instances": verdict.shared.len(),
            "places": self.by_label(&verdict.places),
            "pairs": self.by_pair(pair),
        })
    }

    fn kruskal_wallis_json(&self) -> Value {
        let test = &self.kruskal_wallis;
        let pairs = self.by_pair(|&Pair { a, b, .. }| {
            Some(json!({
                "rank_difference": test.rank_difference(a, b),
                "critical_difference": test.critical_difference(a, b),
                "significant": self.differ(a, b),
            }))
        });
        json!({"h": test.h, "p": test.p, "mean_ranks": self.by_label(&test.mean_ranks), "pairs": pairs})
    }

    fn by_pair(&self, fields: impl Fn(&Pair) -> Option<Value>) -> Value {
        let entry = |pair: &Pair| {
            let mut entry = json!({"a": self.label(pair.a), "b": self.label(pair.b)});
            entry.as_object_mut()?.append(fields(pair)?.as_object_mut()?);
            Some(entry)
        };
        self.pairs.iter().filter_map(entry).collect()
    }

    fn by_label<T: Copy + Into<Value>>(&self, values: &[T]) -> Value {
        self.labels().into_iter().zip(values.iter().copied()).collect()
    }
}
