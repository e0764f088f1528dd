"""Reading and generating shops."""

import hashlib
import json
import math
import tempfile
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _mapping, _native, _tables
from ._arguments import FLAG, NUMBER, PATH, TEXT, Names, names, roles, seed_of, text, whole, wrong_type
from ._errors import InputError, warn
from ._origin import Origin


class Shop:
    """An instance, from `read` or `generate`.

    >>> shop = pl.read("taillard:1")
    >>> shop.name, shop.problem, len(shop.jobs), shop.objectives
    ('ta001', 'flow-shop', 20, ['makespan', 'total-flow-time'])
    """

    def __init__(self, native: _native.Shop) -> None:
        self._shop = native

    @property
    def name(self) -> str:
        return self._shop.name()

    @property
    def problem(self) -> str:
        """`single-machine`, `flow-shop`, `no-wait-flow-shop` or `flexible-job-shop`."""
        return self._shop.problem()

    @property
    def jobs(self) -> list[str]:
        """The jobs' names, in the order of their numbers."""
        return self._shop.jobs()

    @property
    def machines(self) -> list[str]:
        """The machines' names, in the order of their numbers."""
        return self._shop.machines()

    @property
    def objectives(self) -> list[str]:
        """Those that are used where none are named."""
        return self._shop.objectives([])

    @property
    def columns(self) -> Any:
        """For a sheet, a table of how each column was understood."""
        return _tables.frame(self._shop.columns())

    @property
    def totals(self) -> dict[str, Any]:
        """The counts and the work, as `paretolab solve --dry-run --format json` prints them.

        >>> totals = pl.read("taillard:1").totals
        >>> totals["jobs"], totals["operations"], totals["work"]
        (20, 100, 5153)
        """
        totals: dict[str, Any] = json.loads(self._shop.totals())
        return totals

    @property
    def mapping(self) -> str | None:
        """For a sheet, the mapping that it was read with, as TOML that `read` takes."""
        return self._shop.mapping()

    def evaluate(self, orders: ArrayLike, objectives: Names = None, *, machines: ArrayLike | None = None) -> NDArray[np.float64]:
        """A row of values for each order, or one row for one order. Jobs count from 0.

        In a job shop an order has a job once for each of its operations. Where those have a choice,
        `machines` has the machine of each entry.

        >>> shop = pl.read({"version": 1, "problem": "flow-shop", "jobs": [{"processing": [3, 1]}, {"processing": [1, 2]}]})
        >>> shop.evaluate([[0, 1], [1, 0]], ["makespan", "total-flow-time"]).tolist()
        [[6.0, 10.0], [5.0, 8.0]]
        """
        given = _indices(orders, "orders")
        chosen = None if machines is None else np.atleast_2d(_indices(machines, "machines"))
        if given.ndim == 2:
            return self._shop.price(given, chosen, names("objectives", objectives))
        return self._shop.price(given[None], chosen, names("objectives", objectives)).ravel()

    def to_dict(self) -> dict[str, Any]:
        """The native form, which `read` takes."""
        native: dict[str, Any] = json.loads(self._shop.to_json())
        return native

    @cached_property
    def _origin(self) -> Origin:
        return Origin(self.name, hashlib.sha256(self._shop.to_json().encode()).hexdigest(), len(self.jobs))

    def __repr__(self) -> str:
        return f"<Shop {self._shop.summary().removeprefix('Read ')}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._shop.has_previous():
            raise InputError("a shop that goes on from a previous plan cannot be pickled", "read it in the other process")
        return _restored, (self.name, self._shop.to_json())


def _restored(name: str, native: str) -> Shop:
    absent = ["problem", "setups", "machines", "rows", "decimal", "start", "time_unit", "due_factor", "save_mapping", "tables"]
    absent += ["previous", "freeze"]
    keys = {**dict.fromkeys(absent), **_mapping.keys(None), "columns": [], "ignore_sheets": []}
    return Shop(_native.read(f"{name}.json", native.encode(), keys))


def _indices(given: ArrayLike, what: str) -> NDArray[np.int64]:
    fix = "give a row of whole numbers for each order, with jobs counted from 0; pl.evaluate takes names"
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"the {what} differ in length", fix) from error
    is_whole = array.dtype.kind in "iu" or (array.dtype.kind == "f" and bool((array % 1 == 0).all()))
    if not is_whole or array.ndim not in (1, 2):
        raise InputError(f"the {what} are {array.dtype} in the shape {array.shape}", fix)
    return np.ascontiguousarray(array, dtype=np.int64)


def _is_midnight(moment: datetime) -> bool:
    return (moment.hour, moment.minute, moment.second) == (0, 0, 0)


def _cell(value: Any) -> Any:
    """As a spreadsheet has it: a float has 15 digits, and midnight is a whole day, by whose end a job is due."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.15g}"
    if isinstance(value, timedelta):
        raise InputError("a column holds timedeltas", "give numbers, as in column / pandas.Timedelta(hours=1), and time_unit")
    if isinstance(value, datetime) and _is_midnight(value):
        return value.date()
    return value


def _sheet(table: Any, first_heading: str) -> bytes:
    table = _tables.with_index_as_columns(table, first_heading)
    if first_heading == "job":
        # A heading that is a number would be read as a time.
        table = table.rename(columns=lambda heading: heading if isinstance(heading, str) else f"M{heading}")
    elif first_heading == "from" and list(table.columns) == list(table.index):
        table = table.rename_axis(first_heading).reset_index()
    for heading, cells in table.items():
        if len({_is_midnight(cell) for cell in cells.dropna() if isinstance(cell, datetime)}) > 1:
            warn([f"`{heading}` has times of day, and each midnight in it is read as a whole day; for 00:00 itself give texts"], depth=2)
    return str(table.astype(object).map(_cell).to_csv(index=False)).encode()


def _first_heading(name: object, table: Any) -> str:
    """What an index of texts with no name stands for, in one table of a workbook."""
    if not _tables.is_frame(table):
        raise wrong_type(f"the table {name!r}", table, "a DataFrame, as the others are")
    if list(table.columns) == list(table.index) and table.index.inferred_type == "string":
        return "from"
    return {"machines": "machine", "setups": "from", "routings": "product"}.get(str(name).lower(), "job")


def _json(native: Mapping[str, Any]) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic):
            return value.tolist()
        raise InputError(f"a {type(value).__name__} has no place in the native form", "use numbers, texts, lists and dicts")

    return json.dumps({"version": 2, **native}, default=plain).encode()


def _check_due_factor(given: object) -> None:
    if not isinstance(given, str):
        NUMBER.allow(due_factor=given)


def read(
    source: Any,
    *,
    problem: str | None = None,
    column: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    mapping: _mapping.Given = None,
    save_mapping: _arguments.Path | None = None,
    ignore_sheet: Names = None,
    ignore_sheets: Names = None,
    machines: Any = None,
    setups: Any = None,
    due_factor: float | str | None = None,
    start: str | date | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    rows: str | None = None,
    previous: _arguments.Path | None = None,
    freeze: str | float | timedelta | None = None,
    name: str | None = None,
) -> Shop:
    """Reads a path, `taillard:51`, a DataFrame that is laid out as a sheet, a dict of DataFrames that is a
    workbook, or a dict in the native form.

    `mapping` says what the tables and columns mean: a path, TOML text, or a dict with the same keys.
    `save_mapping` writes the proposed one to a file, also when open questions raise an `InputError`.
    `ignore_sheet`, or `ignore_sheets` as in a study file, leaves out one table or a list of them.

    `column`, or `columns` as in a study file, gives headings their roles: `{"Qty": "quantity"}`. `machines` and
    `setups` are paths or DataFrames. `name` names a DataFrame or dict. What the plan will ignore comes
    as an `InputWarning`.

    `previous` is the folder of a plan to go on from: the shop is then the work that is left at `start`. What that
    plan starts within `freeze`, such as `"8h"`, keeps its machines and its order.

    >>> import pandas as pd
    >>> pl.read(pd.DataFrame({"job": ["A", "B"], "Cut": [3, 1], "Sew": [1, 2]})).machines
    ['Cut', 'Sew']
    """
    TEXT.allow(problem=problem, time_unit=time_unit, decimal=decimal, rows=rows)
    _check_due_factor(due_factor)
    if start is not None and not isinstance(start, str | date | np.datetime64):
        raise wrong_type("start", start, "a date, or a str such as '2025-03-03 06:00'")
    PATH.allow(save_mapping=save_mapping, previous=previous)
    if isinstance(freeze, timedelta):
        freeze = f"{freeze.total_seconds()}s"
    elif not isinstance(freeze, str):
        NUMBER.allow(freeze=freeze)
    ignored = [[given] if isinstance(given, str) else names("ignore_sheets", given) for given in (ignore_sheet, ignore_sheets)]
    tables = None
    if isinstance(source, str | PathLike):
        content = None
    elif isinstance(source, Mapping) and any(map(_tables.is_frame, source.values())):
        tables = []
        for title, table in source.items():
            tables.append((str(title), _sheet(table, _first_heading(title, table)).decode()))
        source, content, decimal = f"{name or 'DataFrames'}.csv", None, decimal or "point"
    elif isinstance(source, Mapping):
        source, content = f"{name or source.get('name', 'dict')}.json", _json(source)
    elif _tables.is_frame(source):
        source, content, decimal = f"{name or 'DataFrame'}.csv", _sheet(source, "job"), decimal or "point"
    else:
        raise wrong_type("the shop", source, "a path, a DataFrame, a dict of DataFrames or a dict in the native form")
    keys: dict[str, object] = {
        "problem": problem,
        "columns": [f"{heading}={role}" for heading, role in roles(column, columns)],
        "due_factor": text(due_factor),
        "start": text(start),
        "time_unit": time_unit,
        "decimal": decimal,
        "rows": rows,
        "tables": tables,
        "previous": previous,
        "freeze": text(freeze),
        "save_mapping": save_mapping,
        "ignore_sheets": [sheet for sheets in ignored for sheet in sheets],
        **_mapping.keys(mapping),
    }
    with tempfile.TemporaryDirectory() as folder:
        for key, table, heading in (("machines", machines, "machine"), ("setups", setups, "from")):
            keys[key] = _as_file(table, Path(folder, f"{key}.csv"), heading)
        native = _native.read(source, content, keys)
    warn(native.warnings())
    return Shop(native)


def _as_file(table: Any, path: Path, first_heading: str) -> _arguments.Path | None:
    if table is None or isinstance(table, str | PathLike):
        return table
    if not _tables.is_frame(table):
        raise wrong_type(path.stem, table, "a path or a DataFrame")
    path.write_bytes(_sheet(table, first_heading))
    return path


def generate(
    problem: str,
    *,
    jobs: int = 20,
    machines: int | None = None,
    families: int | None = None,
    due_range: float | None = None,
    setup_class: str | None = None,
    operations: int | None = None,
    flexibility: int | None = None,
    stages: int | None = None,
    due_factor: float | str | None = None,
    seed: int = 1,
    parallel: bool = False,
    releases: bool = False,
    setups: bool = False,
    calendars: bool = False,
    waits: bool = False,
    assemblies: bool = False,
    skips: bool = False,
    rates: bool = False,
    people: bool = False,
    speeds: bool = False,
) -> Shop:
    """A random shop, the same on every machine. `paretolab generate --help` explains the keywords.

    >>> len(pl.generate("flexible-job-shop", jobs=10, machines=4, setups=True).machines)
    4
    """
    TEXT.require(problem=problem)
    TEXT.allow(setup_class=setup_class)
    NUMBER.require(jobs=jobs)
    NUMBER.allow(due_range=due_range)
    _check_due_factor(due_factor)
    if parallel and stages is not None:
        raise InputError("parallel machines have one stage", "leave out parallel or stages")
    counts = {"jobs": jobs, "machines": machines, "families": families, "operations": operations, "flexibility": flexibility}
    features = {"releases": releases, "setups": setups, "calendars": calendars, "waits": waits}
    features |= {"assemblies": assemblies, "skips": skips, "rates": rates, "people": people, "speeds": speeds}
    FLAG.allow(parallel=parallel, **features)
    keys = {
        **{key: whole(key, count) for key, count in counts.items()},
        "stages": 1 if parallel else whole("stages", stages),
        "features": [feature for feature, is_wanted in features.items() if is_wanted],
        "due_range": due_range,
        "setup_class": setup_class,
        "due_factor": text(due_factor),
        "seed": seed_of(seed),
    }
    return Shop(_native.generate(problem, keys))
