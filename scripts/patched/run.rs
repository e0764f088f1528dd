//! Runs `auto` for a CPU time with the seeds 1 to 3, and prints each front as a line of JSON.
//! Usage: run INSTANCE PROBLEM OBJECTIVES SECONDS, with `-` for the file's own problem.

use std::error::Error;
use std::time::Duration;

use paretolab_algorithms::{Budget, Registry, Task};
use paretolab_formats::instances::{Options, read_one};
use paretolab_problems::Objective;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, problem, objectives, seconds] = &arguments[..] else {
        return Err("give an instance, a problem, objectives and seconds".into());
    };
    let mut options = Options::default();
    options.problem = (problem != "-").then(|| problem.parse()).transpose()?;
    let objectives: Vec<Objective> =
        objectives.split(',').map(str::parse).collect::<Result<_, _>>()?;
    let task = Task::new(read_one(file.as_ref(), &options)?.instance, &objectives)?;
    let budget = Budget::cpu_time(Duration::from_secs_f64(seconds.parse()?));
    let auto = Registry::default().method("auto", &[])?;
    for seed in 1..=3 {
        let outcome = auto.run(&task, budget.clone(), seed)?;
        println!("{:?}", outcome.front.iter().map(|member| member.0).collect::<Vec<_>>());
    }
    Ok(())
}
