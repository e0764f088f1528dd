"""What a search gives."""

import html
import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _tables
from ._arguments import PATH, Path, Renames, figure_style, wrong_type
from ._errors import InputError
from ._origin import Origin
from ._plain_runs import minimised
from ._shop import Shop


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """The non-dominated solutions that were found, in rising order of the first objective.

    >>> front = pl.solve(pl.generate("flow-shop", jobs=6, machines=3))
    >>> front.proven_optimal, front.sequences.shape[1], list(front.to_frame().columns)
    (True, 6, ['makespan', 'total-flow-time', 'sequence'])
    """

    objectives: list[str]
    values: NDArray[np.float64]
    """A row for each solution, in your units."""
    sequences: NDArray[np.int64]
    """A row of jobs for each, counted from 0. In a job shop, a job stands once for each of its operations."""
    evaluations: int
    machines: NDArray[np.int64] | None = None
    """In a job shop, the machine of each entry of `sequences`."""
    recommended: int | None = None
    """For a shop, the row of the option that is the plan."""
    proven_optimal: bool = False
    _origin: Origin | None = None
    _texts: list[str] = field(default_factory=list)
    _plan: _native.Front | None = None
    changes: dict[str, list[Any]] | None = None
    """With a previous plan: what is `new`, `done`, `dropped`, `running` and `frozen`, and what the recommended
    option has `moved` and `newly_late`."""
    misses: list[dict[str, Any]] | None = None
    """In a shop with deadlines or pins: those that are missed, each with its `kind`, `job`, `step` and `by`.
    Only a sequence that was evaluated can miss any."""
    choices: NDArray[np.int64] | None = None
    """For a `Problem`, a row of choices for each solution. Its orders are in `sequences`."""
    reals: NDArray[np.float64] | None = None
    """For a `Problem`, a row of reals for each solution."""

    def __len__(self) -> int:
        return len(self.values)

    def schedule(self, index: int) -> Any:
        """A table of the start and end of every operation of one solution."""
        if not hasattr(index, "__index__"):
            raise wrong_type("index", index, "a whole number")
        return _tables.frame(self._of_shop().schedule(range(len(self))[index]))

    def to_frame(self) -> Any:
        """A table with a column for each objective, and each sequence as text, with the jobs' names."""
        return _tables.frame(self._rows())

    def write(
        self, out: Path, *, width: str | None = None, no_title: bool = False, rename: Renames = None, rename_axis: Renames = None
    ) -> None:
        """Writes the schedules, a workbook, the plots and a page to a folder. The keywords are those of `compare`."""
        PATH.require(out=out)
        self._of_shop().write(out, figure_style(width, no_title, rename, rename_axis))

    def _of_shop(self) -> _native.Front:
        if self._plan is None:
            raise InputError("this front has no shop, and so no schedules", "use its values and sequences")
        return self._plan

    def _rows(self) -> _tables.Rows:
        texts = self._texts or [" ".join(map(str, order)) for order in self.sequences.tolist()]
        return [*self.objectives, "sequence"], [[*row, text] for row, text in zip(self.values.tolist(), texts, strict=True)]

    def __getstate__(self) -> dict[str, Any]:
        """Its numbers pass between processes, and its schedules do not."""
        return {**vars(self), "_plan": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Earlier versions kept only the name of the shop."""
        vars(self).update(state)
        if name := vars(self).pop("_instance", None):
            vars(self)["_origin"] = Origin(name, "", 0)

    def __repr__(self) -> str:
        proof = ", proven optimal" if self.proven_optimal else ""
        return f"<Front of {len(self)} for {', '.join(self.objectives)}, after {self.evaluations} evaluations{proof}>"

    def _repr_html_(self) -> str:
        picture = ""
        if len(self.objectives) > 1 and len(self) and np.isfinite(self.values).all():
            run = ((self._origin and self._origin.name) or "The front", "solutions", "1", self.values)
            keys: dict[str, object] = dict.fromkeys(["instance", "pattern", "header", "decimal", "wide"])
            keys |= {"objectives": [], "maximize": [], "columns": []}
            native = _native.Fronts([("solutions", minimised(self.objectives, [run]))], [], keys)
            picture = _tables.html_picture(native.svg().encode(), "The front")
        return f"<p>{html.escape(repr(self)[1:-1])}</p>{picture}{_tables.html_table(self._rows())}"


def of_shop(shop: Shop, native: _native.Front) -> Front:
    facts = json.loads(native.to_json())
    values, jobs, machines, texts = zip(*native.members(shop._shop), strict=True)
    return Front(
        objectives=facts["objectives"],
        values=np.array(values, dtype=np.float64),
        sequences=np.array(jobs, dtype=np.int64),
        evaluations=facts["evaluations"],
        machines=np.array(machines, dtype=np.int64) if machines[0] else None,
        recommended=[option["recommended"] for option in facts["front"]].index(True),
        proven_optimal=facts["proven_optimal"],
        _origin=shop._origin,
        _texts=list(texts),
        _plan=native,
        changes=facts.get("changes"),
        misses=facts["front"][0].get("misses"),
    )
