//! Prices a population of a shop.

use numpy::ndarray::{ArrayView1, ArrayView2};
use paretolab::problems::{Instance, Model, Objective, OrderProblem, Sequence, Shop};

use crate::error::{Result, refusal};

/// A model with its working space, which is kept from call to call.
pub(crate) struct Pricer {
    pub(crate) objectives: Vec<Objective>,
    model: Model,
    orders: Vec<Vec<u32>>,
}

impl Pricer {
    pub(crate) fn new(instance: &Instance, objectives: Vec<Objective>) -> Result<Self> {
        Ok(Self { model: Model::new(instance, &objectives)?, objectives, orders: Vec::new() })
    }

    /// A row of values for each order, in the user's units.
    pub(crate) fn price(
        &mut self,
        instance: &Instance,
        orders: ArrayView2<i64>,
        machines: Option<ArrayView2<i64>>,
    ) -> Result<Vec<f64>> {
        let mut values = vec![0; orders.nrows() * self.objectives.len()];
        let is_job_shop = matches!(self.model, Model::JobShop(_));
        if machines.is_some_and(|machines| !is_job_shop || machines.dim() != orders.dim()) {
            return Err(refusal(
                "the machines do not go with the orders",
                "give them for a job shop only, in the shape of the orders",
            ));
        }
        if !is_job_shop {
            self.take(instance.jobs().len(), orders)?;
        }
        match &mut self.model {
            Model::Timeline(model) => model.price_orders(&self.orders, &mut values),
            Model::FlowShop(model) => model.price_orders(&self.orders, &mut values),
            Model::RealFlowShop(model) => model.price_orders(&self.orders, &mut values),
            _ => {
                for (row, values) in values.chunks_exact_mut(self.objectives.len()).enumerate() {
                    let sequence = operations(
                        instance,
                        row,
                        orders.row(row),
                        machines.as_ref().map(|all| all.row(row)),
                    )?;
                    let priced = instance.values(&self.objectives, &sequence);
                    values.copy_from_slice(&priced.map_err(|error| {
                        refusal(format!("order {row}: {}", error.cause), error.fix)
                    })?);
                }
            }
        }
        let objectives = self.objectives.iter().cycle();
        Ok(values
            .into_iter()
            .zip(objectives)
            .map(|(value, &objective)| instance.user_value(objective, value))
            .collect())
    }

    /// Copies the orders, if each is one of all jobs.
    fn take(&mut self, jobs: usize, orders: ArrayView2<i64>) -> Result<()> {
        let fix = || format!("give each of the jobs 0 to {} once in a row", jobs - 1);
        let flat = orders.as_slice().filter(|_| orders.ncols() == jobs);
        let flat = flat.ok_or_else(|| {
            refusal(
                format!("the orders have {} jobs, and the shop has {jobs}", orders.ncols()),
                fix(),
            )
        })?;
        self.orders.resize(orders.nrows(), Vec::new());
        let mut seen_in = vec![usize::MAX; jobs];
        for (row, (given, order)) in flat.chunks_exact(jobs).zip(&mut self.orders).enumerate() {
            for &job in given {
                match seen_in.get_mut(job as usize).map(|seen| std::mem::replace(seen, row) == row)
                {
                    Some(false) => {}
                    Some(true) => {
                        return Err(refusal(format!("order {row} has job {job} twice"), fix()));
                    }
                    None => {
                        return Err(refusal(
                            format!("order {row} has {job}, which is no job"),
                            fix(),
                        ));
                    }
                }
            }
            order.clear();
            order.extend(given.iter().map(|&job| job as u32));
        }
        Ok(())
    }
}

fn operations(
    instance: &Instance,
    row: usize,
    jobs: ArrayView1<i64>,
    machines: Option<ArrayView1<i64>>,
) -> Result<Sequence> {
    let indices = |given: ArrayView1<i64>, what: &str, count: usize| {
        let index = |&index: &i64| {
            u32::try_from(index).ok().filter(|&index| (index as usize) < count).ok_or_else(|| {
                refusal(
                    format!("order {row} has {index}, which is no {what}"),
                    format!("count them from 0 to {}", count - 1),
                )
            })
        };
        given.iter().map(index).collect::<Result<Vec<u32>>>()
    };
    let jobs = indices(jobs, "job", instance.jobs().len())?;
    let machines = match (machines, instance.shop()) {
        (Some(machines), _) => indices(machines, "machine", instance.machines().len())?,
        (None, Shop::JobShop { operations })
            if operations.iter().flatten().all(|choices| choices.len() == 1) =>
        {
            let mut routes: Vec<_> = operations.iter().map(|route| route.iter()).collect();
            // One operation too many is refused when the order is priced.
            jobs.iter()
                .map(|&job| routes[job as usize].next().map_or(0, |only| only[0].machine as u32))
                .collect()
        }
        _ => {
            return Err(refusal(
                "some operations have a choice of machines",
                "give machines=, with a machine for each entry of the orders",
            ));
        }
    };
    Ok(Sequence::of_operations(jobs, machines))
}
