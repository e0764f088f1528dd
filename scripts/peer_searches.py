"""Our searches beside heuropt's and pymoo's, judged by `paretolab compare`. See peers.sh."""

import csv
import json
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import moocore
import numpy as np
from common import ROOT, Front, call, data, native, ratio

SECONDS = 0.5
TIMED_SEEDS = range(1, 11)
POPULATION = 100
GENERATIONS = 200
COUNTED_SEEDS = range(1, 21)
LIKE_HEUROPT = ["--set=crossover=ox", "--set=crossover_rate=1", "--set=mutation=insertion"]


class Run(NamedTuple):
    evaluations: float
    seconds: float
    front: Front


class Shop:
    """An instance with the evaluators and the starting orders that the peers get."""

    def __init__(self, problem: str, instance: str) -> None:
        self.problem = problem
        self.flags = [instance, "--problem", problem]
        shop = native(instance)
        names = list(shop.get("setups", []))

        def row(job: Any) -> Any:
            if problem != "single-machine":
                return job["processing"]
            setups = [shop["setups"][job["family"]].get(name, 0) for name in names]
            return [names.index(job["family"]), job["processing"], job["due"], job.get("weight", 1), *setups]

        self.rows = np.array([row(job) for job in shop["jobs"]])
        sums = self.rows.cumsum(1)
        # From the start of one job to the start of the next, in a no-wait shop.
        self.delays = (sums[:, None] - (sums - self.rows)[None]).max(2)

    def price(self, orders: Any) -> Any:
        """The values of a whole population."""
        if self.problem == "no-wait-flow-shop":
            ends = self.rows.sum(1)[orders]
            ends[:, 1:] += self.delays[orders[:, :-1], orders[:, 1:]].cumsum(1)
            return np.column_stack([ends[:, -1], ends.sum(1)])
        jobs = self.rows[orders]
        if self.problem == "single-machine":
            ends = jobs[:, :, 1].cumsum(1)
            ends[:, 1:] += np.take_along_axis(jobs[:, :-1, 4:], jobs[:, 1:, :1], 2)[:, :, 0].cumsum(1)
            return np.column_stack([ends[:, -1], (jobs[:, :, 3] * np.maximum(ends - jobs[:, :, 2], 0)).sum(1)])
        sums, free, flow = jobs.cumsum(2), np.zeros_like(jobs[:, 0]), 0
        for position in range(jobs.shape[1]):
            free = sums[:, position] + np.maximum.accumulate(free - sums[:, position] + jobs[:, position], 1)
            flow += free[:, -1]
        return np.column_stack([free[:, -1], flow])

    def starts(self) -> Any:
        """The non-dominated among the dispatching rules, from which ours start too."""
        is_single = self.problem == "single-machine"
        work = self.rows[:, 1] if is_single else self.rows.sum(1)
        keys = [work, -work] + ([self.rows[:, 2], self.rows[:, 2] - work] if is_single else [])
        orders = np.argsort(keys, kind="stable")
        return orders[moocore.is_nondominated(self.price(orders))]

    def checked(self, evaluations: float, seconds: float, points: list[list[float]]) -> Run:
        """A peer's run, whose points have their values and then their order."""
        order = " ".join(str(int(job)) for job in points[0][2:])
        assert call("evaluate", *self.flags, "--sequence", order)["front"][0]["values"] == points[0][:2]
        return Run(evaluations, seconds, [point[:2] for point in points])


def heuropt(shop: Shop, algorithm: str, generations: int, seed: int) -> Run:
    command = [str(ROOT / "target/peers/release/heuropt-peer"), shop.problem, algorithm, str(generations), str(seed)]
    table: list[list[Any]] = [*shop.rows, [], *shop.starts()]
    text = "\n".join(" ".join(map(str, row)) for row in table)
    output = subprocess.run(command, input=text, text=True, capture_output=True, check=True).stdout
    head, *points = ([float(word) for word in line.split()] for line in output.splitlines())
    return shop.checked(head[0], head[1], points)


def pymoo(shop: Shop, seed: int) -> Run:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.optimize import minimize

    jobs = len(shop.rows)
    problem = Problem(n_var=jobs, n_obj=2, xl=0, xu=jobs - 1, vtype=int)
    problem._evaluate = lambda orders, out, *_, **__: out.update(F=shop.price(orders))
    others = np.argsort(np.random.default_rng(seed).random((POPULATION, jobs)))
    first = np.vstack([shop.starts(), others])[:POPULATION]
    algorithm = NSGA2(POPULATION, sampling=first, crossover=OrderCrossover(), mutation=InversionMutation())
    result = minimize(problem, algorithm, ("time", SECONDS), seed=seed)
    return shop.checked(result.algorithm.evaluator.n_eval, result.exec_time, np.hstack([result.F, result.X + 1]).tolist())


def ours(shop: Shop, algorithm: str, seed: int, *flags: object) -> Run:
    run = call("solve", *shop.flags, "--algorithm", algorithm, "--threads", 1, "--seed", seed, *flags)
    return Run(run["evaluations"], run["cpu_seconds"], [point["values"] for point in run["front"]])


def in_equal_time(shop: Shop, seed: int) -> dict[str, Run]:
    runs = {name: ours(shop, name, seed, "--time", SECONDS) for name in ("auto", "nsga2", "spea2")}
    for name in ("nsga2", "spea2"):
        trial_generations = 50
        generations = round(trial_generations * SECONDS / heuropt(shop, name, trial_generations, seed).seconds)
        runs[f"heuropt {name}"] = heuropt(shop, name, generations, seed)
    return runs | {"pymoo nsga2": pymoo(shop, seed)}


def in_equal_evaluations(shop: Shop, name: str, seed: int) -> dict[str, Run]:
    peer = heuropt(shop, name, GENERATIONS, seed)
    return {name: ours(shop, name, seed, *LIKE_HEUROPT, "--evaluations", int(peer.evaluations)), f"heuropt {name}": peer}


def verdict(contests: list[dict[str, Run]]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "fronts.csv").open("w", newline="") as file:
            points = ([name, seed, *point] for seed, runs in enumerate(contests) for name, run in runs.items() for point in run.front)
            csv.writer(file).writerows([["algorithm", "run", "f1", "f2"], *points])
        call("compare", f"{folder}/fronts.csv", "--indicators", "hv-gap,epsilon-add", "--out", f"{folder}/report")
        return str(json.loads(Path(folder, "report/statistics.json").read_text())["headline"]["text"])


def main() -> None:
    shops = [Shop(problem, "taillard:51") for problem in ("flow-shop", "no-wait-flow-shop")]
    shops.append(Shop("single-machine", str(data("single-machine/sm100.json"))))
    with ProcessPoolExecutor(2) as pool:
        for shop in shops:
            contests = list(pool.map(partial(in_equal_time, shop), TIMED_SEEDS))
            pooled = moocore.filter_dominated(np.vstack([run.front for runs in contests for run in runs.values()]))
            print(f"\n{shop.problem}\n\n| Tool | Evaluations a second | Hypervolume ratio |\n| --- | --: | --: |")
            for name in contests[0]:
                rate = median(runs[name].evaluations / runs[name].seconds for runs in contests)
                volume = median(ratio(runs[name].front, pooled.tolist()) for runs in contests)
                print(f"| {name} | {rate:,.0f} | {volume:.2f} |")
            print(f"\nIn equal time: {verdict(contests)}", flush=True)
            for name in ("nsga2", "spea2"):
                contests = list(pool.map(partial(in_equal_evaluations, shop, name), COUNTED_SEEDS))
                print(f"In equal evaluations: {verdict(contests)}", flush=True)


if __name__ == "__main__":
    main()
