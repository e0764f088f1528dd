"""A shop as a pymoo problem. This module needs pymoo.

>>> from pymoo.algorithms.moo.nsga2 import NSGA2
>>> from pymoo.optimize import minimize
>>> from paretolab.pymoo import ShopProblem
>>> problem = ShopProblem(pl.read("taillard:1"))
>>> result = minimize(problem, NSGA2(pop_size=20, **problem.operators()), ("n_gen", 5), seed=1)
>>> bool((problem.shop.evaluate(result.X) == result.F).all())
True
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from ._arguments import Names, names, wrong_type
from ._errors import InputError
from ._shop import Shop

__all__ = ["ShopProblem"]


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
