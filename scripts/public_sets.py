"""`auto` on the files kept for reporting, with three seeds. Prints the figures of docs/performance.md.

Usage: PARETOLAB_CONFORMANCE=DATA public_sets.py [PART...]. Two runs go at a time, each on one thread.
A value below the best known is priced again plainly, and goes to standard error as a line of reports/records.csv.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from statistics import mean
from typing import NamedTuple, TypeVar

from common import PROGRAM, Front, call, data, ratio, report_sample, rows, solve

SECONDS = 5
SEEDS = (1, 2, 3)
# The default of `solve`, and the run that the shops with people are measured against.
PLANT_SECONDS = 3
LONG_SECONDS, LONG_SEED = 60, 9
# The sets with setups were all used in tuning, so a part of each tells as much as the whole.
SETUP_STRIDE = 3
Item = TypeVar("Item")
Result = TypeVar("Result")


class Case(NamedTuple):
    name: str
    instance: object
    flags: list[str]
    best: float


def each(measure: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(measure, items))


def by_seed(measure: Callable[[Item, int], Result], items: list[Item]) -> list[list[Result]]:
    figures = each(lambda pair: measure(pair[1], pair[0]), product(SEEDS, items))
    return [figures[first : first + len(items)] for first in range(0, len(figures), len(items))]


def gap(case: Case, seed: int, seconds: float = SECONDS, threads: int = 1) -> float:
    """In percent above the best known value."""
    found = call("solve", case.instance, *case.flags, "--time", seconds, "--threads", threads, "--seed", seed)["front"][0]
    value, sequence = found["values"][0], found.get("operations") or " ".join(found["sequence"])
    if value < case.best:
        priced = call("evaluate", case.instance, *case.flags, "--sequence", sequence)["front"][0]["values"]
        if priced != [value]:
            sys.exit(f"{case.name}: the search says {value}, and the plain evaluator {priced}")
        print(f"{case.name},{case.best:.0f},{value},{sequence}", file=sys.stderr)
    return float(100 * (value - case.best) / max(case.best, 1))


def sample(folder: str, objective: str = "makespan") -> list[Case]:
    flags = ["--objectives", objective, *(["--problem", "flow-shop"] if folder.startswith("flow") else [])]
    return [Case(f"{folder}/{file.name}", file, flags, best) for file, best in report_sample(folder)]


def gaps_row(title: str, cases: list[Case], seconds: float = SECONDS) -> str:
    gaps = by_seed(partial(gap, seconds=seconds), cases)
    means = [mean(own) for own in gaps]
    worst = max(map(mean, zip(*gaps, strict=True)))
    return f"{title} | {len(cases)} | {seconds} s | {mean(means):.2f}% | {min(means):.2f} to {max(means):.2f}% | {worst:.1f}%"


def job_shops() -> Iterator[str]:
    yield gaps_row("Job shop, makespan", sample("job-shop"))
    yield gaps_row("Flexible job shop, makespan", sample("flexible-job-shop"))
    yield gaps_row("Hybrid flow shop, makespan", sample("hybrid-flow-shop"))
    yield gaps_row("Job shop, weighted tardiness", sample("job-shop-tardiness", "weighted-tardiness"))
    yield gaps_row("Job shop with workers, makespan", sample("job-shop-workers"))


def flow_shops() -> Iterator[str]:
    yield gaps_row("Flow shop, makespan", sample("flow-shop-vrf"))
    flags = ["--objectives", "total-flow-time"]
    listed = rows("benchmarks/taillard-flow-time.csv")[36::10]
    yield gaps_row("Flow shop, flow time", [Case(row["name"], f"taillard:{row['name'][2:]}", flags, float(row["best"])) for row in listed])
    yield gaps_row("Flow shop, tardiness", sample("flow-shop-tardiness", "total-tardiness"))


def tuned_sets() -> Iterator[str]:
    yield gaps_row("Flow shop with setups, makespan", sample("flow-shop-setups")[::SETUP_STRIDE])
    yield gaps_row("Parallel machines with setups, makespan", sample("parallel-setups")[::SETUP_STRIDE])
    flags = ["--problem", "no-wait-flow-shop", "--objectives", "makespan"]
    proven = rows("expected/no-wait-makespan.csv")
    cases = [Case(row["instance"], data(f"flow-shop/{row['instance']}.txt"), flags, float(row["optimum"])) for row in proven]
    yield gaps_row("No-wait flow shop, makespan", cases, 1)
    bests = data("benchmarks/single-machine/wtbest100b.txt").read_text().split()
    file, flags = data("benchmarks/single-machine/wt100.txt"), ["--objectives", "weighted-tardiness"]
    cases = [Case(f"wt100#{index + 1}", f"{file}#{index + 1}", flags, float(bests[index])) for index in range(0, 125, 5)]
    yield gaps_row("Single machine, weighted tardiness", cases, 0.5)


def front_in(name: str) -> Front:
    return [[float(value) for value in row.values()] for row in rows(name)]


def fronts() -> Iterator[str]:
    def passing(number: int, seed: int) -> float:
        return ratio(solve(f"taillard:{number}", "--time", 2, "--seed", seed), front_in(f"benchmarks/flow-shop-fronts/ta{number:03}.csv"))

    ratios = [mean(own) for own in zip(*by_seed(passing, list(range(33, 110, 5))), strict=True)]
    passed = sum(own >= 1 for own in ratios)
    yield f"Published flow shop fronts | {len(ratios)} | 2 s | ratio {mean(ratios):.2f} | {passed} passed | {min(ratios):.2f}"


def real_shops() -> Iterator[str]:
    def run(name: str, seed: int, seconds: float = PLANT_SECONDS) -> Front:
        return solve(data(f"{name}.json"), "--time", seconds, "--seed", seed)

    known = {f"plants/plant{jobs}": front_in(f"plants/plant{jobs}.pooled.csv") for jobs in (30, 150, 1000)}
    crews = ["crews/staffed40", "crews/staffed200"]
    known |= zip(crews, each(partial(run, seed=LONG_SEED, seconds=LONG_SECONDS), crews), strict=True)
    for (name, best), found in zip(known.items(), zip(*by_seed(run, list(known)), strict=True), strict=True):
        ratios = [ratio(front, best) for front in found]
        least = f"least tardiness {mean(min(front)[0] for front in found):,.0f} against {min(best)[0]:,.0f}"
        yield f"{name} | 1 | {PLANT_SECONDS} s | ratio {mean(ratios):.2f} | {min(ratios):.2f} to {max(ratios):.2f} | {least}"


def large_shop() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        features = ["--releases", "--setups", "--calendars", "--waits", "--assemblies", "--due-factor", "8", "--families", "12"]
        size = ["--jobs", "10000", "--machines", "40", "--stages", "5"]
        subprocess.run([PROGRAM, "generate", "flexible-job-shop", *size, *features, "--out", f"{folder}/shop.json"], check=True, capture_output=True)
        counts = each(lambda seed: call("solve", f"{folder}/shop.json", "--time", 10, "--threads", 1, "--seed", seed)["evaluations"], SEEDS)
    yield f"10,000 generated jobs | 1 | 10 s | {mean(counts):.0f} schedules | {min(counts)} to {max(counts)} |"


def threads() -> Iterator[str]:
    """Two threads for 1 s beside one for 1.7 s."""
    for title, cases in (("Job shop", sample("job-shop")), ("Flow shop", sample("flow-shop-vrf"))):
        two = mean(gap(case, seed, 1, threads=2) for case in cases for seed in SEEDS)
        one = mean(map(mean, by_seed(partial(gap, seconds=1.7), cases)))
        yield f"{title}, two threads | {len(cases)} | 1 s | {two:.2f}% | one thread in 1.7 s: {one:.2f}% |"


def main() -> None:
    parts = {part.__name__: part for part in (job_shops, flow_shops, tuned_sets, fronts, real_shops, large_shop, threads)}
    print("| Problem | Files | Time | Mean gap | Range over the seeds | Worst file |\n| --- | --: | --: | --: | --: | --: |")
    for name in sys.argv[1:] or parts:
        for row in parts[name]():
            print(f"| {row} |", flush=True)


if __name__ == "__main__":
    main()
