"""`auto` on real shops and on the benchmarks with setups: one thread, the median of some seeds.

Usage: real_shops.py [SEEDS [plants|benchmarks]]
"""

import sys
from statistics import mean, median

from common import data, ratio, rows, solve

SEEDS = range(1, 1 + int(sys.argv[1] if len(sys.argv) > 1 else 3))
PARTS = sys.argv[2:] or ["plants", "benchmarks"]


def plant(name: str, seconds: float) -> float:
    """The hypervolume ratio to the best front known."""
    known = [[float(row["weighted-tardiness"]), float(row["total-setup-time"])] for row in rows(f"plants/{name}.best.csv")]
    return median(ratio(solve(data(f"plants/{name}.json"), "--time", seconds, "--seed", seed), known) for seed in SEEDS)


def mean_gap(folder: str, seconds: float) -> float:
    """In percent above the best makespans known."""

    def gap(row: dict[str, str]) -> float:
        file = data(f"benchmarks/{folder}/{row['file']}")
        found = median(solve(file, "--objectives", "makespan", "--time", seconds, "--seed", seed)[0][0] for seed in SEEDS)
        return 100 * (found / float(row["best"]) - 1)

    return mean(map(gap, rows(f"benchmarks/{folder}/best.csv")))


def main() -> None:
    for name, seconds in (("plant30", 10), ("plant150", 10), ("plant1000", 10), ("plant1000", 1)) if "plants" in PARTS else ():
        print(f"{name}, {seconds} s: hypervolume ratio {plant(name, seconds):.2f}", flush=True)
    for folder in ("parallel-setups", "flow-shop-setups") if "benchmarks" in PARTS else ():
        print(f"{folder}, 5 s: mean gap {mean_gap(folder, 5):.2f}%", flush=True)


if __name__ == "__main__":
    main()
