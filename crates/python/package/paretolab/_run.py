"""One run of an algorithm of your own, whose evaluations we count."""

import math
import time
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import InputError
from ._subjects import Parts, Subject

# The factor by which the count grows from one moment of the progress curve to the next.
TRACE_RATIO = 1.25
# So many solutions may wait before the dominated ones are dropped.
MOST_WAITING = 4096


class BudgetEnded(BaseException):
    """Ends an algorithm. It is no `Exception`, so that the algorithm's own handlers let it pass."""


class Run:
    """What a study gives to an algorithm of your own.

    >>> def mine(run):
    ...     random = np.random.default_rng(run.seed)
    ...     while True:
    ...         run.evaluate(order=random.permutation(len(run.problem.jobs)))
    >>> report = pl.study(instances="taillard:1", algorithms=["nsga2", mine], runs=2, budget={"evaluations": 2000}, out="mine")
    >>> report.ranking["algorithm"].tolist()
    ['nsga2', 'mine']
    """

    def __init__(self, subject: Subject, seed: int, budget: dict[str, float], keeps_everything: bool) -> None:
        self.problem: Any = subject.problem
        """The `Problem`, `OrderProblem` or `Shop`."""
        self.objectives = list(subject.objectives)
        """The names of the values that `evaluate` gives first. All are minimised."""
        self.seed = seed
        """A whole number below 2³¹, for the algorithm's random numbers."""
        self.budget = dict(budget)
        """Either `evaluations` or `seconds` of CPU time."""
        self.evaluations = 0
        """Those made so far."""
        self._subject = subject
        self._most_evaluations = budget.get("evaluations", math.inf)
        self._most_seconds = budget.get("seconds")
        self._keeps_everything = keeps_everything
        self._count = 0
        # Batches of allowed solutions after their values. After `_sift` there is one, which is the front.
        self._met: list[tuple[NDArray[np.float64], Parts]] = []
        self._waiting = 0
        self._has_population = False
        self._least_violation = math.inf
        self._trace: list[dict[str, Any]] = []
        self._next_moment = 1
        self._start = time.process_time()

    def evaluate(self, order: ArrayLike | None = None, **parts: ArrayLike) -> NDArray[np.float64]:
        """The objectives and then the constraints of a solution, or a row of them for each row of solutions.

        The parts are `order`, `choices` and `reals`, or on a shop `order` and `machines`. Each solution counts as
        one evaluation. Once the budget is spent, it ends the algorithm and does not return.
        """
        rows, is_one = self._subject.rows({"order": order, **parts})
        wanted = len(next(iter(rows.values())))
        if self._count >= self._most_evaluations or self._is_late():
            raise BudgetEnded
        granted = int(min(wanted, self._most_evaluations - self._count))
        if granted < wanted:
            rows = {name: part[:granted] for name, part in rows.items()}
        values = self._subject.price(rows)
        if self._is_late():
            raise BudgetEnded
        self.evaluations = self._count = self._count + granted
        allowed = self._allowed(values, rows)
        if not self._has_population:
            self._met.append(allowed)
            self._waiting += granted
        self._note_progress()
        if granted < wanted:
            raise BudgetEnded
        return values[0] if is_one else values

    def keep(self, order: ArrayLike | None = None, **parts: ArrayLike) -> None:
        """States the present population, as rows of solutions that were evaluated before. It costs no evaluation.

        Unless the study's `front` is `everything`, the last one that was stated is the run's front.
        """
        if self._keeps_everything:
            return
        # Its values are priced here, in time that is not the algorithm's.
        before = time.process_time()
        rows, _ = self._subject.rows({"order": order, **parts})
        self._met = [self._allowed(self._subject.price(rows), rows)]
        self._has_population = True
        self._start += time.process_time() - before

    def _seconds(self) -> float:
        return time.process_time() - self._start

    def _is_late(self) -> bool:
        """The first evaluation is always granted, as it is to the built-in algorithms."""
        return self._most_seconds is not None and self._count > 0 and self._seconds() > self._most_seconds

    def _allowed(self, values: NDArray[np.float64], rows: Parts) -> tuple[NDArray[np.float64], Parts]:
        count = len(self.objectives)
        if values.shape[1] == count and np.isfinite(values).all():
            return values.copy(), rows
        if np.isnan(values).any():
            raise InputError("the function gave NaN", "return a number for every solution; for one that is not allowed, infinity")
        violations = np.maximum(values[:, count:], 0).sum(axis=1)
        violations[np.isinf(values[:, :count]).any(axis=1)] = math.inf
        self._least_violation = float(violations.min(initial=self._least_violation))
        is_allowed = violations == 0
        return values[is_allowed, :count], {name: part[is_allowed] for name, part in rows.items()}

    def _sift(self) -> tuple[NDArray[np.float64], Parts]:
        values = np.concatenate([own for own, _ in self._met])
        kept = np.flatnonzero(_native.non_dominated(values, False)) if len(values) else np.arange(0)
        kept = kept[np.lexsort(values[kept].T[::-1])]
        rows = {name: np.concatenate([own[name] for _, own in self._met])[kept] for name in self._met[0][1]}
        self._met, self._waiting = [(values[kept], rows)], 0
        return self._met[0]

    def _note_progress(self, is_last: bool = False) -> None:
        if is_last or self._count >= self._next_moment:
            self._next_moment = math.ceil(self._count * TRACE_RATIO)
            values = self._sift()[0].ravel().tolist()
            if values and (not self._trace or self._trace[-1]["values"] != values):
                self._trace.append({"evaluations": self._count, "cpu_seconds": self._seconds(), "values": values})
        elif self._waiting > MOST_WAITING:
            self._sift()

    def _result(self) -> dict[str, Any]:
        if not self._count:
            return {"error": "the algorithm evaluated no solution; it is to call run.evaluate"}
        self._note_progress(is_last=True)
        values, rows = self._sift()
        if not len(values):
            return {"error": f"no allowed solution was found; the least violation is {self._least_violation}"}
        front = self._subject.members(values, rows)
        return {"front": front, "trace": self._trace, "evaluations": self._count, "cpu_seconds": self._seconds()}
