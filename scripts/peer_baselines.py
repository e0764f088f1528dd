"""moead, nsga3 and sms-emoa beside pymoo's, and ibea beside Platypus's, at equal evaluations. See peers.sh.

All have the order crossover, one insertion in each child, our starting set, and no removal of duplicates.
The peers' orders are priced by our own evaluator, which is the fastest that they could have.
"""

import random
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any

import numpy as np
import paretolab as pl
import platypus
from paretolab.pymoo import ShopProblem
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.mutation import Mutation
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

EVALUATIONS = 4000
SEEDS = range(1, 11)
POPULATION = {2: 100, 3: 91}
CROSSOVER_RATE = 0.5
# Of like size, since pymoo's MOEA/D does not scale them.
OBJECTIVES = {2: ["makespan", "mean-flow-time"], 3: ["makespan", "mean-flow-time", "max-tardiness"]}
# pymoo's SMS-EMOA makes a whole generation at a time, unless it is told to keep to the published single child.
BY_GENERATIONS = "/generational"
SHOP = pl.read("taillard:21", due_factor=1.5)


def starts(objectives: int, seed: int) -> Any:
    """The non-dominated of our four rules, topped up at random."""
    jobs = SHOP.to_dict()["jobs"]
    work, due = np.array([sum(job["processing"]) for job in jobs]), np.array([job["due"] for job in jobs])
    rules = np.argsort([due, work, -work, due - work], kind="stable")
    rules = rules[pl.non_dominated(SHOP.evaluate(rules, OBJECTIVES[objectives]))]
    others = np.tile(np.arange(len(jobs)), (POPULATION[objectives] - len(rules), 1))
    return np.vstack([rules, np.random.default_rng(seed).permuted(others, axis=1)])


class Insertion(Mutation):  # type: ignore[misc]
    def _do(self, problem: Any, X: Any, *args: Any, **kwargs: Any) -> Any:
        orders = X.tolist()
        for order in orders:
            source, target = random.sample(range(len(order)), 2)
            order.insert(target, order.pop(source))
        return np.array(orders)


def by_pymoo(name: str, objectives: int, seed: int) -> Any:
    directions = get_reference_directions("das-dennis", objectives, n_partitions=99 if objectives == 2 else 12)
    keys = {"sampling": starts(objectives, seed), "crossover": OrderCrossover(shift=True, prob=CROSSOVER_RATE), "mutation": Insertion()}
    if name == "moead":
        algorithm = MOEAD(directions, decomposition=Tchebicheff(), **keys)
    elif name == "nsga3":
        algorithm = NSGA3(directions, eliminate_duplicates=False, **keys)
    else:
        children = 1 if name == "sms-emoa" else len(directions)
        algorithm = SMSEMOA(len(directions), n_offsprings=children, eliminate_duplicates=False, **keys)
    return minimize(ShopProblem(SHOP, OBJECTIVES[objectives]), algorithm, ("n_eval", EVALUATIONS), seed=seed).pop.get("F")


def by_platypus(objectives: int, seed: int) -> Any:
    """It has no order crossover, so here both sides use PMX."""
    problem = platypus.Problem(1, objectives, function=lambda orders: SHOP.evaluate(orders[0], OBJECTIVES[objectives]).tolist())
    problem.types[:] = platypus.Permutation(range(len(SHOP.jobs)))
    first = [platypus.Solution(problem) for _ in range(POPULATION[objectives])]
    for solution, order in zip(first, starts(objectives, seed).tolist(), strict=True):
        solution.variables[:] = [order]
    variator = platypus.GAOperator(platypus.PMX(CROSSOVER_RATE), platypus.Insertion(1.0))
    algorithm = platypus.IBEA(problem, len(first), generator=platypus.InjectedPopulation(first), variator=variator)
    algorithm.run(EVALUATIONS)
    return np.array([solution.objectives[:] for solution in algorithm.result])


def theirs(name: str, objectives: int, seed: int) -> tuple[Any, float]:
    random.seed(seed)
    start = time.process_time()
    values = by_platypus(objectives, seed) if name == "ibea" else by_pymoo(name, objectives, seed)
    return values, time.process_time() - start


def ours(name: str, objectives: int, seed: int) -> tuple[Any, float]:
    settings: dict[str, Any] = {"population": POPULATION[objectives], "crossover_rate": CROSSOVER_RATE, "mutation": "insertion"}
    settings["crossover"] = "pmx" if name == "ibea" else "ox"
    start = time.process_time()
    front = pl.solve(SHOP, OBJECTIVES[objectives], algorithm=name.removesuffix(BY_GENERATIONS), set=settings, evaluations=EVALUATIONS, seed=seed)
    return front.values, time.process_time() - start


def main() -> None:
    print("| Algorithm | Objectives | Mean `hv-gap`: ours, the peer's | Verdict | Times the evaluations a second |")
    print("| --- | --- | --- | --- | --: |")
    for name, objectives in product(sys.argv[1:] or ("moead", "nsga3", "sms-emoa", "sms-emoa" + BY_GENERATIONS, "ibea"), OBJECTIVES):
        with ProcessPoolExecutor(2) as pool:
            runs = {side.__name__: list(pool.map(side, *zip(*product([name], [objectives], SEEDS), strict=True))) for side in (ours, theirs)}
        with tempfile.TemporaryDirectory() as folder:
            report = pl.compare({side: [run[0] for run in own] for side, own in runs.items()}, folder)
        gaps = report.ranking.set_index("algorithm")["hv-gap"]
        own_time, peer_time = (sum(run[1] for run in own) for own in runs.values())
        print(f"| `{name}` | {objectives} | {gaps['ours']:.0f}, {gaps['theirs']:.0f} | {report.verdict} | {peer_time / own_time:.0f} |", flush=True)


if __name__ == "__main__":
    main()
