"""What the benchmark scripts share: calling paretolab, and reading expected results."""

import csv
import json
import os
import subprocess
import tempfile
import tomllib
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("PARETOLAB", str(ROOT / "target/release/paretolab"))
SPLIT = tomllib.loads((ROOT / "scripts/split.toml").read_text())
Front = list[list[float]]


def call(*arguments: object) -> Any:
    """The JSON that a command prints."""
    command = [PROGRAM, *map(str, arguments), "--format", "json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def solve(instance: object, *arguments: object) -> Front:
    """The values of the front that `solve` finds on one thread."""
    return [point["values"] for point in call("solve", instance, "--threads", 1, *arguments)["front"]]


def native(instance: object) -> Any:
    """An instance of any form as native JSON, which a study folder holds."""
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        keys = f"instances = [{json.dumps(str(instance))}]\nalgorithms = ['random']\nruns = 1\nbudget = {{ evaluations = 1 }}"
        study.write_text(f"version = 1\n{keys}\n")
        subprocess.run([PROGRAM, "study", study, "--shard", "1/1", "--out", f"{folder}/out"], check=True, capture_output=True)
        return json.loads(next(Path(folder, "out/instances").iterdir()).read_text())


def data(name: str) -> Path:
    """A file of the public benchmark data."""
    return Path(os.environ["PARETOLAB_CONFORMANCE"]).resolve() / name


def rows(name: str) -> list[dict[str, str]]:
    with data(name).open(newline="") as file:
        return list(csv.DictReader(file))


def report_sample(folder: str) -> list[tuple[Path, float]]:
    """The files of a benchmark set that are kept for reporting, each with its best known value."""
    listed = rows(f"benchmarks/{folder}/best.csv")
    kept = SPLIT["report"].get(folder)
    return [(data(f"benchmarks/{folder}/{row['file']}"), float(row["best"])) for row in listed if kept is None or row["file"] in kept]


def expected_front(name: str) -> Front:
    return [[float(value) for value in list(row.values())[:2]] for row in rows(f"expected/fronts/{name}.csv")]


def ratio(found: Front, expected: Front) -> float:
    """Hypervolume over that of `expected`, scaled to span 0 to 1, up to (1.1, 1.1)."""
    (x0, x1), (y0, y1) = ((min(axis), max(axis)) for axis in zip(*expected, strict=True))

    def area(front: Front) -> float:
        total, top = 0.0, 1.1
        for x, y in sorted(((x - x0) / ((x1 - x0) or 1), (y - y0) / ((y1 - y0) or 1)) for x, y in front):
            if x < 1.1 and y < top:
                total, top = total + (1.1 - x) * (top - y), y
        return total

    return area(found) / area(expected)
