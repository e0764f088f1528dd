//! Runs heuropt for peers.py. Arguments: PROBLEM ALGORITHM GENERATIONS SEED, with a row for each
//! job on standard input. It prints the evaluations and seconds, then each point's values and order.

use heuropt::prelude::*;

struct Shop {
    problem: String,
    /// Times by machine; on a single machine family, time, due date, weight and the setups from it.
    rows: Vec<Vec<i64>>,
}

impl Problem for Shop {
    type Decision = Vec<usize>;

    fn objectives(&self) -> ObjectiveSpace {
        ObjectiveSpace::new(vec![Objective::minimize("makespan"), Objective::minimize("sum")])
    }

    fn evaluate(&self, order: &Vec<usize>) -> Evaluation {
        let (mut end, mut sum, mut free) = (0, 0, vec![0; self.rows[0].len()]);
        let (is_single, no_wait) =
            (self.problem == "single-machine", self.problem == "no-wait-flow-shop");
        let mut before = &self.rows[order[0]];
        for row in order.iter().map(|&job| &self.rows[job]) {
            if is_single {
                end += before[4 + row[0] as usize] + row[1];
                (sum, before) = (sum + row[3] * (end - row[2]).max(0), row);
                continue;
            }
            let earliest = |start: i64, (free, time): (&i64, &i64)| *free.max(&(start - time));
            end = if no_wait { free.iter().zip(row).rev().fold(0, earliest) } else { 0 };
            for (free, time) in free.iter_mut().zip(row) {
                end = end.max(*free) + time;
                *free = end;
            }
            sum += end;
        }
        Evaluation::new(vec![end as f64, sum as f64])
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let row = |line: String| line.split(' ').map(|word| word.parse().unwrap()).collect();
    let shop = Shop {
        problem: arguments[1].clone(),
        rows: std::io::stdin().lines().map(|line| row(line.unwrap())).collect(),
    };
    let (generations, start) =
        (arguments[3].parse().unwrap(), ShuffledPermutation { n: shop.rows.len() });
    let seed = arguments[4].parse().unwrap();
    let variation = CompositeVariation { crossover: OrderCrossover, mutation: InsertionMutation };
    let clock = std::time::Instant::now();
    let result = match arguments[2].as_str() {
        "nsga2" => {
            Nsga2::new(Nsga2Config { population_size: 100, generations, seed }, start, variation)
                .run(&shop)
        }
        _ => Spea2::new(
            Spea2Config { population_size: 100, archive_size: 100, generations, seed },
            start,
            variation,
        )
        .run(&shop),
    };
    println!("{} {}", result.evaluations, clock.elapsed().as_secs_f64());
    for point in &result.pareto_front {
        let order: Vec<String> = point.decision.iter().map(|job| (job + 1).to_string()).collect();
        println!(
            "{} {} {}",
            point.evaluation.objectives[0],
            point.evaluation.objectives[1],
            order.join(" ")
        );
    }
}
