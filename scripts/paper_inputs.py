"""Writes what test-paper.sh reports on, into the current folder."""

import csv
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
import paretolab as pl
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem

HOSTILE = [
    r"\input{x} 100% $a_b^c$ & #1",
    "W" * 150,
    "[a] *b* ~ <c|d> \"e\" --f ''g''",
    "遗传算法与局部搜索",
    "Müller's ε-MOEA/D with a population of two hundred and a very long description",
    *(f"nsga2-population-{size}" for size in (50, 100, 200, 400)),
]
RUNS = range(1, 6)


def write(name: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([headings, *rows])


def own_problem() -> None:
    """A machine with three speeds, where speed costs energy."""
    work = np.random.default_rng(1).integers(1, 50, 15)

    def price(x: Any) -> tuple[float, float]:
        speeds = 1 + x.choices / 2
        return (work / speeds)[x.order].cumsum().sum(), work @ speeds**2

    problem = pl.Problem(name="speeds", objectives=["flow time", "energy"], order=15, choices=[3] * 15, price=price)
    algorithms = ["nsga2", "spea2", "moead", "random"]
    pl.study(instances=problem, algorithms=algorithms, runs=len(RUNS), budget={"evaluations": 1500}, out="own", progress=False)


def pymoo_runs() -> None:
    problems = {name.upper(): get_problem(name, n_var=6) for name in ("zdt1", "zdt2", "zdt3")}
    methods = {"NSGA-II": NSGA2, "SMS-EMOA": SMSEMOA}
    rows = (
        [name, label, run, *point]
        for (name, problem), (label, method), run in product(problems.items(), methods.items(), RUNS)
        for point in minimize(problem, method(pop_size=30), ("n_gen", 25), seed=run).F
    )
    write("pymoo.csv", ["instance", "algorithm", "run", "f1", "f2"], rows)
    fronts = ([name, *point] for name, problem in problems.items() for point in problem.pareto_front())
    write("true-fronts.csv", ["instance", "f1", "f2"], fronts)


def hostile_names() -> None:
    random = np.random.default_rng(1)
    instances = [*HOSTILE[:5], *(f"p{number}" for number in range(50))]
    scores = (
        [instance, algorithm, run, (place + random.random()) * 10.0 ** (number % 9 - 4)]
        for (number, instance), (place, algorithm), run in product(enumerate(instances), enumerate(HOSTILE), RUNS[:2])
    )
    write("hostile.csv", ["instance", "algorithm", "run", "own_#1 50%"], scores)
    points = (
        [instance, algorithm, run, step + place * random.random(), 9 - step + random.random()]
        for instance, (place, algorithm), run, step in product(HOSTILE[:2], enumerate(HOSTILE), RUNS, range(4))
    )
    write("hostile-fronts.csv", ["instance", "algorithm", "run", "cost_$ & more", "CO₂ " + "long " * 12], points)


if __name__ == "__main__":
    own_problem()
    pymoo_runs()
    hostile_names()
