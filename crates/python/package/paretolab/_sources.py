"""Fronts in Python's forms, as the sources that the compiled part reads.

Arrays and `Front`s go in as points, since all their columns are objectives. Only a DataFrame is read as a table.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from . import _native, _tables
from ._arguments import Path, floats, is_list
from ._errors import InputError
from ._front import Front
from ._origin import Origin, Problems
from ._plain_runs import PlainRuns, minimised
from ._report import Report

Source = tuple[Path, "bytes | _native.Fronts | PlainRuns | None"]
# As in files: penalties stand near the largest float where infinity is not at hand.
PENALTY = 1e300
MOST_OBJECTIVES = 64
# The instance of runs that name none.
UNNAMED = "1"
FORMS = "a path, a DataFrame, runs, or a dict of runs; a run is a Front, or an array with a row for each point"


@dataclass
class Run:
    """A `Front`, an array, or a DataFrame with headings. A name that is not known is empty."""

    instance: str
    algorithm: str
    number: int
    content: Any

    @property
    def origin(self) -> Origin | None:
        return self.content._origin if isinstance(self.content, Front) else None

    @property
    def headings(self) -> list[str]:
        if isinstance(self.content, Front):
            return self.content.objectives
        return list(self.content.columns) if _tables.is_frame(self.content) else []

    def __str__(self) -> str:
        return f"run {self.number} of {self.algorithm}" + (f" on {self.instance}" if self.instance else "")


# A source that is ready, or a name with runs whose instances are still to be found.
Part = tuple[Path, "bytes | _native.Fronts | PlainRuns | list[Run] | None"]


def _content(argument: str, run: Any) -> Any:
    if isinstance(run, Front) or (_tables.is_frame(run) and all(isinstance(heading, str) for heading in run.columns)):
        return run
    points = floats(argument, run, FORMS)
    if points.ndim != 2 or not points.size or points.shape[1] > MOST_OBJECTIVES:
        fix = f"give it a row for each point, as in [[1, 2], [2, 1]], with at most {MOST_OBJECTIVES} objectives"
        raise InputError(f"a run in {argument} has the shape {points.shape}", fix)
    return points


def _runs(argument: str, given: Any, instance: str, algorithm: str) -> list[Run]:
    """Of one run or a list of them."""
    runs = [given]
    if is_list(given) and not _tables.is_frame(given) and not isinstance(given, Mapping):
        parts = list(given)
        has_runs = parts and (isinstance(parts[0], Front) or _tables.is_frame(parts[0]) or floats(argument, parts[0], FORMS).ndim > 1)
        runs = parts if has_runs else [given if isinstance(given, np.ndarray) else parts]
    return [Run(instance, algorithm, number, _content(argument, run)) for number, run in enumerate(runs, 1)]


def _by_instance(argument: str, given: Any, algorithm: str) -> list[Run]:
    pairs = given.items() if isinstance(given, Mapping) else [("", given)]
    return [run for instance, own in pairs for run in _runs(argument, own, str(instance), algorithm)]


def _is_whole_input(given: Any) -> bool:
    return isinstance(given, str | PathLike | Report) or _tables.is_frame(given)


def _parts(argument: str, given: Any, label: str) -> list[Part]:
    """The keys of a dict are algorithms, or in a reference instances."""
    if isinstance(given, str | PathLike):
        return [(given, None)]
    if isinstance(given, Report):
        is_whole = given._fronts is not None or (given.folder / "study.toml").exists()
        return [(given.folder if is_whole else given.folder / "fronts.csv", given._fronts)]
    if _tables.is_frame(given):
        table = _tables.with_index_as_columns(given, None)
        table = table.rename(columns=lambda heading: f"f{heading + 1}" if isinstance(heading, int) else heading)
        return [(f"{label}.csv", table.to_csv(index=False).encode())]
    if isinstance(given, list | tuple) and any(map(_is_whole_input, given)):
        return [part for number, own in enumerate(given, 1) for part in _parts(argument, own, f"{label}{number}")]
    if argument == "reference" or not isinstance(given, Mapping):
        runs = _by_instance(argument, given, label)
    else:
        runs = [run for algorithm, own in given.items() for run in _by_instance(argument, own, str(algorithm))]
    if not runs:
        raise InputError(f"{argument} holds no run", f"give {FORMS}")
    _check_headings(runs)
    return [(label, runs)]


def _check_headings(runs: list[Run]) -> None:
    """One problem may have fewer objectives than another, but not others."""
    named = [run for run in runs if isinstance(run.content, Front)]
    longest = max((run.headings for run in named), key=len, default=[])
    for run in named:
        if run.headings != longest[: len(run.headings)]:
            raise InputError(f"{run} has the objectives {', '.join(run.headings)}, not {', '.join(longest)}", "compare them apart")


def _table(runs: list[Run]) -> bytes:
    """Of DataFrames, with columns for what the dict says of them."""
    headings = runs[0].headings
    has_instances = any(run.instance for run in runs)
    rows: list[list[Any]] = [[*(["instance"] if has_instances else []), "algorithm", "run", *headings]]
    for run in runs:
        if run.headings != headings:
            raise InputError(f"{run} does not have the columns {', '.join(headings)}", "join the runs in one DataFrame")
        keys = [*([run.instance] if has_instances else []), run.algorithm, run.number]
        rows += [[*keys, *row] for row in run.content.to_numpy(dtype=object).tolist()]
    return _tables.csv_of_rows(rows)


class Sources:
    """The `fronts` and the `references`, with `warnings` of what was assumed or left out."""

    def __init__(self, fronts: Any, reference: Any) -> None:
        self.warnings: list[str] = []
        inputs = _parts("fronts", fronts, "runs")
        references = [] if reference is None else _parts("reference", reference, "reference")
        self._reference_runs = self._runs_of(references)
        runs = self._runs_of(inputs)
        self._known = [run for run in runs + self._reference_runs if isinstance(run.content, Front)]
        self._are_names_certain = isinstance(reference, Mapping) or any(run.origin and not run.instance for run in runs)
        self._name_instances(runs + self._reference_runs)
        self.fronts = [source for part in inputs for source in self._sources(part)]
        self.references = [source for part in references for source in self._sources(part)]

    def check_objectives(self) -> None:
        """A table's columns may be taken for objectives of other names, but not those of a `Front`."""
        longest = max((run.headings for run in self._known), key=len, default=[])
        for run in self._known:
            if not set(run.headings) <= set(longest):
                cause = f"{run} has the objectives {', '.join(run.headings)}, not {', '.join(longest)}"
                raise InputError(cause, "compare them apart, or name those that they share with objectives=")

    def check_reference(self, instances: list[str]) -> None:
        """A lone file serves a lone instance whatever its name, but a dict or a `Front` says which it is of."""
        named = sorted({run.instance for run in self._reference_runs})
        if len(named) == len(instances) == 1 and named[0] and instances[0].lower() not in (UNNAMED, named[0].lower()):
            cause = f"the reference is of `{named[0]}`, and the runs are on `{instances[0]}`"
            if self._are_names_certain:
                raise InputError(cause, "give the reference of that instance, or bare values")
            # A table may have another name for the same shop.
            self.warnings.append(cause)

    @staticmethod
    def _runs_of(parts: list[Part]) -> list[Run]:
        return [run for _, content in parts if isinstance(content, list) for run in content]

    def _name_instances(self, runs: list[Run]) -> None:
        """A dict's key names a front's instance, and else its problem does."""
        by_key: defaultdict[str, list[tuple[Run, Origin]]] = defaultdict(list)
        for run in runs:
            if run.origin:
                by_key[run.instance].append((run, run.origin))
        for key, own in by_key.items():
            problems = Problems(origin for _, origin in own)
            if key and len(problems) > 1:
                raise InputError(f"the fronts under `{key}` are of different problems", "give each problem a key of its own")
            if not key:
                self.warnings += problems.warnings
                for run, origin in own:
                    run.instance = problems.name_of(origin)

    def _sources(self, part: Part) -> Iterator[Source]:
        name, content = part
        if not isinstance(content, list):
            yield name, content
            return
        for are_frames, group in itertools.groupby(content, lambda run: _tables.is_frame(run.content)):
            runs = list(group)
            yield (f"{name}.csv", _table(runs)) if are_frames else (name, self._points(runs))

    def _points(self, runs: list[Run]) -> PlainRuns:
        listed = []
        firsts: dict[str, tuple[Run, int]] = {}
        left_out = 0
        for run in runs:
            points = np.asarray(run.content.values if isinstance(run.content, Front) else run.content, dtype=np.float64)
            first, count = firsts.setdefault(run.instance, (run, points.shape[1]))
            if points.shape[1] != count:
                raise InputError(f"{run} has {points.shape[1]} objectives, and {first} has {count}", "give all the same objectives")
            finite = points[(np.abs(points) < PENALTY).all(axis=1)]
            left_out += len(points) - len(finite)
            listed.append((run.instance, run.algorithm, str(run.number), finite))
        if left_out:
            self.warnings.append(f"points that hold NaN or infinity are left out: {left_out}")
        return minimised(max((run.headings for run in runs), key=len), listed)
