"""A shop or a problem of your own, as a study's workers price it and write its solutions."""

import hashlib
import json
import math
from collections.abc import Mapping
from functools import partial
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import floats
from ._errors import InputError
from ._problem import PARTS, PlainSolution, Problem, Solution
from ._shop import _indices, _restored
from ._solving import OrderProblem

# Each part of some solutions under its name, with a row for each solution.
Parts: TypeAlias = dict[str, NDArray[Any]]

OWN_TYPES = (Problem, OrderProblem)


class Subject(Protocol):
    problem: Any
    objectives: list[str]

    def rows(self, given: Mapping[str, ArrayLike | None]) -> tuple[Parts, bool]:
        """A copy of the parts, and whether they are those of one solution."""

    def price(self, rows: Parts) -> NDArray[np.float64]:
        """A row of objectives and constraints for each solution."""

    def members(self, values: NDArray[np.float64], rows: Parts) -> list[dict[str, Any]]:
        """As a record has them."""


def _rows(given: Mapping[str, ArrayLike | None], needed: list[str], optional: tuple[str, ...] = ()) -> tuple[Parts, bool]:
    named = {name: part for name, part in given.items() if part is not None}
    if not set(needed) <= set(named) <= {*needed, *optional}:
        raise InputError(f"the solution has {', '.join(named) or 'no part'}", f"give {', '.join(f'{name}=' for name in needed)}")
    parts = {name: floats(name, part, "numbers") if name == "reals" else _indices(part, name) for name, part in named.items()}
    shape, *others = {part.shape[:-1] if part.ndim in (1, 2) else None for part in parts.values()}
    if others or shape in (None, (0,)):
        shapes = ", ".join(f"{name} {part.shape}" for name, part in parts.items())
        raise InputError(f"the parts have the shapes {shapes}", "give one solution, or in each part a row for each solution")
    return {name: np.array(part, ndmin=2) for name, part in parts.items()}, not shape


class ShopSubject:
    def __init__(self, name: str, native: str, objectives: list[str]) -> None:
        self.problem = _restored(name, native)
        self.objectives = objectives

    def rows(self, given: Mapping[str, ArrayLike | None]) -> tuple[Parts, bool]:
        return _rows(given, ["order"], ("machines",))

    def price(self, rows: Parts) -> NDArray[np.float64]:
        return self.problem._shop.price(rows["order"], rows.get("machines"), self.objectives)

    def members(self, values: NDArray[np.float64], rows: Parts) -> list[dict[str, Any]]:
        jobs, machines = (
            [f'"{name}"' for name in (own.replace('"', '""') for own in names)]
            for names in (self.problem.jobs, self.problem.machines)
        )
        texts = []
        for index, order in enumerate(rows["order"].tolist()):
            words = [jobs[job] for job in order]
            if self.problem.problem == "flexible-job-shop":
                routes = [iter(route) for route in self.problem._shop.routes()]
                chosen = rows["machines"][index] if "machines" in rows else [next(routes[job])[0] for job in order]
                words = [f"{word}@{machines[machine]}" for word, machine in zip(words, chosen, strict=True)]
            texts.append(" ".join(words))
        return [{"values": own, "sequence": text} for own, text in zip(values.tolist(), texts, strict=True)]


def _price_order(problem: OrderProblem, solution: Solution) -> NDArray[np.float64]:
    values = problem._price_all(np.atleast_2d(solution.order))
    return values if problem.batch else values.ravel()


def as_problem(given: Problem | OrderProblem) -> Problem:
    if isinstance(given, Problem):
        return given
    name = given.name or f"{given.jobs} jobs"
    return Problem(
        name=name, objectives=given.objectives, price=partial(_price_order, given), order=given.jobs, batch=given.batch
    )


class OwnSubject:
    def __init__(self, given: Problem | OrderProblem, is_alone: bool, true_fronts: Mapping[str, Any]) -> None:
        if not given.name and not is_alone:
            raise InputError(
                "a problem has no name, and the study has several", "name each, as in OrderProblem(..., name='small')"
            )
        self.problem = given
        self._own = own = as_problem(given)
        self.name = own.name
        self.objectives = own.objectives
        self._lengths = dict(zip(PARTS, own._lengths(), strict=True))
        self._parts = [name for name, length in self._lengths.items() if length]
        self._sorted_order = np.repeat(np.arange(len(own.order)), own.order)
        self._ranges = {"choices": (0, np.array(own.choices) - 1), "reals": tuple(np.reshape(own.reals, (-1, 2)).T)}
        self._true_front = self._checked_front(true_fronts.get(self.name, own.true_front))

    def _checked_front(self, given: Any) -> list[list[float]] | None:
        if given is None:
            return None
        points = floats("reference", given, "a dict with an array for each problem")
        if points.shape[1:] != (len(self.objectives),) or not len(points) or not np.isfinite(points).all():
            fix = f"give it a row of {len(self.objectives)} finite numbers for each point"
            raise InputError(f"the true front of `{self.name}`, in the shape {points.shape}, does not fit", fix)
        return [list(point) for point in points.tolist()]

    def keys(self) -> dict[str, object]:
        """What the compiled part knows of it."""
        own = self._own
        definition = own._definition()
        if own._starts:
            definition += " " + hashlib.sha256(json.dumps(own._starts).encode()).hexdigest()
        return {
            "name": self.name,
            "objectives": self.objectives,
            "size": len(own.order) or max(self._lengths.values()),
            "operations": max(self._lengths.values()),
            "definition": definition,
            "true_front": self._true_front,
            "price": self._price_text,
            "obstacle": self._obstacle,
        }

    def _obstacle(self, algorithm: str) -> tuple[str, str] | None:
        try:
            self._own._check(algorithm=algorithm)
        except InputError as error:
            return error.cause, error.fix
        return None

    def _price_text(self, text: str) -> list[float]:
        """Infinite for a solution that is not allowed."""
        parts = {name: [float(word) for word in words.split()] for name, words in zip(self._parts, text.split("|"), strict=True)}
        values, constraints = np.split(self.price(self.rows(parts)[0])[0], [len(self.objectives)])
        return [math.inf if (constraints > 0).any() else value for value in values.tolist()]

    def _plain(self, rows: Parts, index: int) -> PlainSolution:
        parts: list[Any] = [rows[name][index].tolist() if name in rows else [] for name in PARTS]
        return parts[0], parts[1], parts[2]

    def _fits(self, name: str, part: NDArray[Any]) -> bool:
        if part.shape[1] != self._lengths[name]:
            return False
        if name == "order":
            return bool((np.sort(part) == self._sorted_order).all())
        lower, upper = self._ranges[name]
        return bool(((lower <= part) & (part <= upper)).all())

    def rows(self, given: Mapping[str, ArrayLike | None]) -> tuple[Parts, bool]:
        rows, is_one = _rows(given, self._parts)
        if not all(self._fits(name, part) for name, part in rows.items()):
            # The slow check says what is wrong.
            for index in range(len(rows[self._parts[0]])):
                self._own._plain(*self._plain(rows, index))
        return rows, is_one

    def price(self, rows: Parts) -> NDArray[np.float64]:
        own, count = self._own, len(rows[self._parts[0]])
        # The function may write to its argument.
        parts = [
            rows[name].copy() if name in rows else np.empty((count, 0), float if name == "reals" else np.int64) for name in PARTS
        ]
        if own.batch:
            return own._checked(own.price(Solution(*parts)), count)
        return np.concatenate([own._checked(own.price(Solution(*one)), 1) for one in zip(*parts, strict=True)])

    def members(self, values: NDArray[np.float64], rows: Parts) -> list[dict[str, Any]]:
        return [
            {"values": own, "sequence": self._own._text(self._plain(rows, index))} for index, own in enumerate(values.tolist())
        ]

    def search(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """One run of a built-in algorithm."""
        search = {key: request[key] for key in ("algorithm", "evaluations", "seed")}
        search |= {"set": [tuple(pair) for pair in request["settings"]], "time": None}
        found = self._own._search(search, not request["keeps_everything"], request["seconds"])
        members = [(values, solution) for values, solution in found["members"] if np.isfinite(values).all()]
        if not members:
            return {"error": f"no allowed solution was found; the least violation is {found['least_violation'] or math.inf}"}
        trace = [dict(zip(("evaluations", "cpu_seconds", "values"), moment, strict=True)) for moment in found["trace"]]
        return {
            **{key: found[key] for key in ("evaluations", "cpu_seconds", "warning")},
            "front": [{"values": values, "sequence": self._own._text(solution)} for values, solution in members],
            "trace": [moment for moment in trace if np.isfinite(moment["values"]).all()],
        }
