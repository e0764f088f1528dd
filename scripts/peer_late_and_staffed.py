"""PyJobShop on the job shops with weighted tardiness and with workers. See peers.sh."""

import csv
import math
from itertools import pairwise
from statistics import mean
from typing import Any

import pyjobshop
from common import SPLIT, data, native
from peer_job_shops import SECONDS, WORKERS, model_of

# Beyond this many modes, building the model takes far longer than the search may.
MOST_MODES = 20_000


def tardiness_model(shop: Any) -> Any:
    model = model_of(shop)
    model.set_objective(weight_total_tardiness=1)
    return model


def workers_model(shop: Any) -> Any:
    """A worker does one task at a time, and so is a machine to PyJobShop. It is None for a shop that is too large."""
    if sum(len(operation["modes"]) for job in shop["jobs"] for operation in job["operations"]) > MOST_MODES:
        return None
    model = pyjobshop.Model()
    resources = {name: model.add_machine() for name in shop["machines"] + shop["resources"]}
    for given in shop["jobs"]:
        job = model.add_job()
        tasks = [model.add_task(job) for _ in given["operations"]]
        for task, operation in zip(tasks, given["operations"], strict=True):
            for mode in operation["modes"]:
                model.add_mode(task, [resources[name] for name in [mode["machine"], *mode["with"]]], mode["time"])
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    model.set_objective(weight_makespan=1)
    return model


def gap(model: Any, best: float) -> float:
    """In percent, with the better number of workers. It is infinite if no schedule was found."""
    results = (model.solve(time_limit=SECONDS, display=False, num_workers=workers) for workers in WORKERS)
    return 100 * (min(float(result.objective) for result in results) / best - 1)


def main() -> None:
    for name, build in (("job-shop-tardiness", tardiness_model), ("job-shop-workers", workers_model)):
        with data(f"benchmarks/{name}/best.csv").open() as table:
            bests = {row["file"]: float(row["best"]) for row in csv.DictReader(table)}
        gaps = []
        for file in SPLIT["report"][name]:
            model = build(native(data(f"benchmarks/{name}/{file}")))
            gaps.append(math.inf if model is None else gap(model, bests[file]))
            print(f"{file}: {'too large' if model is None else f'{gaps[-1]:.1f}%'}", flush=True)
        found = [own for own in gaps if math.isfinite(own)]
        print(f"{name}: mean gap {mean(found):.1f}% on the {len(found)} of {len(gaps)} files with a schedule", flush=True)


if __name__ == "__main__":
    main()
