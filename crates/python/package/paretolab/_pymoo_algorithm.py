"""A pymoo algorithm as an algorithm of a study."""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._entries import plain_values
from ._run import Run
from ._shop import Shop
from ._subjects import Parts, as_problem

# How far into an algorithm's operators a changed setting is noticed: algorithm, mating, crossover, rate.
SETTINGS_DEPTH = 4


def _settings(given: Any, depth: int) -> list[str]:
    if isinstance(given, np.ndarray) and given.dtype != object:
        return [hashlib.sha256(given.tobytes()).hexdigest()]
    # The display and the clocks of an algorithm have no bearing on its results.
    own = {key: value for key, value in getattr(given, "__dict__", {}).items() if key not in ("output", "display", "start_time")}
    inner = [text for _, value in sorted(own.items()) if depth > 1 for text in _settings(value, depth - 1)]
    return [type(given).__name__, *plain_values(own), *inner]


def _orders(rows: NDArray[Any], jobs: NDArray[np.int64]) -> NDArray[np.int64]:
    """Rows of pymoo's permutation operators are orders already. Any others are keys to sort by."""
    is_order = (np.sort(rows) == np.arange(len(jobs))).all()
    return np.asarray(jobs[rows.astype(np.int64) if is_order else rows.argsort(axis=1, kind="stable")])


class Variables:
    """The bounds of pymoo's variables, and the solutions that rows of them stand for."""

    def __init__(self, run: Run) -> None:
        from .pymoo import ShopProblem

        if isinstance(run.problem, Shop):
            self._shop: ShopProblem | None = ShopProblem(run.problem, run.objectives)
            self.lower, self.upper = self._shop.bounds()
            self.constraints = 0
            return
        self._shop = None
        own = as_problem(run.problem)
        self._jobs = np.repeat(np.arange(len(own.order)), own.order)
        self._counts = np.array(own.choices, dtype=np.int64)
        bounds = [(0, len(self._jobs))] * len(self._jobs) + [(0, count) for count in own.choices] + own.reals
        self.lower, self.upper = np.array(bounds, dtype=np.float64).T
        self.constraints = own.constraints

    def parts(self, rows: NDArray[Any]) -> Parts:
        if self._shop is not None:
            orders, machines = self._shop.decode(rows)
            return (
                {"order": _orders(orders, np.arange(orders.shape[1]))}
                if machines is None
                else {"order": orders, "machines": machines}
            )
        keys, picks, reals = np.split(rows, np.cumsum([len(self._jobs), len(self._counts)]), axis=1)
        parts = {
            "order": _orders(keys, self._jobs),
            "choices": np.minimum(picks.astype(np.int64), self._counts - 1),
            "reals": reals,
        }
        return {name: part for name, part in parts.items() if part.shape[1]}


class PymooAlgorithm:
    def __init__(self, given: Any, label: str) -> None:
        self.__name__ = label
        self._given = given
        self._definition = " ".join(_settings(given, SETTINGS_DEPTH))

    def __call__(self, run: Run) -> None:
        from pymoo.core.problem import Problem
        from pymoo.core.termination import NoTermination
        from pymoo.optimize import minimize

        variables, count = Variables(run), len(run.objectives)

        class Counted(Problem):  # type: ignore[misc]
            def _evaluate(self, x: NDArray[Any], out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
                out["F"], constraints = np.split(run.evaluate(**variables.parts(x)), [count], axis=1)
                if variables.constraints:
                    out["G"] = constraints

        def keep(algorithm: Any) -> None:
            run.keep(**variables.parts(algorithm.pop.get("X")))

        bounds = {"xl": variables.lower, "xu": variables.upper}
        problem = Counted(n_var=len(variables.lower), n_obj=count, n_ieq_constr=variables.constraints, **bounds)
        # Some algorithms pace themselves by the share of their evaluations that is spent.
        end = ("n_eval", run.budget["evaluations"]) if "evaluations" in run.budget else NoTermination()
        minimize(problem, self._given, end, seed=run.seed, callback=keep)
