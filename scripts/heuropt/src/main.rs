//! Runs heuropt for peer_searches.py. Arguments: PROBLEM ALGORITHM GENERATIONS SEED, with a row for each
//! job on standard input, then an empty line and the starting orders. It prints the evaluations and seconds, then each point's values and order.

use heuropt::prelude::*;

struct Shop {
    is_single: bool,
    is_no_wait: bool,
    /// Times by machine; on a single machine family, time, due date, weight and the setups from it.
    rows: Vec<Vec<i64>>,
    /// In a no-wait shop, from the end of one job to the end of the next.
    steps: Vec<i64>,
}

impl Shop {
    fn new(problem: &str, rows: Vec<Vec<i64>>) -> Self {
        let step = |before: &Vec<i64>, job: &Vec<i64>| {
            let (mut lead, mut delay) = (0, 0);
            for (first, second) in before.iter().zip(job) {
                delay = delay.max(lead + first);
                lead += first - second;
            }
            delay - lead
        };
        let steps =
            rows.iter().flat_map(|before| rows.iter().map(move |job| step(before, job))).collect();
        Self {
            is_single: problem == "single-machine",
            is_no_wait: problem == "no-wait-flow-shop",
            rows,
            steps,
        }
    }

    fn single_machine(&self, order: &[usize]) -> [i64; 2] {
        let (mut end, mut tardiness) = (0, 0);
        let mut before = &self.rows[order[0]];
        for row in order.iter().map(|&job| &self.rows[job]) {
            end += before[4 + row[0] as usize] + row[1];
            tardiness += row[3] * (end - row[2]).max(0);
            before = row;
        }
        [end, tardiness]
    }

    fn no_wait(&self, order: &[usize]) -> [i64; 2] {
        let mut end: i64 = self.rows[order[0]].iter().sum();
        let mut flow_time = end;
        for pair in order.windows(2) {
            end += self.steps[pair[0] * self.rows.len() + pair[1]];
            flow_time += end;
        }
        [end, flow_time]
    }

    fn flow_shop(&self, order: &[usize]) -> [i64; 2] {
        let mut free = vec![0; self.rows[0].len()];
        let (mut end, mut flow_time) = (0, 0);
        for &job in order {
            end = 0;
            for (free, time) in free.iter_mut().zip(&self.rows[job]) {
                end = end.max(*free) + time;
                *free = end;
            }
            flow_time += end;
        }
        [end, flow_time]
    }
}

/// The given orders, and random ones for the rest.
struct Start(Vec<Vec<usize>>);

impl Initializer<Vec<usize>> for Start {
    fn initialize(&mut self, size: usize, random: &mut Rng) -> Vec<Vec<usize>> {
        let others =
            ShuffledPermutation { n: self.0[0].len() }.initialize(size - self.0.len(), random);
        [self.0.clone(), others].concat()
    }
}

impl Problem for Shop {
    type Decision = Vec<usize>;

    fn objectives(&self) -> ObjectiveSpace {
        ObjectiveSpace::new(vec![Objective::minimize("makespan"), Objective::minimize("sum")])
    }

    fn evaluate(&self, order: &Vec<usize>) -> Evaluation {
        let values = match (self.is_single, self.is_no_wait) {
            (true, _) => self.single_machine(order),
            (_, true) => self.no_wait(order),
            _ => self.flow_shop(order),
        };
        Evaluation::new(values.map(|value| value as f64).into())
    }
}

/// Rows of numbers from standard input, up to an empty line.
fn read_rows<T: std::str::FromStr<Err: std::fmt::Debug>>() -> Vec<Vec<T>> {
    let lines = std::io::stdin().lines().map(Result::unwrap).take_while(|line| !line.is_empty());
    lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect()).collect()
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let shop = Shop::new(&arguments[1], read_rows());
    let start = Start(read_rows());
    let generations = arguments[3].parse().unwrap();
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
