//! Where a job's time goes, from time 0 to its end.

use super::JointCalendars;
use crate::{Calendar, Instance, Slot};

/// The parts add up to the job's end. Closed time counts as `shift`, whatever else the job waits for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct TimeSpent {
    /// Until a release, or until the parts of an assembly have ended.
    pub material: i64,
    /// While the machine does other work.
    pub machine: i64,
    /// While the machine is set up for it.
    pub setup: i64,
    /// While the machine is ready, and a person or a tool is busy.
    pub resource: i64,
    /// While the machine is closed or a person is away, or until unbroken work fits into a shift.
    pub shift: i64,
    /// In the waits after its operations, and until a pinned start.
    pub fixed: i64,
    /// In work.
    pub work: i64,
}

impl Instance {
    /// `slots` are a whole schedule, in the order that [`schedule`](Self::schedule) gives.
    #[doc(hidden)]
    pub fn time_spent(&self, slots: &[Slot], job: usize) -> TimeSpent {
        let mut spent = TimeSpent::default();
        let (mut calendars, always_open) = (JointCalendars::default(), Calendar::default());
        let resources_of =
            |slot: &Slot| &self.mode(slot.job, slot.operation, slot.choice).resources;
        let mut now = 0;
        for (position, slot) in slots.iter().enumerate().filter(|slot| slot.1.job == job) {
            let last_end = |concerns: &dyn Fn(&Slot) -> bool| {
                let earlier = slots[..position].iter().filter(|other| concerns(other));
                earlier.map(|other| other.end).max().unwrap_or(0)
            };
            let (rules, resources) = (self.rules(job, slot.operation), resources_of(slot));
            let wait = slot.operation.checked_sub(1).map_or(0, |before| self.wait(job, before));
            let parts = last_end(&|other| self.after(job).contains(&other.job));
            let ready = (now + wait).max(parts).max(self.release(job)).max(rules.release);
            spent.fixed += wait;
            spent.material += ready - now - wait;

            let own = self.features().calendars.get(slot.machine).unwrap_or(&always_open);
            let joint = calendars.of(self, slot.machine, resources).ok().flatten().unwrap_or(own);
            let machine_free = last_end(&|other| other.machine == slot.machine);
            let shares =
                |other: &Slot| resources_of(other).iter().any(|own| resources.contains(own));
            now = ready;
            let mut open_time = 0;
            for (until, part) in [
                (machine_free, &mut spent.machine),
                (own.set_up(machine_free, slot.setup), &mut spent.setup),
                (last_end(&shares), &mut spent.resource),
                (
                    if rules.is_unbroken { rules.pin.unwrap_or(0) } else { slot.start },
                    &mut spent.fixed,
                ),
            ] {
                let until = until.clamp(now, slot.start);
                let open = joint.open_time(until) - joint.open_time(now);
                *part += open;
                open_time += open;
                now = until;
            }
            spent.work += slot.time;
            spent.shift += slot.end - ready - open_time - slot.time;
            now = slot.end;
        }
        spent
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Choice, Features, Job, Mode, OperationRules, Sequence, Shop, Units};

    /// A holds the saw from 0 to 10, and C holds Ann from 0 to 20. B is released at 4, and the saw is
    /// set up for it from 10 to 13. It is sawn from 20 to 32 with a break from 22 to 27, dries until
    /// 34, and is drilled until 35.
    #[test]
    fn each_wait_goes_to_its_cause() {
        let with_ann = OperationRules {
            modes: vec![Mode { resources: vec![0], rate: None }],
            ..OperationRules::default()
        };
        let features = Features {
            releases: vec![0, 4, 0],
            waits: vec![vec![], vec![2], vec![]],
            families: vec!["a".into(), "b".into()],
            family_of: vec![0, 1, 0],
            setups: vec![vec![vec![0, 3], vec![3, 0]], vec![]],
            calendars: vec![Calendar::new(None, vec![[22, 27]]).unwrap(), Calendar::default()],
            resources: vec!["Ann".into()],
            operations: vec![
                vec![],
                vec![with_ann.clone(), OperationRules::default()],
                vec![with_ann],
            ],
            ..Features::default()
        };
        let on = |machine, time| vec![Choice { machine, time }];
        let operations = vec![vec![on(0, 10)], vec![on(0, 7), on(1, 1)], vec![on(1, 20)]];
        let jobs = ["A", "B", "C"].map(|name| Job::new(name, None, 1)).into();
        let (machines, shop) = (vec!["Saw".into(), "Drill".into()], Shop::JobShop { operations });
        let shop =
            Instance::with_features("", jobs, machines, shop, Units::default(), features).unwrap();
        let slots =
            shop.schedule(&Sequence::of_operations(vec![0, 2, 1, 1], vec![0, 1, 0, 1])).unwrap();
        assert_eq!(
            shop.time_spent(&slots, 1),
            TimeSpent {
                material: 4,
                machine: 6,
                setup: 3,
                resource: 7,
                shift: 5,
                fixed: 2,
                work: 8
            }
        );
    }
}
