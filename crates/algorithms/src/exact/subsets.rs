//! Dynamic programming over subsets, with Pareto labels. Prefixes of the same jobs compare if their
//! last jobs are alike: of one family, or in a no-wait flow shop the same job.

use paretolab_archive::weakly_dominates;
use paretolab_problems::{Shop, Timeline};

use super::bounds::{Bottleneck, add_job};
use crate::context::budget::BudgetEnded;
use crate::{Search, Task};

const MOST_BYTES: usize = 600 << 20;

/// A prefix. Index 0 is the empty one, and ends each chain.
#[derive(Clone, Copy, Default)]
struct Link {
    parent: u32,
    /// The next label of the same set and kind of last job.
    next: u32,
    job: u32,
}

struct Table<'a> {
    task: &'a Task,
    model: Timeline,
    /// By job: jobs of one kind are alike as the last of a prefix.
    kind_of: Vec<usize>,
    bottleneck: Bottleneck<'a>,
    /// By set of jobs, its first label.
    first: Vec<u32>,
    links: Vec<Link>,
    /// For each label its end, followed by its values.
    labels: Vec<i64>,
    /// The label being made, and the bound on its values.
    label: Vec<i64>,
    bound: Vec<i64>,
}

pub(super) fn prove(search: &mut Search<Timeline>, task: &Task) -> Result<(), BudgetEnded> {
    let jobs = task.instance().jobs().len();
    let mut table = Table::new(task, search.problem.clone());
    let mut parents = vec![0];
    let all = (1 << jobs) - 1;
    for set in 0..all {
        parents.extend(table.labels_of(set));
        for parent in parents.drain(..) {
            for job in (0..jobs).filter(|job| set >> job & 1 == 0) {
                search.ledger.spend(1)?;
                table.extend(search, set, parent, job)?;
            }
        }
    }
    for whole in table.labels_of(all) {
        search.ledger.offer(&table.label_at(whole)[1..], || table.order_of(whole));
    }
    Ok(())
}

impl<'a> Table<'a> {
    fn new(task: &'a Task, model: Timeline) -> Self {
        let jobs = task.instance().jobs().len();
        let objectives = task.objectives().len();
        let least_step = |job: usize| {
            (0..jobs)
                .filter(|&other| other != job)
                .map(|other| model.step(Some(other), job))
                .min()
                .unwrap_or(0)
        };
        Self {
            task,
            kind_of: match task.instance().shop() {
                Shop::SingleMachine { family_of, .. } => family_of.clone(),
                _ => (0..jobs).collect(),
            },
            bottleneck: Bottleneck::new(task, |job| (least_step(job), 0)),
            model,
            first: vec![0; 1 << jobs],
            links: vec![Link::default()],
            labels: vec![0; 1 + objectives],
            label: vec![0; 1 + objectives],
            bound: vec![0; objectives],
        }
    }

    fn labels_of(&self, set: usize) -> impl Iterator<Item = usize> {
        let chain = std::iter::successors(Some(self.first[set]), |&index| {
            Some(self.links[index as usize].next)
        });
        chain.take_while(|&index| index > 0).map(|index| index as usize)
    }

    fn label_at(&self, index: usize) -> &[i64] {
        &self.labels[index * self.label.len()..][..self.label.len()]
    }

    fn order_of(&self, index: usize) -> Vec<u32> {
        let links = std::iter::successors(Some(self.links[index]), |link| {
            Some(self.links[link.parent as usize])
        });
        let mut order: Vec<u32> = links.take(self.kind_of.len()).map(|link| link.job).collect();
        order.reverse();
        order
    }

    /// Adds a job to a prefix, and keeps the label unless another or the front is as good.
    fn extend(
        &mut self,
        search: &Search<Timeline>,
        set: usize,
        parent: usize,
        job: usize,
    ) -> Result<(), BudgetEnded> {
        if size_of_val(&self.links[..]) + size_of_val(&self.labels[..]) >= MOST_BYTES {
            return Err(BudgetEnded);
        }
        let width = self.label.len();
        let grown = set | 1 << job;
        self.label.copy_from_slice(&self.labels[parent * width..][..width]);
        let end = self.label[0]
            + self.model.step((parent > 0).then_some(self.links[parent].job as usize), job);
        self.label[0] = end;
        add_job(self.task, &mut self.label[1..], job, end);
        let mut beaten = None;
        for rival in self
            .labels_of(grown)
            .filter(|&index| self.kind_of[self.links[index].job as usize] == self.kind_of[job])
        {
            if weakly_dominates(self.label_at(rival), &self.label) {
                return Ok(());
            }
            beaten =
                beaten.or(weakly_dominates(&self.label, self.label_at(rival)).then_some(rival));
        }
        self.bound.fill(0);
        self.bottleneck.raise(&mut self.bound, &self.label[1..], grown, end);
        if search.ledger.archive.dominator(&self.bound).is_none() {
            self.store(
                grown,
                Link { parent: parent as u32, next: self.first[grown], job: job as u32 },
                beaten,
            );
        }
        Ok(())
    }

    /// A larger set has no children yet, so the place of a `beaten` label is free.
    fn store(&mut self, set: usize, link: Link, beaten: Option<usize>) {
        if let Some(index) = beaten {
            self.links[index] = Link { next: self.links[index].next, ..link };
            self.labels[index * self.label.len()..][..self.label.len()]
                .copy_from_slice(&self.label);
        } else {
            self.first[set] = self.links.len() as u32;
            self.links.push(link);
            self.labels.extend_from_slice(&self.label);
        }
    }
}
