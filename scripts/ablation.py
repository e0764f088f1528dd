"""What each part of `auto` gains: it is switched off in a patched copy, on tuning instances, with three seeds.

Usage: PARETOLAB_CONFORMANCE=DATA ablation.py [--scale 1] [--no-build] [PART...]. It needs numpy and moocore.
Prints a table of the gains. With --guards it prints the quality guards that fail without each part.
"""

import argparse
import json
import re
import subprocess
import sys
from dataclasses import dataclass

import moocore
import numpy as np
import patched
from common import SPLIT, Front, data


@dataclass
class Family:
    title: str
    objectives: str
    seconds: float
    instances: list[str]
    parts: list[str]
    problem: str = "-"


def files(folder: str, names: str) -> list[str]:
    return [f"{folder}/{name}" for name in names.split()]


def taillard(*numbers: int) -> list[str]:
    return [f"taillard:{number}" for number in numbers]


FAMILIES = [
    Family("Parallel machines with setups", "makespan", 0.5,
           files("benchmarks/parallel-setups", "I_50_10_S_1-99_1.txt I_100_10_S_1-49_1.txt I_100_15_S_1-124_1.txt"), ["ruin-and-recreate"]),
    Family("Flow shops with setups", "makespan", 0.5,
           files("benchmarks/flow-shop-setups", "sdst50_ta042.txt sdst125_ta052.txt sdst50_ta072.txt"), ["block-insertion"]),
    Family("Hybrid flow shops", "makespan", 0.5, files("benchmarks/hybrid-flow-shop", "139.txt 484.txt 553.txt 1036.txt"), ["stages"]),
    Family("Flow shops, makespan", "makespan", 0.7,
           [*taillard(54, 84), *files("benchmarks/flow-shop-vrf", "VFR200_40_2.txt")],
           ["makespan-weights", "makespan-beam", "reinsertion"], "flow-shop"),
    Family("Flow shops, flow time", "total-flow-time", 0.5, taillard(44, 74, 94), ["sum-weights", "sum-beam", "shifted-annealing"]),
    Family("Flow shops, tardiness", "total-tardiness", 0.5,
           files("benchmarks/flow-shop-tardiness", "I_0.4_0.6_50_30_1.txt I_0.4_0.2_150_30_1.txt"), ["sum-weights", "shifted-annealing"], "flow-shop"),
    Family("Flow shop fronts", "makespan,total-flow-time", 0.5, taillard(24, 44, 54),
           ["window-beams", "iterated-greedy", "shifted-annealing", "reinsertion"]),
    Family("Single machines, `wt100`", "weighted-tardiness", 0.1,
           files("benchmarks/single-machine", "wt100.txt#14 wt100.txt#42 wt100.txt#67 wt100.txt#88"), ["dynasearch"]),
    Family("Single machine fronts", "makespan,weighted-tardiness", 0.3, files("single-machine", "sm80.json sm100.json"), ["guided-moves"]),
    Family("No-wait makespan", "makespan", 0.2, taillard(84, 104), ["tour", "auction"], "no-wait-flow-shop"),
    Family("No-wait flow time", "total-flow-time", 0.2, taillard(84, 104), ["guided-moves"], "no-wait-flow-shop"),
    Family("Job shops", "makespan", 0.5, files("benchmarks/job-shop", "ta12js.txt dmu42.txt abz8.txt"), ["tabu", "elite"]),
    Family("Flexible job shops", "makespan", 0.5, files("benchmarks/flexible-job-shop", "mk10.fjs 08a.fjs behnke12.fjs"), ["work-weight", "elite"]),
    Family("Workload fronts", "makespan,total-workload,max-workload", 0.3, files("job-shop", "mk06.fjs mk10.fjs"), ["workload-tabu"]),
    Family("Small job shop fronts", "makespan,weighted-tardiness", 0.5,
           files("benchmarks/job-shop-tardiness", "la06-f1.5.json la09-f1.6.json"), ["constraint-solver", "job-shop-annealing"]),
    Family("Large job shop front", "makespan,weighted-tardiness", 0.5, ["plants/plant150-plain.json"], ["job-shop-dispatching"]),
    Family("Plant fronts", "weighted-tardiness,total-setup-time", 0.5, files("plants", "plant30.json plant150.json"), ["real-dispatching", "real-annealing"]),
]  # fmt: skip


def is_for_tuning(instance: str) -> bool:
    if instance.startswith(tuple(SPLIT["both"])):
        return True
    *_, group, name = re.split("[/:]", instance)
    return name not in SPLIT["report"][group]


def fronts(family: Family, instance: str, part: str, scale: float) -> list[Front]:
    """One front for each seed."""
    file = instance if instance.startswith("taillard:") else str(data(instance))
    command = [str(patched.RUNNER), file, family.problem, family.objectives, str(scale * family.seconds)]
    printed = subprocess.run(command, env=patched.without(part), check=True, stdout=subprocess.PIPE).stdout
    return [json.loads(line) for line in printed.splitlines()]


def losses(runs: list[list[Front]]) -> list[list[float]]:
    """By variant and seed: the percent above the best run, or 1 less the hypervolume ratio to the pooled front."""
    pooled = moocore.filter_dominated(np.array([point for variant in runs for front in variant for point in front], dtype=float))
    least, span = pooled.min(0), np.maximum(np.ptp(pooled, 0), 1)

    def loss(front: Front) -> float:
        if len(least) == 1:
            return float(100 * (front[0][0] - least[0]) / max(least[0], 1))
        own, known = (moocore.hypervolume((points - least) / span, ref=1.1) for points in (np.array(front), pooled))
        return float(1 - own / known)

    return [[loss(front) for front in variant] for variant in runs]


def print_rows(family: Family, parts: list[str], scale: float) -> None:
    # The axes are the instance, the variant and the seed. Variant 0 is the whole of `auto`.
    table = np.array([losses([fronts(family, instance, part, scale) for part in ["", *parts]]) for instance in family.instances])
    means, variances = table.mean(2), table.var(2, ddof=1) / table.shape[2]
    figure = "{:.3f}" if "," in family.objectives else "{:.2f}%"
    for variant, part in enumerate(parts, 1):
        gain = (means[:, variant] - means[:, 0]).mean()
        noise = 2 * np.sqrt((variances[:, variant] + variances[:, 0]).sum()) / len(table)
        runs = f"{len(table)} × {scale * family.seconds:g} s"
        print(f"| `{part}` | {family.title} | {runs} | {figure.format(gain)} | {figure.format(noise)} |", flush=True)


def print_failing_guards(parts: list[str]) -> None:
    for part in ["", *parts]:
        command = patched.cargo("test", "--test", "auto_quality")
        printed = subprocess.run(command, env=patched.without(part), check=False, capture_output=True, text=True)
        if "test result:" not in printed.stdout:
            sys.exit(printed.stderr)
        failed = re.findall(r"^test (\w+) \.\.\. FAILED", printed.stdout, re.MULTILINE)
        print(f"Without {part or 'nothing'}: {', '.join(failed) or 'no guard fails'}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(patched.SWITCHES)}")
    parser.add_argument("--scale", type=float, default=1, help="a factor on every time")
    parser.add_argument("--no-build", action="store_true", help="use the copy that was built last")
    parser.add_argument("--guards", action="store_true", help="run the quality guards in place of the benchmarks")
    given = parser.parse_args()
    wanted = given.parts or list(patched.SWITCHES)
    if unknown := [part for part in wanted if part not in patched.SWITCHES]:
        parser.error(f"no part is called {unknown[0]}")
    if reported := [instance for family in FAMILIES for instance in family.instances if not is_for_tuning(instance)]:
        sys.exit(f"split.toml keeps {reported[0]} for reporting: choose another instance")
    if not given.no_build:
        patched.build()
    if given.guards:
        print_failing_guards(wanted)
        return
    print("| Part | Instances | Runs | Gain | Noise |\n| --- | --- | --- | --: | --: |")
    for family in FAMILIES:
        if parts := [part for part in family.parts if part in wanted]:
            print_rows(family, parts, given.scale)


if __name__ == "__main__":
    main()
