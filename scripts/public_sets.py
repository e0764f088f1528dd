"""`auto` on samples of the public benchmark sets, on one thread. Prints the table of docs/performance.md.

Usage: public_sets.py [WORKERS]. A value below the best known is priced again plainly, and printed with its sequence.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

from common import call, data, rows, solve

WORKERS = int(sys.argv[1]) if len(sys.argv) > 1 else 1
SECONDS = 5
# The folder, the objective, the beginnings of its files' names, and which of those files: the first, and the step.
SETS = [
    ("job-shop", "makespan", ("ta", "dmu", "swv", "yn"), 4, 11),
    ("hybrid-flow-shop", "makespan", ("",), 3, 5),
    ("flexible-job-shop", "makespan", ("",), 5, 25),
    ("flow-shop-tardiness", "total-tardiness", ("",), 4, 11),
    ("flow-shop-vrf", "makespan", ("",), 2, 9),
]


def gap(folder: str, objective: str, row: dict[str, str]) -> float:
    """In percent above the best known."""
    file = data(f"benchmarks/{folder}/{row['file']}")
    flags = ["--objectives", objective, *(["--problem", "flow-shop"] if folder.startswith("flow") else [])]
    found = call("solve", file, *flags, "--time", SECONDS, "--threads", 1)["front"][0]
    value, best = found["values"][0], float(row["best"])
    sequence = found.get("operations") or " ".join(found["sequence"])
    if value < best and call("evaluate", file, *flags, "--sequence", sequence)["front"][0]["values"] == [value]:
        print(f"{folder}/{row['file']},{best:.0f},{value},{sequence}", file=sys.stderr)
    return float(100 * (value - best) / max(best, 1))


def least_tardiness(plant: str, seconds: float) -> float:
    front = solve(data(f"plants/{plant}-plain.json"), "--objectives", "makespan,weighted-tardiness", "--time", seconds)
    return min(point[1] for point in front)


def reaches_best(number: int, best: str) -> bool:
    instance = f"{data('benchmarks/single-machine/wt100.txt')}#{number}"
    return solve(instance, "--objectives", "weighted-tardiness", "--time", 0.5)[0][0] <= int(best)


def main() -> None:
    print("| Instances | Time | Result |\n| --- | --- | --- |")
    for plant, seconds in (("plant1000", 1), ("plant1000", 5), ("plant150", 5)):
        print(f"| `{plant}-plain` | {seconds} s | least weighted tardiness {least_tardiness(plant, seconds):,} |", flush=True)
    with ThreadPoolExecutor(WORKERS) as pool:
        bests = data("benchmarks/single-machine/wtbest100b.txt").read_text().split()[:125]
        print(f"| `wt100` | 0.5 s | {sum(pool.map(reaches_best, range(1, 126), bests))} of 125 at the best known |", flush=True)
        for folder, objective, beginnings, first, step in SETS:
            sample = [row for row in rows(f"benchmarks/{folder}/best.csv") if row["file"].startswith(beginnings)][first::step]
            gaps = list(pool.map(gap, [folder] * len(sample), [objective] * len(sample), sample))
            print(f"| `{folder}`, {len(gaps)} files | {SECONDS} s | mean gap {mean(gaps):.2f}%, worst {max(gaps):.1f}% |", flush=True)


if __name__ == "__main__":
    main()
