"""A problem of your own, whose solutions have an order, choices and reals."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import FLAG, NUMBER, TEXT, floats, is_list, names, whole, wrong_type
from ._errors import InputError, warn
from ._front import Front
from ._origin import Origin

PlainSolution: TypeAlias = tuple[list[int], list[int], list[float]]
PARTS = ("order", "choices", "reals")
MOST_ENTRIES = 100_000
MOST_OBJECTIVES = 16


@dataclass(slots=True, eq=False)
class Solution:
    """What the function of a `Problem` gets. A part that the problem lacks is empty."""

    order: NDArray[np.int64]
    """Jobs, counted from 0."""
    choices: NDArray[np.int64]
    """For each place, one of its values, counted from 0."""
    reals: NDArray[np.float64]


def objective_names(objectives: int | Iterable[str]) -> list[str]:
    if isinstance(objectives, Iterable):
        return names("objectives", objectives)
    NUMBER.require(objectives=objectives)
    return [f"f{number + 1}" for number in range(whole("objectives", objectives, most=MOST_OBJECTIVES) or 0)]


def checked_rows(given: Any, wanted: tuple[int, ...]) -> NDArray[np.float64]:
    """What a function gave, with a row for each solution. `wanted` is the shape that it should have."""
    try:
        values = np.array(given)
        is_fit = values.shape == wanted or (wanted[-1] == 1 and values.shape == wanted[:-1])
        if is_fit and values.dtype.kind in "biufO" and given is not None:
            return values.astype(np.float64).reshape(-1, wanted[-1])
    except (TypeError, ValueError):
        pass
    shown = f"an array of the shape {given.shape}" if isinstance(given, np.ndarray) else f"{given!r:.80}"
    raise InputError(f"the function gave {shown}", f"return numbers in the shape {wanted}")


def _whole_numbers(name: str, given: Any, least: int, wanted: str) -> list[int]:
    if not is_list(given):
        raise wrong_type(name, given, wanted)
    entries = list(given)
    if not all(map(NUMBER.admits, entries)):
        raise wrong_type(name, given, wanted)
    return [whole(f"{name}[{place}]", entry, least) or 0 for place, entry in enumerate(entries)]


def _table(name: str, given: Any, width: int, wanted: str) -> NDArray[np.float64]:
    rows = floats(name, list(given) if is_list(given) else None, wanted)
    if rows.shape != (0,) and rows.shape[1:] != (width,):
        raise wrong_type(name, given, wanted)
    return rows.reshape(-1, width)


class Problem:
    """Your own problem. All its objectives are minimised.

    A solution has any of three parts. `order` is the number of jobs, or for jobs that repeat a list of their counts.
    `choices` has, for each place, how many values it has. `reals` has a pair of bounds for each.

    `price` gets a `Solution`, and returns the `objectives` (a count, or names) and then so many `constraints`, of
    which 0 or less is allowed. With `batch`, each part has a row for each solution, and `price` returns a row for
    each, or a tuple with an array for each value. `starts` are solutions to start from, each a dict of its parts.
    `true_front` has a row for each point of the true front, if that is known.

    >>> work = np.array([6.0, 2.0])
    >>> def price(x):
    ...     speeds = 1 + x.choices
    ...     return (work / speeds)[x.order].cumsum().sum(), work @ speeds, work @ speeds - 14
    >>> problem = pl.Problem(name="two", objectives=["flow", "energy"], order=2, choices=[2, 2], constraints=1, price=price)
    >>> front = pl.solve(problem, evaluations=500)
    >>> front.values.tolist(), front.choices.tolist()
    ([[7.0, 14.0], [8.0, 10.0], [10.0, 8.0]], [[1, 0], [0, 1], [0, 0]])
    """

    def __init__(
        self,
        *,
        name: str,
        objectives: int | Iterable[str],
        price: Callable[[Solution], ArrayLike],
        order: int | Iterable[int] | None = None,
        choices: Iterable[int] | None = None,
        reals: Iterable[tuple[float, float]] | None = None,
        constraints: int = 0,
        batch: bool = False,
        starts: Iterable[Mapping[str, ArrayLike] | Solution] = (),
        true_front: ArrayLike | None = None,
    ) -> None:
        TEXT.require(name=name)
        FLAG.require(batch=batch)
        NUMBER.require(constraints=constraints)
        if not name.strip():
            raise InputError("the problem's name is empty", "give it one, as in name='small'")
        if not callable(price):
            raise wrong_type("price", price, "a function of a solution")
        self.name = name
        self.price = price
        self.batch = bool(batch)
        self.objectives = objective_names(objectives)
        if not 0 < len(set(self.objectives)) == len(self.objectives) <= MOST_OBJECTIVES:
            raise InputError(f"the objectives cannot be {self.objectives}", f"give from 1 to {MOST_OBJECTIVES} different names")
        self.constraints = whole("constraints", constraints, 0, MOST_ENTRIES) or 0
        if NUMBER.admits(order):
            order = [1] * (whole("order", order, most=MOST_ENTRIES) or 0)  # type: ignore[arg-type]
        self.order = [] if order is None else _whole_numbers("order", order, 1, "the number of jobs, or a count for each")
        """For each job, how often it stands in the order."""
        self.choices = [] if choices is None else _whole_numbers("choices", choices, 1, "a list with a count for each place")
        bounds = _table("reals", () if reals is None else reals, 2, "a list with a pair of bounds for each")
        self.reals = [(lower, upper) for lower, upper in bounds.tolist()]
        self._check()
        if not is_list(starts) or isinstance(starts, Mapping):
            raise wrong_type("starts", starts, "a list with a dict of parts for each solution")
        self._starts = [self._start(index, start) for index, start in enumerate(starts)]
        wanted = "a row of objectives for each point"
        self.true_front = None if true_front is None else _table("true_front", true_front, len(self.objectives), wanted)

    def __repr__(self) -> str:
        parts = ", ".join(f"{part} {length}" for part, length in zip(PARTS, self._lengths(), strict=True) if length)
        return f"<Problem {self.name} for {', '.join(self.objectives)}: {parts}>"

    def evaluate(self, order: ArrayLike = (), choices: ArrayLike = (), reals: ArrayLike = ()) -> NDArray[np.float64]:
        """The objectives and then the constraints of one solution, which is checked first."""
        plain = self._plain(order, choices, reals)
        kinds = np.int64, np.int64, np.float64
        parts: list[Any] = [np.array([part] if self.batch else part, dtype=kind) for part, kind in zip(plain, kinds, strict=True)]
        return self._checked(self.price(Solution(*parts)), 1).ravel()

    def _lengths(self) -> tuple[int, int, int]:
        return sum(self.order), len(self.choices), len(self.reals)

    def _check(self, *solutions: PlainSolution, algorithm: str | None = None) -> None:
        _native.check_problem((self.order, self.choices, self.reals), len(self.objectives), solutions, algorithm)

    def _plain(self, order: ArrayLike = (), choices: ArrayLike = (), reals: ArrayLike = ()) -> PlainSolution:
        wanted = "a list of numbers"
        numbers = floats("reals", reals, wanted)
        if numbers.ndim != 1:
            raise wrong_type("reals", reals, wanted)
        plain = _whole_numbers("order", order, 0, wanted), _whole_numbers("choices", choices, 0, wanted), numbers.tolist()
        self._check(plain)
        return plain

    def _start(self, index: int, start: object) -> PlainSolution:
        parts = {part: getattr(start, part) for part in PARTS} if isinstance(start, Solution) else start
        if not isinstance(parts, Mapping) or not set(parts) <= set(PARTS):
            raise wrong_type(f"starts[{index}]", start, "a dict with the keys order, choices or reals")
        try:
            return self._plain(**parts)
        except InputError as error:
            raise InputError(f"starts[{index}]: {error.cause}", error.fix) from None

    def _checked(self, given: Any, count: int) -> NDArray[np.float64]:
        width = len(self.objectives) + self.constraints
        if not self.batch:
            return checked_rows(given, (width,))
        # A tuple always holds columns. Its shape alone could not tell, in a batch of as many solutions as values.
        return checked_rows(given, (width, count)).T if isinstance(given, tuple) else checked_rows(given, (count, width))

    def _text(self, solution: PlainSolution) -> str:
        """The parts that the problem has, between bars."""
        return " | ".join(" ".join(map(repr, part)) for part in solution if part)

    def _definition(self) -> str:
        """A digest of all that is known of it without calling the function."""
        facts = self.objectives, self.constraints, self.order, self.choices, self.reals
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def _search(self, search: Mapping[str, object], population: bool = False, cpu_seconds: float | None = None) -> dict[str, Any]:
        keys = {
            "parts": (self.order, self.choices, self.reals),
            "objectives": len(self.objectives),
            "constraints": self.constraints,
            "batch": self.batch,
            "starts": self._starts,
            "solution": Solution,
            "price": self.price,
            "checked": self._checked,
        }
        return _native.solve_problem(keys, search, population, cpu_seconds)

    def _front(self, found: dict[str, Any]) -> Front:
        members = [member for member in found["members"] if np.isfinite(member[0]).all()]
        warnings = [found["warning"]] if found["warning"] else []
        if found["least_violation"] is not None:
            warnings.append(f"no solution kept the constraints, so the front is empty; the least violation is {found['least_violation']:g}")
        elif not members:
            warnings.append("every allowed solution that was priced has an infinite value, so the front is empty")
        warn(warnings, depth=2)
        solutions = [member[1] for member in members]

        def rows(part: int, kind: type) -> NDArray[Any]:
            return np.array([own[part] for own in solutions], dtype=kind).reshape(len(members), self._lengths()[part])

        return Front(
            self.objectives,
            np.array([member[0] for member in members], dtype=np.float64).reshape(-1, len(self.objectives)),
            rows(0, np.int64),
            found["evaluations"],
            _origin=Origin(self.name, self._definition(), max(self._lengths())),
            _texts=[self._text(own) for own in solutions],
            choices=rows(1, np.int64),
            reals=rows(2, np.float64),
        )
