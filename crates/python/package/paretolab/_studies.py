"""Studies and tuning, on shops and on problems of your own."""

import json
import random
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from os import PathLike
from typing import Any

import numpy as np

from . import _native
from ._arguments import DICT, FLAG, NUMBER, PATH, TEXT, Names, Path, Renames, figure_style, is_list, names, whole, wrong_type
from ._entries import FUNCTION, Entries, file_keys, setting
from ._errors import Error, InputError, warn
from ._progress import Bar
from ._report import Report, Tuned
from ._run import BudgetEnded, Run
from ._shop import Shop
from ._subjects import OWN_TYPES, OwnSubject, ShopSubject
from ._workers import Workers

# For a study that has no file.
DEFAULT_ALGORITHMS = ["auto", "nsga2"]
DEFAULT_BUDGET = {"evaluations": 10_000}


class _Performer:
    """Makes the runs that need Python, in a worker process."""

    def __init__(self, own: list[OwnSubject], functions: Mapping[str, Callable[..., object]]) -> None:
        self._own = {subject.name: subject for subject in own}
        self._functions = functions

    def __call__(self, request: dict[str, Any]) -> dict[str, Any]:
        # A function that draws from the global generators then does not depend on the runs before it.
        random.seed(request["seed"])
        np.random.seed(request["seed"] % 2**32)
        if request["algorithm"] != FUNCTION:
            return self._own[request["instance"]].search(request)
        is_shop = request["shop"] is not None
        subject = (
            ShopSubject(request["instance"], request["shop"], request["objectives"])
            if is_shop
            else self._own[request["instance"]]
        )
        settings = dict(request["settings"])
        function = self._functions.get(settings.pop("code"))
        if function is None:
            return {"error": "its function was not given; name it in algorithms"}
        budget = {key: request[key] for key in ("evaluations", "seconds") if request[key] is not None}
        run = Run(subject, request["seed"], budget, request["keeps_everything"])
        with suppress(BudgetEnded):
            function(run, **{key: setting(text) for key, text in settings.items()})
        return run._result()


class _Design:
    """What `study` and `tune` are both given."""

    def __init__(self, name: Path | None, instances: Any, algorithms: Any, reference: Any, **keys: Any) -> None:
        PATH.allow(name=name)
        DICT.allow(budget=keys["budget"], reference=reference)
        TEXT.allow(front=keys["front"])
        given = list(instances) if is_list(instances) else [instances]
        for instance in given:
            if not isinstance(instance, (str, PathLike, Shop, *OWN_TYPES)):
                raise wrong_type("instances", instance, "paths, names such as 'taillard:1', shops, or problems of your own")
        self.paths = [path for path in given if isinstance(path, str | PathLike)]
        self.shops = [shop for shop in given if isinstance(shop, Shop)]
        problems = [problem for problem in given if isinstance(problem, OWN_TYPES)]
        self.own = [OwnSubject(problem, len(problems) == 1, reference or {}) for problem in problems]
        if unknown := [key for key in reference or {} if key not in [subject.name for subject in self.own]]:
            raise InputError(
                f"reference names `{unknown[0]}`, which is no problem of your own here", "for shops, give it to compare"
            )
        self.entries = Entries(algorithms)
        keys |= {"algorithms": self.entries.listed, "seed": whole("seed", keys["seed"], 0, 2**63 - 1)}
        keys |= {key: names(key, keys[key]) or None for key in ("objectives", "indicators")}
        if self.entries.functions and keys["front"] is None:
            keys["front"] = "everything"
        if self.own and not self.paths and not self.shops:
            keys |= {"instances": [], "objectives": keys["objectives"] or self.own[0].objectives}
        self.name = name or "quick"
        if name is None and (algorithms is not None or self.own):
            self.name = ""
            keys |= {"version": 1, "name": "study"}
            keys |= {"algorithms": DEFAULT_ALGORITHMS} if algorithms is None else {}
            keys |= {"budget": DEFAULT_BUDGET} if keys["budget"] is None else {}
        self._file_keys = file_keys(keys)

    @contextmanager
    def running(self, progress: bool | None, **keys: Any) -> Iterator[dict[str, object]]:
        """The keys for the compiled part, whose workers last as long as the block."""
        PATH.allow(out=keys["out"])
        NUMBER.allow(budget_scale=keys["budget_scale"])
        FLAG.require(allow_commands=keys["allow_commands"])
        FLAG.allow(progress=progress)
        workers = Workers(_Performer(self.own, self.entries.functions))
        bar = Bar(progress)
        try:
            yield keys | {
                "threads": whole("threads", keys["threads"], most=1024),
                "runs": whole("runs", keys["runs"]),
                "allow_commands": bool(keys["allow_commands"]),
                "instances": self.paths,
                "shops": [shop._shop for shop in self.shops],
                "problems": [subject.keys() for subject in self.own],
                "file_keys": self._file_keys,
                "workers": workers if self.own or self.entries.functions else None,
                "progress": bar.advance,
            }
        except Error as error:
            # With keywords merged into it, the study's text has lines that no file has.
            if self._file_keys and error.file is not None and str(error.file) in (str(self.name), "."):
                error.file, error.line = error.file if self.name else None, None
            raise
        finally:
            workers.close()
            bar.clear()


def _raise_failures(failures: list[str], folder: Path) -> None:
    if failures:
        raise Error(
            f"{len(failures)} runs failed; the first: {failures[0]}", f"mend that and call again; {folder} keeps the rest"
        )


def study(
    name: Path | None = None,
    *,
    out: Path | None = None,
    threads: int | None = None,
    runs: int | None = None,
    budget_scale: float | None = None,
    instances: Any = (),
    add: Names = None,
    control: str | None = None,
    marks: str | None = None,
    allow_commands: bool = False,
    algorithms: Any = None,
    budget: Mapping[str, float] | None = None,
    seed: int | None = None,
    objectives: Names = None,
    indicators: Names = None,
    convention: str | None = None,
    front: str | None = None,
    reference: Mapping[str, Any] | None = None,
    shard: str | None = None,
    progress: bool | None = None,
    width: str | None = None,
    no_title: bool = False,
    rename: Renames = None,
    rename_axis: Renames = None,
) -> Report:
    """Does the missing runs of a study, and writes the report.

    `name` is a study file, a preset or a study folder, whose keys the keywords replace. With `algorithms` or problems
    of your own none is needed, and otherwise it is `quick`. `instances` holds paths, shops and your own problems, and
    `algorithms` holds names, dicts as in a study file, and functions of a `Run`. `reference` has the true fronts of
    your problems by name. A `shard` such as `2/8` does its share, and writes no report.

    `width`, `no_title`, `rename` and `rename_axis` style the report as in `compare`.

    Ctrl-C keeps the finished runs. If some fail, the report is written and an `Error` names the first.

    >>> len(pl.study("no-wait-makespan", instances="taillard:1", runs=2, budget_scale=0.01, out="trial").ranking)
    2
    """
    TEXT.allow(control=control, marks=marks, shard=shard, convention=convention)
    style = figure_style(width, no_title, rename, rename_axis)
    design = _Design(
        name,
        instances,
        algorithms,
        reference,
        budget=budget,
        seed=seed,
        objectives=objectives,
        indicators=indicators,
        convention=convention,
        front=front,
    )
    keys = {"add": names("add", add), "control": control, "marks": marks, "shard": shard, "figures": style}
    with design.running(
        progress, out=out, threads=threads, runs=runs, budget_scale=budget_scale, allow_commands=allow_commands
    ) as shared:
        findings, folder, notes, failures = _native.study(design.name, shared, keys)
    warn(notes)
    _raise_failures(failures, folder)
    findings = findings or (
        f"Shard {shard} is done. Once all are, call study with no shard for the report.",
        (["algorithm"], []),
        [],
    )
    warn(findings[2])
    return Report(findings, folder)


def tune(
    name: Path | None = None,
    *,
    max_runs: int | None = None,
    out: Path | None = None,
    threads: int | None = None,
    runs: int | None = None,
    budget_scale: float | None = None,
    instances: Any = (),
    allow_commands: bool = False,
    algorithms: Any = None,
    budget: Mapping[str, float] | None = None,
    seed: int | None = None,
    objectives: Names = None,
    indicators: Names = None,
    front: str | None = None,
    progress: bool | None = None,
) -> Tuned:
    """Races each algorithm that has lists or ranges of values, with what `study` takes.

    A third of the instances are held out, to compare the winners with the defaults.

    >>> space = {"name": "nsga2", "population": [10, 20, 400]}
    >>> tuned = pl.tune(instances="taillard:1-3", algorithms=[space], budget={"evaluations": 400}, max_runs=100, out="race")
    >>> tuned.winners[0]["population"] < 400
    True
    """
    if name is None and algorithms is None:
        raise InputError("there is nothing to tune", "name a study file, or give algorithms with lists or ranges of values")
    design = _Design(
        name, instances, algorithms, None, budget=budget, seed=seed, objectives=objectives, indicators=indicators, front=front
    )
    with design.running(
        progress, out=out, threads=threads, runs=runs, budget_scale=budget_scale, allow_commands=allow_commands
    ) as shared:
        (findings, winners), folder, notes, failures = _native.tune(design.name, shared, whole("max_runs", max_runs))
    warn(notes)
    _raise_failures(failures, folder)
    warn(findings[2])
    return Tuned(findings, folder, [design.entries.restored(json.loads(winner)) for winner in winners])
