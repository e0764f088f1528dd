"""PyJobShop, which models a job shop for CP-SAT, on the makespans that public_sets.py reports. See peers.sh."""

from itertools import pairwise
from math import isfinite
from statistics import mean
from typing import Any

import pyjobshop
from common import native, report_sample

SECONDS = 5
# CP-SAT runs its whole portfolio from eight workers on, and is at times better with one for each core.
WORKERS = (2, 8)


def like_machines(shop: Any) -> set[frozenset[str]]:
    """The stages of a hybrid flow shop, each of which is best modelled as one resource. Empty for other shops."""
    operations = [choices for job in shop["jobs"] for choices in job["operations"]]
    groups = {frozenset(choices) for choices in operations}
    are_apart = len(groups) < sum(map(len, groups)) == len(frozenset().union(*groups))
    return groups if are_apart and all(len(set(choices.values())) == 1 for choices in operations) else set()


def model_of(shop: Any) -> Any:
    """A flexible job shop in native JSON as a model, with no objective yet."""
    model = pyjobshop.Model()
    machines = {name: model.add_machine() for name in shop["machines"]}
    pools = {group: model.add_renewable(len(group)) for group in like_machines(shop)}
    for given in shop["jobs"]:
        job = model.add_job(weight=given.get("weight", 1), due_date=given.get("due"))
        tasks = [model.add_task(job) for _ in given["operations"]]
        for task, choices in zip(tasks, given["operations"], strict=True):
            if pools:
                model.add_mode(task, pools[frozenset(choices)], max(choices.values()), demands=1)
                continue
            for machine, time in choices.items():
                model.add_mode(task, machines[machine], time)
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    return model


def least_makespan(shop: Any, seconds: float, workers: int) -> float:
    model = model_of(shop)
    model.set_objective(weight_makespan=1)
    return float(model.solve(time_limit=seconds, display=False, num_workers=workers).objective)


def main() -> None:
    for folder in ("job-shop", "hybrid-flow-shop", "flexible-job-shop"):
        for workers in WORKERS:
            gaps = [100 * (least_makespan(native(file), SECONDS, workers) / best - 1) for file, best in report_sample(folder)]
            found = [gap for gap in gaps if isfinite(gap)]
            result = f"mean gap {mean(found):.1f}%" if found else "no gap"
            print(f"{folder}, {workers} workers: {result} on the {len(found)} of {len(gaps)} files with a schedule", flush=True)


if __name__ == "__main__":
    main()
