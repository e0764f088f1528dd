"""Which problem a front is of, so that fronts of different problems are never pooled as runs on one instance."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

# So many solutions of a front are priced again, to see whether a function gives their values.
SAMPLED_SOLUTIONS = 3
# A sum may round differently from one call to the next.
RELATIVE_TOLERANCE = 1e-9
NAME_THEM = "give each problem a name, as in OrderProblem(..., name='small')"


@dataclass(frozen=True, eq=False)
class Origin:
    """The problem of a front."""

    name: str | None
    key: str
    """Equal for one and the same problem: a digest of a shop's data, or a mark of an `OrderProblem` object."""
    jobs: int
    price: Callable[[NDArray[np.int64]], NDArray[np.float64]] | None = None
    """For an unnamed problem, its function of one row of orders."""
    orders: NDArray[np.int64] | None = None
    values: NDArray[np.float64] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A function may not pass between processes."""
        return {**vars(self), "price": None}

    def prices(self, other: "Origin") -> NDArray[np.float64] | None:
        """What this function gives for the other's sample, if it can still be called."""
        if self.price is None or other.orders is None or not len(other.orders):
            return None
        try:
            return np.concatenate([self.price(order[None].copy()) for order in other.orders])
        except Exception:  # noqa: BLE001 - The user's function may need something that has since been closed.
            return None


def _agree(first: NDArray[np.float64] | None, second: NDArray[np.float64] | None) -> bool:
    if first is None or second is None or first.shape != second.shape:
        return False
    return np.allclose(first, second, rtol=RELATIVE_TOLERANCE, atol=0)


class Problems:
    """The different problems among fronts, each under the name of its instance."""

    def __init__(self, origins: Iterable[Origin]) -> None:
        self.warnings: list[str] = []
        self._is_repeatable: dict[Origin, bool] = {}
        distinct: list[Origin] = []
        self._first_of: dict[tuple[str | None, str], Origin] = {}
        for origin in origins:
            if (origin.name, origin.key) not in self._first_of:
                first = next((other for other in distinct if self._are_same(origin, other)), origin)
                self._first_of[origin.name, origin.key] = first
                distinct += [origin] if first is origin else []
        self._names: dict[Origin, str] = {}
        counts: Counter[str] = Counter()
        for origin in distinct:
            name = origin.name or ("" if len(distinct) == 1 else f"{origin.jobs} jobs")
            counts[name] += 1
            self._names[origin] = name if counts[name] == 1 else f"{name} ({counts[name]})"
            if counts[name] == 2:
                self.warnings.append(f"different problems would be called `{name}`, so they are numbered; name= gives each its own name")

    def __len__(self) -> int:
        return len(self._names)

    def name_of(self, origin: Origin) -> str:
        """Empty if there is only one problem, and it has no name."""
        return self._names[self._first_of[origin.name, origin.key]]

    def _are_same(self, origin: Origin, other: Origin) -> bool:
        """Of two with different keys. A program may make its unnamed problem anew for each run."""
        if origin.name or other.name or origin.jobs != other.jobs:
            return False
        if self._repeats(origin) and self._repeats(other):
            return _agree(origin.prices(other), other.values) and _agree(other.prices(origin), origin.values)
        self.warnings.append(f"unnamed problems of {origin.jobs} jobs cannot be told apart, and count as one; {NAME_THEM}")
        return True

    def _repeats(self, origin: Origin) -> bool:
        """Whether its function can be called, and gives the same values each time."""
        if origin not in self._is_repeatable:
            values = origin.prices(origin)
            self._is_repeatable[origin] = _agree(values, origin.values)
            if not self._is_repeatable[origin] and _agree(values, origin.prices(origin)):
                cause = "the function of an unnamed problem has changed since it was solved, so its fronts may be of several problems"
                raise InputError(cause, NAME_THEM)
        return self._is_repeatable[origin]
