"""Studies, and judging fronts from any tool."""

import html
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from . import _arguments, _native, _tables
from ._arguments import Names, names, whole
from ._errors import Error, InputError, warn
from ._front import Front

Source = tuple[_arguments.Path, bytes | None]
# The plots that a notebook shows, of which the first that the report has.
LEADING_PLOTS = ("box-gap", "box-hv-gap", "box-hv", "box-igd-plus", "box-*")


class Report:
    """What `study` or `compare` found. The whole report is in `folder`."""

    def __init__(self, findings: tuple[str, _tables.Rows, list[str]], folder: _arguments.Path) -> None:
        self.verdict, self._ranking, self.warnings = findings
        self.folder = Path(folder).absolute()
        self._page = Path(folder, "report.html")

    @property
    def ranking(self) -> Any:
        """A table of the algorithms from best to worst, with their means."""
        return _tables.frame(self._ranking)

    def __repr__(self) -> str:
        return f"<Report in {self.folder}: {self.verdict}>"

    def _repr_html_(self) -> str:
        plots = (plot for name in LEADING_PLOTS for plot in sorted(self.folder.glob(f"plots/{name}.svg")))
        picture = next((_tables.html_picture(plot.read_bytes(), plot.stem) for plot in plots), "")
        texts = "".join(f"<p>{html.escape(text)}</p>" for text in (self.verdict, *self.warnings))
        return f"{texts}{_tables.html_table(self._ranking)}{picture}<p>The rest: {html.escape(str(self._page))}</p>"


def study(
    name: _arguments.Path = "quick",
    *,
    out: _arguments.Path | None = None,
    threads: int | None = None,
    runs: int | None = None,
    budget_scale: float | None = None,
    instances: _arguments.Path | Iterable[_arguments.Path] = (),
    add: Names = None,
    control: str | None = None,
    allow_commands: bool = False,
) -> Report:
    """Does the missing runs of a study file, a preset or a study folder, and writes the report.

    Ctrl-C keeps the finished runs. If some fail, the report is written and an `Error` names the first.

    >>> len(pl.study("no-wait-makespan", instances="taillard:1", runs=2, budget_scale=0.01, out="trial").ranking)
    2
    """
    keys = {
        "out": out,
        "threads": whole("threads", threads, most=1024),
        "runs": whole("runs", runs),
        "budget_scale": budget_scale,
        "instances": [instances] if isinstance(instances, str | PathLike) else list(instances),
        "add": names(add),
        "control": control,
        "allow_commands": allow_commands,
    }
    findings, folder, notes, failures = _native.study(name, keys)
    if failures:
        raise Error(f"{len(failures)} runs failed; the first: {failures[0]}", f"mend that and call again; {folder} keeps the rest")
    warn(notes + findings[2])
    return Report(findings, folder)


def _run_rows(run: Any) -> tuple[list[str], list[list[Any]]]:
    """The headings and rows of a `Front`, a DataFrame or an array."""
    if isinstance(run, Front):
        if run._instance is None:
            return run.objectives, run.values.tolist()
        return ["instance", *run.objectives], [[run._instance, *row] for row in run.values.tolist()]
    if _tables.is_frame(run) and all(isinstance(heading, str) for heading in run.columns):
        return list(run.columns), run.to_numpy(dtype=object).tolist()
    points = np.asarray(run, dtype=np.float64)
    if points.ndim != 2 or not points.size:
        raise InputError(f"a run has the shape {points.shape}", "give it a row for each point, as in [[1, 2], [2, 1]]")
    return [], points.tolist()


def _is_one_run(given: Any) -> bool:
    if isinstance(given, Front) or _tables.is_frame(given) or len(given) == 0:
        return True
    return not isinstance(given[0], Front) and np.ndim(given[0]) < 2


def _table_of_runs(runs: Mapping[str, Any]) -> bytes:
    """Arrays take the headings of the named runs beside them."""
    listed = [
        (label, number, *_run_rows(run))
        for label, own in runs.items()
        for number, run in enumerate([own] if _is_one_run(own) else own, 1)
    ]
    headings = next((headings for _, _, headings, _ in listed if headings), None)
    headings = headings or [f"f{number + 1}" for number in range(len(listed[0][3][0]) if listed else 0)]
    instances = {row[0] for *_, own, rows in listed if own[:1] == ["instance"] for row in rows}
    table: list[list[Any]] = [["algorithm", "run", *headings]]
    for label, number, own, rows in listed:
        instance = list(instances) if not own and len(instances) == 1 else []
        if (own or headings) != headings or any(len(instance + row) != len(headings) for row in rows):
            raise InputError(f"run {number} of {label} does not have the columns {', '.join(headings)}", "join the runs in one DataFrame")
        table += [[label, number, *instance, *row] for row in rows]
    return _tables.csv_of_rows(table)


def _sources(given: Any, label: str) -> list[Source]:
    if isinstance(given, str | PathLike):
        return [(given, None)]
    if isinstance(given, Report):
        return [(given.folder if (given.folder / "study.toml").exists() else given.folder / "fronts.csv", None)]
    if _tables.is_frame(given):
        table = _tables.with_index_as_columns(given, None)
        table = table.rename(columns=lambda heading: f"f{heading + 1}" if isinstance(heading, int) else heading)
        return [(f"{label}.csv", table.to_csv(index=False).encode())]
    if isinstance(given, list | tuple) and any(isinstance(part, str | PathLike | Report) or _tables.is_frame(part) for part in given):
        return [source for number, part in enumerate(given, 1) for source in _sources(part, f"{label}{number}")]
    return [(f"{label}.csv", _table_of_runs(given if isinstance(given, Mapping) else {label: given}))]


def _reference(given: Any) -> list[Source]:
    if given is None:
        return []
    if isinstance(given, str | PathLike | Report) or _tables.is_frame(given):
        return _sources(given, "reference")
    headings, rows = _run_rows(given)
    return [("reference.csv", _tables.csv_of_rows([headings, *rows] if headings else rows))]


def _read(fronts: Any, reference: Any, objectives: Names, maximize: Names, **keys: object) -> _native.Fronts:
    keys |= {"objectives": names(objectives), "maximize": names(maximize)}
    native = _native.Fronts(_sources(fronts, "runs"), _reference(reference), keys)
    warn(native.notes(), depth=2)
    return native


def _scoring(indicators: Names, raw: bool, ref_point: Sequence[float] | float | None, bounds: Any) -> dict[str, object]:
    corner = None if ref_point is None else np.asarray(ref_point, dtype=np.float64).ravel()
    if corner is not None and not np.isfinite(corner).all():
        raise InputError("ref_point holds NaN or infinity", "use numbers")
    if bounds is not None and not isinstance(bounds, str):
        bounds = ",".join(f"{low}:{high}" for low, high in bounds)
    point = None if corner is None else corner.tolist()
    return {"indicators": names(indicators), "raw": raw, "ref_point": point, "bounds": bounds, "control": None}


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
    pattern: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
) -> Any:
    """A table of each run's indicators.

    `fronts` is a path, a `Report`, a DataFrame with a row for each point and optionally the columns `instance`,
    `algorithm` and `run`, or a list of those. It may also be a run, or a dict from each algorithm to its runs; a run
    is an array or a `Front`. What was assumed or left out comes as an `InputWarning`.

    >>> pl.indicators({"a": [[1, 3], [2, 1]], "b": [[2, 3]]}, "hv", raw=True, ref_point=4)["hv"].tolist()
    [7.0, 2.0]
    """
    native = _read(fronts, reference, objectives, maximize, instance=instance, pattern=pattern, header=header, decimal=decimal)
    table, warnings = native.indicators(_scoring(indicators, raw, ref_point, bounds))
    warn(warnings)
    return _tables.frame(table)


def compare(
    fronts: Any,
    out: _arguments.Path,
    *,
    control: str | None = None,
    indicators: Names = None,
    reference: Any = None,
    objectives: Names = None,
    maximize: Names = None,
    instance: str | None = None,
    raw: bool = False,
    ref_point: Sequence[float] | float | None = None,
    bounds: str | Iterable[tuple[float, float]] | None = None,
    pattern: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
) -> Report:
    """Writes the full report on fronts to the folder `out`. It takes what `indicators` takes.

    >>> runs = {name: [pl.solve("taillard:1", algorithm=name, evaluations=3000, seed=seed) for seed in range(5)]
    ...         for name in ("nsga2", "random")}
    >>> pl.compare(runs, out="comparison").ranking["algorithm"].tolist()
    ['nsga2', 'random']
    """
    native = _read(fronts, reference, objectives, maximize, instance=instance, pattern=pattern, header=header, decimal=decimal)
    findings = native.compare(out, {**_scoring(indicators, raw, ref_point, bounds), "control": control})
    warn(findings[2])
    return Report(findings, out)
