import itertools
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import paretolab as pl
import pytest

CITIES = np.random.default_rng(1).random((2, 7, 2))


def paths(orders):
    return np.linalg.norm(np.diff(CITIES[:, orders], axis=-2), axis=-1).sum(axis=-1).T


@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "pils1"])
def test_a_function_gets_its_true_front(algorithm, batch):
    everything = paths(np.array(list(itertools.permutations(range(7))))).round(9)
    problem = pl.OrderProblem(7, 2, lambda orders: paths(orders).round(9), batch=batch)
    front = pl.solve(problem, algorithm=algorithm, evaluations=30_000)
    assert front.values.tolist() == sorted(everything[pl.non_dominated(everything)].tolist())
    assert (paths(front.sequences).round(9) == front.values).all()


def test_an_exception_comes_back_as_itself_and_ends_the_calls():
    mine, calls = KeyError("mine"), []

    def price(order):
        calls.append(order)
        if len(calls) == 50:
            raise mine
        return order[0]

    with pytest.raises(KeyError) as raised:
        pl.solve(pl.OrderProblem(9, 1, price), time=1000)
    assert raised.value is mine and len(calls) == 50


@pytest.mark.parametrize(("given", "words"), [([1, np.nan], "NaN"), ([1, None], "NaN"), (1, "shape"), (None, "None"), (["1", "2"], "shape")])
def test_what_is_no_row_of_numbers_is_refused(given, words):
    with pytest.raises(pl.InputError, match=words):
        pl.solve(pl.OrderProblem(5, 2, lambda order: given), evaluations=100)


def test_infinity_is_a_penalty():
    problem = pl.OrderProblem(8, 1, lambda order: np.inf if order[0] == 0 else np.abs(order - np.arange(8)).sum() - 5)
    assert pl.solve(problem, evaluations=5000).values.tolist() == [[-3]]


@pytest.mark.parametrize(
    "search",
    [
        lambda: pl.solve("taillard:51", time=1e6),
        lambda: pl.solve(pl.OrderProblem(50, 1, np.argmax), time=1e6),
        lambda: pl.study("quick", budget_scale=1e6, out="study"),
    ],
)
def test_another_thread_runs_during_a_search_and_ctrl_c_ends_it(search):
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        search()


@pytest.mark.parametrize(("study", "label"), [("plain", "descent"), ("pymoo", "pymoo")])
def test_the_example_programs_run(study, label, root):
    path = root / f"data/programs/{study}.toml"
    with pytest.raises(pl.InputError, match="would start programs"):
        pl.study(path)
    report = pl.study(path, runs=1, budget_scale=0.2, out="out", allow_commands=True)
    assert label in report.ranking["algorithm"].tolist()
    assert f"ta002,{label},1," in Path("out/fronts.csv").read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="Slurm runs on Unix")
def test_slurm_calls_the_installed_command(command):
    script = command("study", "quick", "--slurm", 2, "--dry-run").stdout
    assert "/bin/paretolab' study" in script
    assert command("solve", "nowhere.csv").returncode == 2
