"""Searching a shop, or a function of your own."""

import copy
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import DICT, FLAG, NUMBER, PATH, TEXT, Names, Path, is_list, names, seed_of, whole, wrong_type
from ._errors import InputError, warn
from ._front import Front, of_shop
from ._origin import SAMPLED_SOLUTIONS, Origin
from ._problem import Problem, checked_rows, objective_names
from ._shop import Shop, read


class OrderProblem:
    """Your own function of an order of the jobs 0 to `jobs` - 1. All its values are minimised.

    `objectives` is their count or their names. `price` takes an array of the jobs and returns the values; with
    `batch` it takes a row for each order and returns a row for each. NaN is refused. An order with an infinite value
    is not allowed, and stays out of the front. `name` is the instance that its fronts are of in `compare`.

    >>> times, weights = np.array([2.5, 0.5, 1.0]), np.array([9, 1, 1])
    >>> def price(order):
    ...     ends = times[order].cumsum()
    ...     return ends.sum(), ends @ weights[order]
    >>> pl.solve(pl.OrderProblem(jobs=3, objectives=2, price=price), evaluations=200).values.tolist()
    [[6.0, 38.0], [7.5, 31.5], [9.5, 29.5]]
    """

    # For a problem that was pickled before it had these.
    name: str | None = None
    _mark = ""

    def __init__(
        self,
        jobs: int,
        objectives: int | Iterable[str],
        price: Callable[[NDArray[np.int64]], ArrayLike],
        *,
        batch: bool = False,
        name: str | None = None,
    ) -> None:
        NUMBER.require(jobs=jobs)
        FLAG.require(batch=batch)
        TEXT.allow(name=name)
        if not callable(price):
            raise wrong_type("price", price, "a function of an order")
        self.jobs = whole("jobs", jobs) or 0
        self.objectives = objective_names(objectives)
        self.price = price
        self.batch = bool(batch)
        self.name = name
        self._mark = uuid.uuid4().hex

    def _front(self, members: list[tuple[list[float], list[int]]], evaluations: int) -> Front:
        values = np.array([member[0] for member in members], dtype=np.float64)
        orders = np.array([member[1] for member in members], dtype=np.int64)
        is_allowed = np.isfinite(values).all(axis=1)
        values, orders = values[is_allowed], orders[is_allowed]
        if not len(values):
            warn(["every order that was priced has an infinite value, so the front is empty"], depth=2)
        if self.name:
            origin = Origin(self.name, f"{self.jobs} jobs", self.jobs)
        else:
            # A program may give one object another function between two searches.
            key = f"{self._mark} {self.jobs} {id(getattr(self.price, '__func__', self.price))}"
            sample = slice(SAMPLED_SOLUTIONS)
            origin = Origin(None, key, self.jobs, copy.copy(self)._price_all, orders[sample].copy(), values[sample].copy())
        return Front(self.objectives, values, orders, evaluations, _origin=origin)

    def _price_all(self, orders: NDArray[np.int64]) -> NDArray[np.float64]:
        count = len(self.objectives)
        wanted = (len(orders), count) if self.batch else (count,)
        return checked_rows(self.price(orders if self.batch else orders[0]), wanted)


def _weights(given: Any) -> list[float] | None:
    if given is None:
        return None
    weights = list(given) if is_list(given) else None
    if weights is None or not all(map(NUMBER.admits, weights)):
        raise wrong_type("weights", given, "a list with a number for each objective")
    return weights


def _as_shop(given: Any, reading: dict[str, Any]) -> Shop:
    if not isinstance(given, Shop):
        return read(given, **reading)
    if reading:
        fix = "give it to read, or give an algorithm's parameter as in set={'population': 50}"
        raise InputError(f"a shop that is already read takes no {next(iter(reading))}", fix)
    return given


def solve(
    shop: Shop | Problem | OrderProblem | Any,
    objectives: Names = None,
    *,
    algorithm: str = "auto",
    set: Mapping[str, float | str] | None = None,
    time: float | None = None,
    evaluations: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    weights: Sequence[float] | None = None,
    recommend: str | None = None,
    limit: Mapping[str, float] | None = None,
    baseline: bool | str | None = None,
    out: Path | None = None,
    **reading: Any,
) -> Front:
    """The trade-offs of a shop, of anything that `read` takes, or of a `Problem` or an `OrderProblem`.

    It searches for `time` seconds (3 by default), or for so many `evaluations`, which gives the same front on every
    machine. `set` has the algorithm's parameters. Other threads go on meanwhile, and Ctrl-C raises KeyboardInterrupt.

    The rest are for shops. `weights`, or `recommend` with `knee` or `on-time`, steer the recommendation. `limit` caps
    objectives, `baseline` is a sequence of names or True for the sheet's order, and `out` is a folder for the plan.
    Other keywords go to `read`, such as `previous` and `freeze`. If no plan keeps the deadlines and pins, an `Error`
    names those that the best attempt misses.

    >>> front = pl.solve("taillard:1", algorithm="nsga2", set={"population": 50}, evaluations=5000)
    >>> front.evaluations, front.values.shape[1]
    (5000, 2)
    """
    TEXT.require(algorithm=algorithm)
    TEXT.allow(recommend=recommend)
    DICT.allow(set=set, limit=limit)
    NUMBER.allow(time=time)
    NUMBER.require(**{f"limit[{key!r}]": most for key, most in (limit or {}).items()})
    PATH.allow(out=out)
    if baseline is not None and not isinstance(baseline, str) and not FLAG.admits(baseline):
        raise wrong_type("baseline", baseline, "True, or a str with the jobs' names in order")
    search = {
        "algorithm": algorithm,
        "set": [(str(key), str(value)) for key, value in (set or {}).items()],
        "time": time,
        "evaluations": whole("evaluations", evaluations, most=2**63),
        "seed": seed_of(seed),
    }
    keys = {
        "objectives": names("objectives", objectives),
        "threads": whole("threads", threads, most=1024),
        "weights": _weights(weights),
        "recommend": recommend,
        "limit": [(str(key), most) for key, most in (limit or {}).items()],
        "baseline": (baseline if isinstance(baseline, str) else "sheet") if baseline else None,
        "out": out,
    }
    if not isinstance(shop, Problem | OrderProblem):
        shop = _as_shop(shop, reading)
        return of_shop(shop, _native.solve(shop._shop, search, keys))
    if misplaced := [key for key, value in (keys | reading).items() if value and (key, value) != ("threads", 1)]:
        kind = "a Problem" if isinstance(shop, Problem) else "an OrderProblem"
        raise InputError(f"{kind} takes no {misplaced[0]} here", "leave it out")
    if isinstance(shop, Problem):
        return shop._front(shop._search(search))
    members, count, warning = _native.solve_function(shop.jobs, len(shop.objectives), shop._price_all, shop.batch, search)
    warn([warning] if warning else [])
    return shop._front(members, count)


def evaluate(shop: Shop | Any, sequence: str | Iterable[str], objectives: Names = None, **reading: Any) -> Front:
    """The values and the schedule of one sequence of names, as a front of one. `Shop.evaluate` takes numbers.

    In a job shop the sequence is one text, with `job@machine` for each operation.

    >>> shop = pl.generate("flow-shop", jobs=3, machines=2)
    >>> pl.evaluate(shop, "3 1 2").schedule(0)["job"][0]
    '3'
    """
    shop = _as_shop(shop, reading)
    if not isinstance(sequence, str):
        if not is_list(sequence):
            raise wrong_type("sequence", sequence, "a str, or a list of the jobs' names")
        jobs = list(sequence)
        if not all(isinstance(job, str) for job in jobs):
            raise InputError("the sequence holds numbers, not names", "use shop.evaluate, or [shop.jobs[job] for job in order]")
        sequence = " ".join('"' + job.replace('"', '""') + '"' for job in jobs)
    native = _native.evaluate(shop._shop, sequence, names("objectives", objectives))
    warn(native.misses())
    return of_shop(shop, native)


def read_plan(folder: Path) -> Front:
    """The options of a plan's folder. `recommended` is the row of the one that is the plan.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     front = pl.solve(pl.generate("flow-shop", jobs=4, machines=2), out=folder)
    ...     pl.read_plan(folder).values.tolist() == front.values.tolist()
    True
    """
    PATH.require(folder=folder)
    native = _native.read_plan(folder)
    return of_shop(Shop(native.shop()), native)


def choose(folder: Path, option: int) -> Front:
    """Makes another option the plan of a folder, and writes its workbook, page and charts again with no search.

    Options count from 1, as in the folder's files, so row 0 of a front is option 1.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     front = pl.solve(pl.generate("flow-shop", jobs=4, machines=2), out=folder)
    ...     pl.choose(folder, 1).recommended
    0
    """
    PATH.require(folder=folder)
    NUMBER.require(option=option)
    native = _native.choose(folder, whole("option", option) or 0)
    return of_shop(Shop(native.shop()), native)
