//! Makes a job shop's whole sequence from wishes for its order and its modes.

use itertools::Itertools;

use crate::problems::{Instance, Sequence, Shop};

/// The frozen operations, then the `wanted` ones, each a job and its operation, then the rest as the
/// file lists them. Whatever an operation waits for is put before it. An operation for which
/// `choice_of` has no wish takes its fastest mode. Any other shop gets the file's order.
pub(crate) fn completed(
    instance: &Instance,
    wanted: &[(usize, usize)],
    choice_of: impl Fn(usize, usize) -> Option<usize>,
) -> Sequence {
    let Shop::JobShop { operations } = instance.shop() else {
        return (0..instance.jobs().len() as u32).collect_vec().into();
    };
    let whole = |job: usize| (job, operations[job].len() - 1);
    let mut order = instance.features().frozen.clone();
    let mut placed = vec![0; operations.len()];
    order.iter().for_each(|&job| placed[job] += 1);
    for target in wanted.iter().copied().chain(instance.assembly_order().into_iter().map(whole)) {
        let mut pending = vec![target];
        while let Some(&(job, last)) = pending.last() {
            let waiting = pending.len();
            let parts = instance.after(job).iter().copied();
            pending.extend(parts.filter(|&part| placed[part] < operations[part].len()).map(whole));
            if pending.len() == waiting {
                order.extend((placed[job]..=last).map(|_| job));
                placed[job] = placed[job].max(last + 1);
                pending.pop();
            }
        }
    }
    placed.fill(0);
    let entry = |&job: &usize| {
        let choices = &operations[job][placed[job]];
        let fastest = || choices.iter().position_min_by_key(|choice| choice.time);
        let choice = choice_of(job, placed[job]).or_else(fastest).unwrap_or(0);
        let machine = choices[choice].machine;
        let mode = choices[..choice].iter().filter(|other| other.machine == machine).count();
        placed[job] += 1;
        (job as u32, machine as u32, mode as u32)
    };
    let (jobs, machines, modes) = order.iter().map(entry).multiunzip();
    Sequence::of_modes(jobs, machines, modes)
}
