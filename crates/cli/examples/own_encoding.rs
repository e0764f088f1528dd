//! A problem of one's own with an order, choices and a constraint: one machine with two speeds.

use std::ops::ControlFlow;

use paretolab::algorithms::{Budget, Encoding, OwnProblem, Registry, Solution};

const SPEEDS: [f64; 2] = [1.0, 2.0];

struct Machine {
    work: Vec<f64>,
    most_energy: f64,
}

impl OwnProblem for Machine {
    fn encoding(&self) -> Encoding {
        let jobs = self.work.len();
        Encoding::default().with_order(jobs).with_choices(vec![SPEEDS.len() as u32; jobs])
    }

    fn objectives(&self) -> usize {
        2
    }

    fn constraints(&self) -> usize {
        1
    }

    /// The total flow time, the energy, and by how much the energy is above its limit.
    fn price(&mut self, solution: &Solution, values: &mut [f64]) -> ControlFlow<()> {
        let (mut now, mut flow_time, mut energy) = (0.0, 0.0, 0.0);
        for job in solution.order.iter().map(|&job| job as usize) {
            let speed = SPEEDS[solution.choices[job] as usize];
            now += self.work[job] / speed;
            flow_time += now;
            energy += self.work[job] * speed;
        }
        values.copy_from_slice(&[flow_time, energy, energy - self.most_energy]);
        ControlFlow::Continue(())
    }
}

fn front() -> Result<Vec<Vec<f64>>, paretolab::Error> {
    let mut machine = Machine { work: vec![6.0, 2.0], most_energy: 14.0 };
    let nsga2 = Registry::default().method("nsga2", &[])?;
    let front = nsga2.run_on_own(&mut machine, Budget::evaluations(2000), 1)?;
    Ok(front.members.into_iter().map(|(values, _)| values).collect())
}

fn main() -> Result<(), paretolab::Error> {
    println!("(flow time, energy): {:?}", front()?);
    Ok(())
}

#[test]
fn the_limit_rules_out_running_both_jobs_fast() {
    // The short job goes first. The ends are 2 and 5, 1 and 7, or 2 and 8.
    assert_eq!(front().unwrap(), [[7.0, 14.0], [8.0, 10.0], [10.0, 8.0]]);
}
