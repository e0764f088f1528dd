"""`tune` with a tenth of the runs of the `calibration` grid, beside the grid's best, both judged on new seeds."""

import csv
import subprocess
import tempfile
import tomllib
from pathlib import Path

from common import PROGRAM, call

SCALE = ["--budget-scale", "0.0002"]
RUNS = 6
GRID_RUNS = 136 * 15 * RUNS


def run(*arguments: object) -> str:
    return subprocess.run([PROGRAM, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def inline(entry: dict[str, object]) -> str:
    return "{ " + ", ".join(f"{key} = {value!r}" for key, value in entry.items()) + " }"


def main(work: Path) -> None:
    run("study", "calibration", *SCALE, "--runs", RUNS, "--shard", "1/1", "--out", work / "grid")
    entries = tomllib.loads((work / "grid/study.toml").read_text())["algorithms"]
    scores = list(csv.DictReader(run("indicators", work / "grid", "--indicators", "hv-gap", "--format", "csv").splitlines()))
    total = {entry["label"]: sum(float(row["hv-gap"]) for row in scores if row["algorithm"] == entry["label"]) for entry in entries}
    printed = run("tune", "calibration", *SCALE, "--runs", 1, "--max-runs", GRID_RUNS // 10, "--out", work / "tuning")
    for line in (line for line in printed.splitlines() if line.startswith("{")):
        name = tomllib.loads(f"entry = {line}")["entry"]["name"]
        best = min((entry for entry in entries if entry["name"] == name), key=lambda entry: total[entry["label"]])
        keys = f"instances = ['grid/instances/*']\nseed = 2\nruns = {RUNS}\nbudget = {{ ms_per_job = 1000 }}\nindicators = ['hv-gap']"
        (work / "check.toml").write_text(f"version = 1\n{keys}\nalgorithms = [{line}, {inline(best)}]\n")
        ranking = call("study", work / "check.toml", *SCALE, "--out", work / name)
        verdict = (work / name / "report.md").read_text().split("## Verdict")[1].strip().splitlines()[0]
        print(line, {row["algorithm"]: round(row["hv-gap"]) for row in ranking}, verdict, sep="\n  ", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
