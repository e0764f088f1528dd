"""Judging fronts from any tool."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from . import _arguments, _native, _tables
from ._arguments import FLAG, PATH, TEXT, Names, Renames, Roles, figure_style, floats, names, roles, wrong_type
from ._errors import InputError, warn
from ._report import Report
from ._sources import Sources


def _read(fronts: Any, reference: Any, objectives: Names, maximize: Names, header: bool | None, **keys: object) -> _native.Fronts:
    FLAG.allow(header=header)
    TEXT.allow(**{key: given for key, given in keys.items() if key != "columns"})
    keys |= {"objectives": names("objectives", objectives), "maximize": names("maximize", maximize)}
    keys["header"] = None if header is None else bool(header)
    sources = Sources(fronts, reference)
    if not keys["objectives"]:
        sources.check_objectives()
    native = _native.Fronts(sources.fronts, sources.references, keys)
    sources.check_reference(native.instances())
    warn(dict.fromkeys(sources.warnings + native.notes()), depth=2)
    return native


def _scoring(
    indicators: Names, raw: bool, ref_point: Sequence[float] | float | None, bounds: Any, convention: str | None
) -> dict[str, object]:
    TEXT.allow(convention=convention)
    FLAG.require(raw=raw)
    corner = None if ref_point is None else floats("ref_point", ref_point, "a number, or one for each objective").ravel()
    if corner is not None and not np.isfinite(corner).all():
        raise InputError("ref_point holds NaN or infinity", "use numbers")
    if bounds is not None and not isinstance(bounds, str):
        try:
            bounds = ",".join(f"{low}:{high}" for low, high in bounds)
        except (TypeError, ValueError):
            raise wrong_type("bounds", bounds, "a pair for each objective, as in [(0, 10), (5, 50)]") from None
    point = None if corner is None else corner.tolist()
    scale = {"raw": bool(raw), "ref_point": point, "bounds": bounds, "convention": convention}
    return {"indicators": names("indicators", indicators), **scale}


def _with_asked_names(table: _tables.Rows, asked: list[str]) -> _tables.Rows:
    """Repeats a column under the name that was asked for, such as `igd` for `d1`. Programs may look for either."""
    headings, rows = table
    for name in asked:
        if name not in headings and (heading := _native.indicator_heading(name)) in headings:
            place = headings.index(heading)
            headings, rows = [*headings, name], [[*row, row[place]] for row in rows]
    return headings, rows


def indicators(
    fronts: Any,
    indicators: Names = None,
    *,
    reference: Any = None,
    objectives: Names = None,
    maximize: Names = None,
    instance: str | None = None,
    raw: bool = False,
    ref_point: Sequence[float] | float | None = None,
    bounds: str | Iterable[tuple[float, float]] | None = None,
    convention: str | None = None,
    pattern: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    column: Roles = None,
    columns: Roles = None,
    wide: str | None = None,
) -> Any:
    """A table of each run's indicators.

    `fronts` is a path, a `Report`, a DataFrame with a row for each point and optionally the columns `instance`,
    `algorithm` and `run`, or a list of those. It may also be a run, or a dict from each algorithm to its runs; a run
    is an array or a `Front`. An algorithm's runs, and `reference`, may be a dict by instance.

    `convention`, which is `pymoo` or `platemo`, gives IGD and hypervolume as that tool does.

    `column`, or `columns`, gives a table's headings their roles: `{"purity": "score-up"}`. `wide` names the indicator
    of a table with a column for each algorithm. What was assumed or left out comes as an `InputWarning`.

    >>> pl.indicators({"a": [[1, 3], [2, 1]], "b": [[2, 3]]}, "hv", raw=True, ref_point=4)["hv"].tolist()
    [7.0, 2.0]
    """
    asked = names("indicators", indicators)
    scoring = {**_scoring(asked, raw, ref_point, bounds, convention), "control": None, "marks": None}
    keys = {"instance": instance, "pattern": pattern, "decimal": decimal, "columns": roles(column, columns), "wide": wide}
    table, warnings = _read(fronts, reference, objectives, maximize, header, **keys).indicators(scoring)
    warn(warnings)
    return _tables.frame(_with_asked_names(table, asked))


def compare(
    fronts: Any,
    out: _arguments.Path,
    *,
    control: str | None = None,
    marks: str | None = None,
    indicators: Names = None,
    reference: Any = None,
    objectives: Names = None,
    maximize: Names = None,
    instance: str | None = None,
    raw: bool = False,
    ref_point: Sequence[float] | float | None = None,
    bounds: str | Iterable[tuple[float, float]] | None = None,
    convention: str | None = None,
    pattern: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    column: Roles = None,
    columns: Roles = None,
    wide: str | None = None,
    width: str | None = None,
    no_title: bool = False,
    rename: Renames = None,
    rename_axis: Renames = None,
) -> Report:
    """Writes the full report on fronts to the folder `out`. It takes what `indicators` takes.

    The tables mark each algorithm against `control`, by the test that `marks` names: `rank-sum` or `dunn`.
    `width`, as in `"3.5in"`, lays the figures out for print. `rename` and `rename_axis` map old names to new ones.

    >>> runs = {name: [pl.solve("taillard:1", algorithm=name, evaluations=3000, seed=seed) for seed in range(5)]
    ...         for name in ("nsga2", "random")}
    >>> pl.compare(runs, out="comparison").ranking["algorithm"].tolist()
    ['nsga2', 'random']
    """
    PATH.require(out=out)
    TEXT.allow(control=control, marks=marks)
    style = figure_style(width, no_title, rename, rename_axis)
    keys = {"instance": instance, "pattern": pattern, "decimal": decimal, "columns": roles(column, columns), "wide": wide}
    native = _read(fronts, reference, objectives, maximize, header, **keys)
    scoring = _scoring(indicators, raw, ref_point, bounds, convention)
    findings = native.compare(out, {**scoring, "control": control, "marks": marks}, style)
    warn(findings[2])
    report = Report(findings, out)
    report._fronts = native
    return report
