"""Measures an algorithm against the best known results, two runs at a time.

Usage: PARETOLAB_CONFORMANCE=DATA quality.py [--seeds 3] [--algorithm auto] [--scale 1] [--best] [PART...]
"""

import argparse
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import mean, median

from common import Front, data, expected_front, ratio, rows, solve

# A name, an instance, the seconds, the flags, and the figure to take of a front.
Case = tuple[str, object, float, list[str], Callable[[Front], float]]
MAKESPAN = ["--objectives", "makespan"]
NO_WAIT = ["--problem", "no-wait-flow-shop"]


def gap_to(known: str) -> Callable[[Front], float]:
    return lambda front: 100 * (front[0][0] / float(known) - 1)


def fronts() -> Iterator[Case]:
    """Hypervolume ratio to the best known front"""
    cases: list[tuple[str, object, float]] = [(name, data(f"single-machine/{name}.json"), 2) for name in ("sm60", "sm80", "sm100")]
    cases += [(f"ta0{number}", f"taillard:{number}", time) for number, time in ((21, 1), (51, 0.1), (51, 10), (81, 10))]
    for name, instance, seconds in cases:
        yield f"{name} at {seconds} s", instance, seconds, [], partial(ratio, expected=expected_front(f"{name}.best"))
    for rule, front in (("tight", [[40.0, 158.0]]), ("loose", [[40.0, 6.0], [42.0, 5.0]])):
        yield f"mk01 {rule}", data("job-shop/mk01.fjs"), 2, ["--due-factor", rule], partial(share_reached, front)


def share_reached(wanted: Front, found: Front) -> float:
    return mean(float(point in found) for point in wanted)


def makespan() -> Iterator[Case]:
    """Percent above the best known flow shop makespan"""
    for row in reversed(rows("taillard.csv")[::10]):
        seconds = 0.003 * int(row["jobs"]) * int(row["machines"])
        yield row["name"], f"taillard:{row['name'][2:]}", seconds, MAKESPAN, gap_to(row["best_makespan"])


def no_wait_makespan() -> Iterator[Case]:
    """Percent above the proven no-wait makespan"""
    for row in rows("expected/no-wait-makespan.csv"):
        yield row["instance"], data(f"flow-shop/{row['instance']}.txt"), 2, NO_WAIT + MAKESPAN, gap_to(row["optimum"])


def no_wait_flow_time() -> Iterator[Case]:
    """Percent above the published no-wait flow time of rag"""
    for row in rows("taillard.csv")[:110:10]:
        flags = [*NO_WAIT, "--objectives", "total-flow-time"]
        yield row["name"], f"taillard:{row['name'][2:]}", 5, flags, gap_to(row["no_wait_flow_time_rag"])


def job_shop() -> Iterator[Case]:
    """Makespan less that of the published Clustering Search"""
    for row in rows("expected/job-shop-makespan.csv"):
        yield row["instance"], data(f"job-shop/{row['instance']}.fjs"), 10, MAKESPAN, partial(excess, row["clustering_search"])


def excess(published: str, front: Front) -> float:
    return front[0][0] - float(published)


def main() -> None:
    parts = {part.__name__: part for part in (fronts, makespan, no_wait_makespan, no_wait_flow_time, job_shop)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--scale", type=float, default=1, help="a factor on every time")
    parser.add_argument("--best", action="store_true", help="the least figure of the seeds, as published, for the median")
    given = parser.parse_args()

    def measure(case: Case) -> float:
        _, instance, seconds, flags, figure = case
        flags = [*flags, "--algorithm", given.algorithm, "--time", str(seconds * given.scale)]
        figures = [figure(solve(instance, *flags, "--seed", seed + 1)) for seed in range(given.seeds)]
        return min(figures) if given.best else median(figures)

    for name in given.parts:
        cases = list(parts[name]())
        with ThreadPoolExecutor(2) as pool:
            figures = list(pool.map(measure, cases))
        listed = ", ".join(f"{case[0]}: {figure:.4g}" for case, figure in zip(cases, figures, strict=True))
        print(f"{parts[name].__doc__} (mean {mean(figures):.3f})\n  {listed}", flush=True)


if __name__ == "__main__":
    main()
