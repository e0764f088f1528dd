//! Dynamic programming over subsets, with Pareto labels. Prefixes of the same jobs compare if their
//! last jobs are alike: of one family, or in a no-wait flow shop the same job.

use paretolab_archive::weakly_dominates;
use paretolab_problems::{Shop, Timeline};

use super::bounds::{Bottleneck, add_job};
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

pub(super) fn prove(search: &mut Search<Timeline>, task: &Task) -> Option<()> {
    let (jobs, model, width) =
        (task.instance().jobs().len(), search.problem.clone(), 1 + task.objectives().len());
    let kind_of: Vec<usize> = match task.instance().shop() {
        Shop::SingleMachine { family_of, .. } => family_of
            .iter()
            .map(|family| family_of.iter().position(|other| other == family).unwrap_or(0))
            .collect(),
        _ => (0..jobs).collect(),
    };
    let least_step = |job: usize| {
        (0..jobs)
            .filter(|&other| other != job)
            .map(|other| model.step(Some(other), job))
            .min()
            .unwrap_or(0)
    };
    let bottleneck = Bottleneck::new(task, |job| (least_step(job), 0));
    // Each set's first label, and for each label its end followed by its values.
    let (mut first, mut links, mut labels) =
        (vec![0u32; 1 << jobs], vec![Link::default()], vec![0; width]);
    let (mut label, mut bound, mut parents) = (vec![0; width], vec![0; width - 1], vec![0]);
    for set in 0..first.len() {
        parents.extend(
            std::iter::successors(Some(first[set]), |&index| Some(links[index as usize].next))
                .take_while(|&index| index > 0),
        );
        for parent in parents.drain(..).map(|index| index as usize) {
            if set == first.len() - 1 {
                let mut order: Vec<u32> = std::iter::successors(Some(links[parent]), |link| {
                    Some(links[link.parent as usize])
                })
                .take(jobs)
                .map(|link| link.job)
                .collect();
                order.reverse();
                search.ledger.offer(&labels[parent * width + 1..][..width - 1], || order);
            }
            'jobs: for job in (0..jobs).filter(|job| set >> job & 1 == 0) {
                (search.ledger.reserve(1) > 0
                    && links.len() * (8 * width + size_of::<Link>()) < MOST_BYTES)
                    .then_some(())?;
                label.copy_from_slice(&labels[parent * width..][..width]);
                let (end, grown) = (
                    label[0] + model.step((parent > 0).then_some(links[parent].job as usize), job),
                    set | 1 << job,
                );
                label[0] = end;
                add_job(task, &mut label[1..], job, end);
                let (mut index, mut beaten) = (first[grown] as usize, None);
                while index > 0 {
                    if kind_of[links[index].job as usize] == kind_of[job] {
                        let other = &labels[index * width..][..width];
                        if weakly_dominates(other, &label) {
                            continue 'jobs;
                        }
                        beaten = beaten.or(weakly_dominates(&label, other).then_some(index));
                    }
                    index = links[index].next as usize;
                }
                bound.fill(0);
                bottleneck.raise(&mut bound, &label[1..], grown, end);
                if search.ledger.archive.dominator(&bound).is_some() {
                    continue;
                }
                // A larger set has no children yet, so a beaten label's place is free.
                let link = Link {
                    parent: parent as u32,
                    next: beaten.map_or(first[grown], |index| links[index].next),
                    job: job as u32,
                };
                if let Some(index) = beaten {
                    links[index] = link;
                    labels[index * width..][..width].copy_from_slice(&label);
                } else {
                    first[grown] = links.len() as u32;
                    links.push(link);
                    labels.extend_from_slice(&label);
                }
            }
        }
    }
    Some(())
}
