"""Measures paretolab and its peers in one run, and checks that they agree. See peers.sh."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import moocore
import numpy as np
import pygmo
from common import ROOT, Front, call, data, ratio, solve

SECONDS = 2.0
SEEDS = range(1, 6)
# Evaluations, seconds, and each point's two values followed by its order.
Result = tuple[float, float, list[list[float]]]


def job_rows(instance: str) -> list[list[int]]:
    """The rows that the heuropt program describes."""
    if instance.endswith(".json"):
        shop = json.loads(Path(instance).read_text())
        names = list(shop["setups"])
        return [
            [names.index(job["family"]), job["processing"], job["due"], job["weight"]]
            + [shop["setups"][job["family"]].get(name, 0) for name in names]
            for job in shop["jobs"]
        ]
    times: dict[int, list[int]] = {}
    for slot in call("solve", instance, "--evaluations", 1, "--schedules")["front"][0]["schedule"]:
        times.setdefault(int(slot["job"]), []).append(slot["end"] - slot["start"])
    return [times[job] for job in sorted(times)]


def heuropt(problem: str, rows: list[list[int]], algorithm: str, seed: int) -> Result:
    def run(generations: int) -> Result:
        command = [str(ROOT / "target/peers/release/heuropt-peer"), problem, algorithm, str(generations), str(seed)]
        text = "\n".join(" ".join(map(str, row)) for row in rows)
        output = subprocess.run(command, input=text, text=True, capture_output=True, check=True).stdout
        head, *points = ([float(word) for word in line.split()] for line in output.splitlines())
        return head[0], head[1], points

    return run(round(100 * SECONDS / run(100)[1]))


def price(problem: str, jobs: Any) -> Any:
    """The values of a whole population, whose job rows are by individual and position."""
    if problem == "single-machine":
        ends = jobs[:, :, 1].cumsum(1)
        ends[:, 1:] += np.take_along_axis(jobs[:, :-1, 4:], jobs[:, 1:, :1], 2)[:, :, 0].cumsum(1)
        return np.column_stack([ends[:, -1], (jobs[:, :, 3] * np.maximum(ends - jobs[:, :, 2], 0)).sum(1)])
    sums, free, flow = jobs.cumsum(2), np.zeros_like(jobs[:, 0]), 0
    for position in range(jobs.shape[1]):
        lead = free - sums[:, position] + jobs[:, position]
        waits = np.maximum.accumulate(lead, 1) if problem == "flow-shop" else lead.max(1, keepdims=True)
        free = sums[:, position] + waits
        flow += free[:, -1]
    return np.column_stack([free[:, -1], flow])


def pymoo(problem: str, rows: list[list[int]], seed: int) -> Result:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize

    table, shop = np.array(rows), Problem(n_var=len(rows), n_obj=2, xl=0, xu=len(rows) - 1, vtype=int)
    shop._evaluate = lambda orders, out, *_, **__: out.update(F=price(problem, table[orders]))
    algorithm = NSGA2(100, sampling=PermutationRandomSampling(), crossover=OrderCrossover(), mutation=InversionMutation())
    result = minimize(shop, algorithm, ("time", SECONDS), seed=seed)
    return result.algorithm.evaluator.n_eval, result.exec_time, np.hstack([result.F, result.X + 1]).tolist()


def cp_sat(file: Path) -> float:
    from ortools.sat.python import cp_model

    model: Any = cp_model.CpModel()
    makespan, machines = model.new_int_var(0, 10_000, ""), dict[int, list[Any]]()
    for line in filter(str.split, file.read_text().splitlines()[1:]):
        numbers, free = iter(map(int, line.split())), 0
        for _ in range(next(numbers)):
            start, end = (model.new_int_var(0, 10_000, "") for _ in range(2))
            choices = [(next(numbers), next(numbers), model.new_bool_var("")) for _ in range(next(numbers))]
            for machine, length, used in choices:
                machines.setdefault(machine, []).append(model.new_optional_fixed_size_interval_var(start, length, used, ""))
            model.add_exactly_one(choice[2] for choice in choices)
            model.add(end == start + sum(length * used for _, length, used in choices))
            model.add(start >= free)
            free = end
        model.add(makespan >= free)
    for intervals in machines.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    solver: Any = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, 2
    solver.solve(model)
    return float(solver.objective_value)


def contest(problem: str, instance: str, seed: int) -> dict[str, tuple[float, Front]]:
    """Each tool's evaluations a second, and its front."""
    rows, given = job_rows(instance), [instance, "--problem", problem]
    peers = {f"heuropt {name}": heuropt(problem, rows, name, seed) for name in ("nsga2", "spea2")}
    peers["pymoo nsga2"] = pymoo(problem, rows, seed)
    found: dict[str, tuple[float, Front]] = {}
    for name, (count, seconds, points) in peers.items():
        order = " ".join(str(int(job)) for job in points[0][2:])
        assert call("evaluate", *given, "--sequence", order)["front"][0]["values"] == points[0][:2], name
        found[name] = count / seconds, [point[:2] for point in points]
    ours: dict[str, list[object]] = {name: ["--algorithm", name, "--time", SECONDS] for name in ("auto", "nsga2", "spea2")}
    like = ["--set=crossover=ox", "--set=crossover_rate=1", "--set=mutation=insertion"]
    for name in ("nsga2", "spea2"):
        ours[f"{name} like heuropt"] = ["--algorithm", name, *like, "--evaluations", int(peers[f"heuropt {name}"][0])]
    for name, flags in ours.items():
        run = call("solve", *given, "--threads", 1, "--seed", seed, *flags)
        found[name] = run["evaluations"] / run["cpu_seconds"], [point["values"] for point in run["front"]]
    return found


def searches() -> None:
    print("| Problem | Tool | Evaluations a second | Hypervolume ratio | Additive epsilon |\n| --- | --- | --: | --: | --: |")
    for problem in ("flow-shop", "no-wait-flow-shop", "single-machine"):
        instance = str(data("single-machine/sm100.json")) if problem == "single-machine" else "taillard:51"
        contests = [contest(problem, instance, seed) for seed in SEEDS]
        pooled = moocore.filter_dominated(np.vstack([front for found in contests for _, front in found.values()]))
        span = np.maximum(np.ptp(pooled, axis=0), 1)
        for name in contests[0]:
            rates, fronts = zip(*(found[name] for found in contests), strict=True)
            volume = median(ratio(front, pooled.tolist()) for front in fronts)
            epsilon = median(moocore.epsilon_additive(np.array(front) / span, ref=pooled / span) for front in fronts)
            print(f"| {problem} | {name} | {median(rates):,.0f} | {volume:.2f} | {epsilon:.2f} |", flush=True)
    print("\n| Job shop | Makespan of auto, one thread | CP-SAT, two |\n| --- | --: | --: |")
    for file in (data(f"job-shop/mk{number}.fjs") for number in ("06", "07", "10")):
        print(f"| {file.stem} | {solve(file, '--objectives', 'makespan', '--time', SECONDS)[0][0]} | {cp_sat(file):.0f} |")


def kernels() -> None:
    print("| Kernel | Points | Ours, ms | Faster peer, ms | Ratio |\n| --- | --- | --: | --: | --: |")
    prepared: list[Any] = []
    tools: dict[str, list[Any]] = {
        "hv": [lambda p: moocore.hypervolume(p, ref=1.1), lambda p: prepared[0].compute([1.1] * p.shape[1])],
        "d1": [lambda p: moocore.igd(p[:10_000], ref=p[10_000:])],
        "igd-plus": [lambda p: moocore.igd_plus(p[:10_000], ref=p[10_000:])],
        "filter": [lambda p: moocore.is_nondominated(p).sum()],
    }
    cases = [("hv", count, size) for count, size in ((10**6, 2), (10**5, 3), (10**4, 4), (1000, 5), (300, 6), (60, 8))]
    cases += [(name, count, size) for name, count in (("d1", 20_000), ("igd-plus", 20_000), ("filter", 10**6)) for size in (2, 3)]
    random = np.random.default_rng(1)
    for name, count, size in cases:
        points = random.random((count, size)) if name == "filter" else np.abs(random.normal(size=(count, size)))
        points /= 1 if name == "filter" else np.linalg.norm(points, axis=1, keepdims=True)
        with tempfile.NamedTemporaryFile() as file:
            points.tofile(file.name)
            command = ["cargo", "bench", "-qp", "paretolab-indicators", "--bench", "kernels", "--", name, str(size), file.name]
            value, ours = map(float, subprocess.check_output(command, cwd=ROOT).split())
        times = []
        prepared[:] = [pygmo.hypervolume(points)] if name == "hv" else []
        for tool in tools[name] + tools[name][:1]:
            start = time.perf_counter()
            assert abs(tool(points) / value - 1) < 1e-9, name
            times.append(time.perf_counter() - start)
        print(f"| {name} | {count:,} × {size} | {1000 * ours:.1f} | {1000 * min(times):.0f} | {min(times) / ours:.1f}× |", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["searches", "kernels"]:
        {"searches": searches, "kernels": kernels}[part]()
