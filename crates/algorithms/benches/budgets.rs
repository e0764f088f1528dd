//! How many milliseconds each algorithm runs past its time on large instances.
//!
//! Arguments: the time in milliseconds, and a part of the names of the instances to take.

use std::time::{Duration, Instant};

use paretolab_algorithms::{Budget, Registry, Task};
use paretolab_problems::generate::{self, SetupClass};
use paretolab_problems::{Error, Instance, Objective, ProblemKind};

fn instances() -> impl Iterator<Item = Result<Instance, Error>> {
    let single = [20_000, 100_000]
        .into_iter()
        .map(|jobs| generate::single_machine(jobs, 5, 0.5, SetupClass::Medium, 1));
    let flow = [(20_000, 20), (100_000, 20), (2000, 1000)]
        .into_iter()
        .map(|(jobs, machines)| generate::flow_shop(jobs, machines, 1));
    let no_wait = [5000]
        .into_iter()
        .map(|jobs| generate::flow_shop(jobs, 10, 1)?.into_kind(ProblemKind::NoWaitFlowShop));
    let shapes =
        [(20_000, 10, 5, 3), (20_000, 1000, 5, 3), (100_000, 10, 5, 3), (100_000, 100, 20, 1)];
    let job = shapes.into_iter().map(|(jobs, machines, operations, choices)| {
        generate::job_shop(jobs, machines, operations, choices, 1)
    });
    single.chain(flow).chain(no_wait).chain(job)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1).filter(|word| word != "--bench");
    let time = Duration::from_millis(arguments.next().map_or(Ok(200), |word| word.parse())?);
    let wanted = arguments.next().unwrap_or_default();
    let registry = Registry::default();
    for instance in instances() {
        let instance = instance?;
        if !instance.name().contains(&wanted) {
            continue;
        }
        let front = Task::new(instance.clone(), &instance.default_objectives())?;
        let makespan = Task::new(instance.clone(), &[Objective::Makespan])?;
        print!("{} {}:", instance.kind(), instance.name());
        for about in registry.iter() {
            let task = if about.one_objective { &makespan } else { &front };
            let start = Instant::now();
            if registry.method(about.name, &[])?.run(task, Budget::wall_time(time), 1).is_ok() {
                print!(" {} {}", about.name, start.elapsed().saturating_sub(time).as_millis());
            }
        }
        println!();
    }
    Ok(())
}
