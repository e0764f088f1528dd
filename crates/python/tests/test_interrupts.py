"""Ctrl-C ends work that would take hours, and the next call is sound."""

import subprocess
import sys
from pathlib import Path

import paretolab as pl
import pytest

PROGRAM = """
import signal, threading
import numpy as np, paretolab as pl

def sphere(count, objectives):
    points = abs(np.random.default_rng(0).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1)[:, None]

wide, long = sphere(3000, 12), sphere(500_000, 12)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
try:
    {}
except KeyboardInterrupt:
    print(pl.indicators([[1, 3], [2, 1]], "hv", raw=True, ref_point=4)["hv"].tolist())
"""


@pytest.mark.parametrize(
    "call",
    [
        "pl.hypervolume(wide, 1.1)",
        "pl.igd(long, long + 1)",
        "pl.ranks(long)",
        "pl.non_dominated(long)",
        "pl.indicators(long, 'hv')",
        "pl.compare({'a': long, 'b': wide}, 'out')",
    ],
)
def test_ctrl_c_ends(call):
    done = subprocess.run([sys.executable, "-c", PROGRAM.format(call)], capture_output=True, text=True, timeout=120, check=False)
    assert (done.stdout, done.stderr) == ("[7.0]\n", "")
    assert not Path("out/report.html").exists()


def test_a_study_warns_of_a_damaged_record():
    keys = {"instances": "taillard:1", "runs": 2, "budget_scale": 0.01, "out": "out"}
    pl.study("no-wait-makespan", **keys)
    next(path for path in Path("out/runs").rglob("*") if path.is_file()).write_text("{")
    with pytest.warns(pl.InputWarning, match="is damaged, and is run again"):
        pl.study("no-wait-makespan", **keys)
