"""`auto` on samples of the public benchmark sets, on one thread. Prints the table of docs/performance.md.

Usage: public_sets.py [--workers 2] [--no-peer] [PART...]. peers.sh installs the packages that it needs.
A value below the best known is priced again plainly, and goes to standard error as a line of reports/records.csv.
"""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from statistics import mean, median
from typing import TypeVar

import moocore
import numpy as np
from common import SPLIT, Front, call, data, expected_front, native, ratio, rows, solve
from peer_job_shops import WORKERS, least_makespan

SECONDS = 5
# The times at which a published front is challenged.
LADDER = (0.03, 0.1, 0.3, 1, 3, 10)
Row = tuple[str, str, str]
Item = TypeVar("Item")
Result = TypeVar("Result")

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*")
parser.add_argument("--workers", type=int, default=2, help="runs at a time")
parser.add_argument("--no-peer", action="store_true", help="leave out PyJobShop")
GIVEN = parser.parse_args()


@dataclass
class Case:
    name: str
    instance: object
    flags: list[str]
    best: float


def each(measure: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(GIVEN.workers) as pool:
        return list(pool.map(measure, items))


def percent_above(value: float, best: float) -> float:
    return 100 * (value - best) / max(best, 1)


def gap(case: Case, seconds: float = SECONDS, threads: int = 1) -> float:
    found = call("solve", case.instance, *case.flags, "--time", seconds, "--threads", threads)["front"][0]
    value, sequence = found["values"][0], found.get("operations") or " ".join(found["sequence"])
    if value < case.best:
        priced = call("evaluate", case.instance, *case.flags, "--sequence", sequence)["front"][0]["values"]
        if priced != [value]:
            sys.exit(f"{case.name}: the search says {value}, and the plain evaluator {priced}")
        print(f"{case.name},{case.best:.0f},{value},{sequence}", file=sys.stderr)
    return percent_above(value, case.best)


def sample(folder: str, objective: str) -> list[Case]:
    flags = ["--objectives", objective, *(["--problem", "flow-shop"] if folder.startswith("flow") else [])]
    listed = [row for row in rows(f"benchmarks/{folder}/best.csv") if row["file"] in SPLIT["report"][folder]]
    names = [(f"{folder}/{row['file']}", float(row["best"])) for row in listed]
    return [Case(name, data(f"benchmarks/{name}"), flags, best) for name, best in names]


def classic_job_shops() -> list[Case]:
    return sample("job-shop", "makespan")


def gaps_row(title: str, cases: list[Case]) -> Row:
    gaps = each(gap, cases)
    result = f"mean gap {mean(gaps):.2f}%, median {median(gaps):.2f}%, worst {max(gaps):.1f}%"
    return f"{title}, {len(cases)} files", f"{SECONDS} s", result


def peer_row(cases: list[Case]) -> Row:
    def result(workers: int) -> str:
        gaps = [percent_above(least_makespan(native(case.instance), SECONDS, workers), case.best) for case in cases]
        solved = [value for value in gaps if np.isfinite(value)]
        return f"{mean(solved):.1f}% on the {len(solved)} that it schedules" if solved else "no schedule"

    return f"The same by PyJobShop on all cores, with {' or '.join(map(str, WORKERS))} workers", f"{SECONDS} s", "; ".join(map(result, WORKERS))


def plants() -> Iterator[Row]:
    def least(plant: int, seconds: float, seed: int) -> float:
        flags = ["--objectives", "makespan,weighted-tardiness", "--time", seconds, "--seed", seed]
        return min(point[1] for point in solve(data(f"plants/plant{plant}-plain.json"), *flags))

    for plant, seconds in ((1000, 1), (1000, 5), (150, 5)):
        found = median(each(partial(least, plant, seconds), range(1, 5)))
        yield f"Plain job shop of {plant:,} jobs, four seeds", f"{seconds} s", f"least weighted tardiness {found:,.0f}"


def job_shops() -> Iterator[Row]:
    for title, cases in (
        ("Job shops `ta`, `dmu`, `swv` and `yn`", classic_job_shops()),
        ("Hybrid flow shops", sample("hybrid-flow-shop", "makespan")),
        ("Flexible job shops", sample("flexible-job-shop", "makespan")),
    ):
        yield gaps_row(title, cases)
        if not GIVEN.no_peer:
            yield peer_row(cases)


def workloads() -> Iterator[Row]:
    def volume_ratio(name: str) -> float:
        best = np.array([[float(value) for value in row.values()] for row in rows(f"expected/workloads/{name}.csv")])
        found = solve(data(f"job-shop/{name}.fjs"), "--objectives", "makespan,total-workload,max-workload", "--time", SECONDS)
        own, known = (moocore.hypervolume((front - best.min(0)) / np.ptp(best, 0), ref=1.1) for front in (found, best))
        return float(own / known)

    ratios = ", ".join(f"{value:.2f}" for value in each(volume_ratio, ("mk06", "mk10")))
    yield "`mk06` and `mk10`, makespan and both workloads", f"{SECONDS} s", f"ratio {ratios}"


def flow_shops() -> Iterator[Row]:
    yield gaps_row("Flow shop tardiness", sample("flow-shop-tardiness", "total-tardiness"))
    yield gaps_row("Flow shop makespan (Vallada, Ruiz and Framinan)", sample("flow-shop-vrf", "makespan"))
    listed = rows("benchmarks/taillard-flow-time.csv")[36::10]
    flags = ["--objectives", "total-flow-time"]
    cases = [Case(row["name"], f"taillard:{row['name'][2:]}", flags, float(row["best"])) for row in listed]
    yield gaps_row("Taillard's flow time, 50 jobs and more", cases)


def fronts() -> Iterator[Row]:
    def best_known_ratio(number: int, seed: int) -> float:
        return ratio(solve(f"taillard:{number}", "--time", 10, "--seed", seed), expected_front(f"ta0{number}.best"))

    def time_to_pass(number: int) -> float:
        listed = rows(f"benchmarks/flow-shop-fronts/ta{number:03}.csv")
        published: Front = [[float(value) for value in row.values()] for row in listed]
        passing = (time for time in LADDER if ratio(solve(f"taillard:{number}", "--time", time), published) >= 1)
        return next(passing, float("inf"))

    for number in (51, 81):
        ratios = each(partial(best_known_ratio, number), range(1, 5))
        yield f"The front of `ta0{number}`, four seeds", "10 s", f"ratio {min(ratios):.2f} to {max(ratios):.2f}"
    times = each(time_to_pass, range(33, 110, 5))
    passed = f"{sum(np.isfinite(times))} passed in hypervolume; median time {median(times)} s"
    yield f"Published fronts of 50 to 200 jobs (Zangari and others), {len(times)} files", f"up to {LADDER[-1]} s", passed


def single_machines() -> Iterator[Row]:
    bests = data("benchmarks/single-machine/wtbest100b.txt").read_text().split()

    def reaches_best(index: int) -> bool:
        instance = f"{data('benchmarks/single-machine/wt100.txt')}#{index + 1}"
        return solve(instance, "--objectives", "weighted-tardiness", "--time", 0.5)[0][0] <= int(bests[index])

    yield "OR-Library `wt100`", "0.5 s", f"{sum(each(reaches_best, range(125)))} of 125 at the best known"


def threads() -> Iterator[Row]:
    """Two threads beside one for 1.7 times as long, and beside one for as long."""
    for title, cases in (
        ("Job shops", classic_job_shops()),
        ("Flow shops", sample("flow-shop-vrf", "makespan")),
    ):
        two = mean(gap(case, 1, threads=2) for case in cases)
        short, long = (mean(each(partial(gap, seconds=seconds), cases)) for seconds in (1, 1.7))
        yield f"{title} as above, on two threads", "1 s", f"mean gap {two:.2f}%; one thread: {short:.2f}%, and {long:.2f}% in 1.7 s"


def main() -> None:
    parts = {part.__name__: part for part in (plants, job_shops, workloads, flow_shops, fronts, single_machines, threads)}
    print("| Instances | Time | Result |\n| --- | --- | --- |")
    for name in GIVEN.parts or parts:
        for row in parts[name]():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
