"""A shop as a pymoo problem, and a pymoo problem as one of ours. This module needs pymoo.

>>> from pymoo.algorithms.moo.nsga2 import NSGA2
>>> from pymoo.optimize import minimize
>>> from paretolab.pymoo import ShopProblem
>>> problem = ShopProblem(pl.read("taillard:1"))
>>> result = minimize(problem, NSGA2(pop_size=20, **problem.operators()), ("n_gen", 5), seed=1)
>>> bool((problem.shop.evaluate(result.X) == result.F).all())
True
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from . import _problem
from ._arguments import TEXT, Names, names, wrong_type
from ._errors import InputError, warn
from ._pymoo_algorithm import PymooAlgorithm
from ._shop import Shop

__all__ = ["ShopProblem", "algorithm", "problem"]

# pymoo takes an equality as kept within this.
_EQUALITY_TOLERANCE = 1e-4


class ShopProblem(Problem):  # type: ignore[misc]
    """Prices each population in one call.

    The variables are an order of the jobs. In a job shop they are numbers from 0 to 1, which suit pymoo's default
    operators: a key for each operation, by which they are sorted, and then one that picks each operation's machine.
    """

    def __init__(self, shop: Shop, objectives: Names = None) -> None:
        if not isinstance(shop, Shop):
            raise wrong_type("shop", shop, "what read or generate returns")
        self.shop = shop
        self.objectives = shop._shop.objectives(names("objectives", objectives))
        self._has_keys = shop.problem == "flexible-job-shop"
        if not self._has_keys:
            super().__init__(n_var=len(shop.jobs), n_obj=len(self.objectives), xl=0, xu=len(shop.jobs) - 1, vtype=int)
            return
        if any(job.get("after") for job in shop.to_dict()["jobs"]):
            raise InputError("keys cannot keep a shop's assemblies in order", "write a problem of your own over shop.evaluate")
        routes = shop._shop.routes()
        choices = [machines for route in routes for machines in route]
        self._job_of = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
        self._counts = np.array([len(machines) for machines in choices])
        self._choices = np.concatenate(choices)
        super().__init__(n_var=2 * len(choices), n_obj=len(self.objectives), xl=0.0, xu=1.0)

    def operators(self) -> dict[str, Any]:
        """The sampling, crossover and mutation that the variables need, as keywords for a genetic algorithm."""
        if self._has_keys:
            return {}
        return {"sampling": PermutationRandomSampling(), "crossover": OrderCrossover(), "mutation": InversionMutation()}

    def decode(self, x: ArrayLike) -> tuple[NDArray[Any], NDArray[Any] | None]:
        """The orders and the machines that rows of variables stand for, as `Shop.evaluate` takes them."""
        rows = np.atleast_2d(x)
        if not self._has_keys:
            return rows, None
        keys, picks = np.split(rows, 2, axis=1)
        jobs = self._job_of[keys.argsort(axis=1, kind="stable")]
        # A job's k-th entry is its k-th operation.
        operations = jobs.argsort(axis=1, kind="stable").argsort(axis=1)
        places = np.clip((picks * self._counts).astype(np.int64), 0, self._counts - 1)
        machines = self._choices[self._counts.cumsum() - self._counts + places]
        return jobs, np.take_along_axis(machines, operations, axis=1)

    def _evaluate(self, x: ArrayLike, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        orders, machines = self.decode(x)
        out["F"] = self.shop.evaluate(orders, self.objectives, machines=machines)


def _price(given: Problem, solution: _problem.Solution) -> NDArray[np.float64]:
    values, inequalities, equalities = given.evaluate(solution.reals, return_values_of=["F", "G", "H"])
    return np.hstack([values, inequalities, np.abs(equalities) - _EQUALITY_TOLERANCE])


def problem(given: Problem, name: str | None = None) -> _problem.Problem:
    """A pymoo problem of bounded reals as a `Problem`, with its constraints and its true front.

    Its name is that of its class in lower case, unless you give one.

    >>> from pymoo.problems import get_problem
    >>> zdt1 = problem(get_problem("zdt1"))
    >>> zdt1.name, zdt1.true_front.shape, pl.solve(zdt1, evaluations=500).reals.shape[1]
    ('zdt1', (100, 2), 30)
    """
    if not isinstance(given, Problem):
        raise wrong_type("the problem", given, "a pymoo problem, such as get_problem('zdt1')")
    name = given.name().lower() if name is None else name
    # pymoo declares an order as it does whole numbers, so neither can be told from the other.
    is_real = given.vtype is None or np.issubdtype(given.vtype, np.floating)
    if not is_real or getattr(given, "vars", None) or not given.has_bounds():
        raise InputError(f"the variables of `{name}` are not reals with bounds", "write it as a Problem, with an order or choices")
    try:
        true_front = given.pareto_front()
    except Exception as error:  # noqa: BLE001 - pymoo raises a bare Exception, or fails to fetch a file.
        warn([f"pymoo gave no true front for `{name}`: {error}"])
        true_front = None
    return _problem.Problem(
        name=name,
        objectives=given.n_obj,
        price=partial(_price, given),
        reals=zip(*given.bounds(), strict=True),
        constraints=given.n_ieq_constr + given.n_eq_constr,
        batch=True,
        true_front=None if true_front is None else np.reshape(true_front, (-1, given.n_obj)),
    )


def algorithm(given: Algorithm, label: str | None = None) -> PymooAlgorithm:
    """A pymoo algorithm for the `algorithms` of a study, which counts its evaluations and ends it at the budget.

    Reals are its variables as they are. An order is a key for each place, by which the jobs are sorted, unless the
    algorithm has operators for permutations. A choice is a real that is rounded down.

    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> theirs = algorithm(NSGA2(pop_size=20))
    >>> report = pl.study(instances="taillard:1", algorithms=["auto", theirs], runs=2, budget={"evaluations": 500}, out="theirs")
    >>> sorted(report.ranking["algorithm"])
    ['auto', 'pymoo-nsga2']
    """
    if not isinstance(given, Algorithm):
        raise wrong_type("the algorithm", given, "a pymoo algorithm, such as NSGA2(pop_size=100)")
    TEXT.allow(label=label)
    return PymooAlgorithm(given, label or f"pymoo-{type(given).__name__.lower()}")
