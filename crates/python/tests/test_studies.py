"""Studies and tuning with problems and algorithms of one's own."""

import itertools
import json
import os
import signal
import threading
from pathlib import Path

import numpy as np
import paretolab as pl
import pytest

FORKS = pytest.mark.skipif(not hasattr(os, "fork"), reason="without fork, functions run in the process of the tests")
WORK = np.array([6.0, 2.0, 5.0, 3.0])
SMALL = {"runs": 2, "budget": {"evaluations": 300}, "out": "out"}


def price(x):
    speeds = 1 + x.choices
    return (WORK / speeds)[x.order].cumsum().sum() + x.reals[0], WORK @ speeds - x.reals[0], WORK @ speeds - 27


def problem(name="four", function=price):
    parts = {"order": 4, "choices": [2] * 4, "reals": [(0, 1)]}
    return pl.Problem(name=name, objectives=["flow", "energy"], constraints=1, price=function, **parts)


def mine(run):
    random = np.random.default_rng(run.seed)
    while True:
        run.evaluate(order=random.permutation(4), choices=random.integers(2, size=4), reals=random.random(1))


def records(folder="out", label="*"):
    paths = sorted(Path(folder).glob(f"runs/*/{label}/*.json"))
    return [json.loads(path.read_text())["record"] for path in paths]


def fronts(folder):
    return [record["front"] for record in records(folder)]


def test_a_folder_keeps_the_solutions_and_opens_with_the_command(command):
    report = pl.study(instances=[problem()], algorithms=["auto", "nsga2", mine], **SMALL)
    assert sorted(report.ranking["algorithm"]) == ["auto", "mine", "nsga2"]
    assert len(records()) == 6
    for record in records():
        assert record["trace"][0]["evaluations"] < record["evaluations"] == 300
        for member in record["front"]:
            *values, constraint = problem().evaluate(
                *([float(word) for word in part.split()] for part in member["sequence"].split("|"))
            )
            assert values == pytest.approx(member["values"]) and constraint <= 0
    assert "mine" in next(Path("out/plots").glob("progress-evaluations*.svg")).read_text()
    Path("out/report.md").unlink()
    assert command("report", "out").returncode == 0
    assert "all that was evaluated" in Path("out/report.md").read_text()
    assert "go on from the program" in command("study", "out").stderr


def test_threads_shards_and_resuming_give_the_same_runs():
    keys = {**SMALL, "instances": [problem("a"), problem("b")], "algorithms": ["nsga2", mine]}
    pl.study(**keys, threads=1)
    pl.study(**{**keys, "out": "parts"}, shard="1/2", threads=3)
    assert len(records("parts")) == 4
    first = records("parts")
    pl.study(**{**keys, "out": "parts"})
    assert fronts("parts") == fronts("out")
    assert all(record in records("parts") for record in first)


@FORKS
def test_runs_go_on_in_several_processes_at_once():
    def meets_another(run):
        Path(f"{os.getpid()}.pid").touch()
        for _ in range(1000):
            if len(list(Path().glob("*.pid"))) == 2:
                mine(run)
            threading.Event().wait(0.02)

    pl.study(instances=[problem()], algorithms=[meets_another], threads=2, **SMALL)
    assert len(records()) == 2 and not Path(f"{os.getpid()}.pid").exists()


@pytest.mark.parametrize("change", [[0.001, 0, 0], [0, 0, 20]])
def test_a_changed_function_is_refused(change):
    pl.study(instances=[problem()], **SMALL)
    pl.study(instances=[problem(function=lambda x: price(x))], **SMALL)
    with pytest.raises(pl.InputError, match="the function of `four` has changed"):
        pl.study(instances=[problem(function=lambda x: np.add(price(x), change))], **{**SMALL, "runs": 3})
    assert len(records()) == 4


def test_a_changed_algorithm_is_refused():
    def other(run):
        run.evaluate(order=range(4), choices=[0] * 4, reals=[0])

    pl.study(instances=[problem()], algorithms=[mine], **SMALL)
    with pytest.raises(pl.InputError, match="algorithm `mine`"):
        pl.study(instances=[problem()], algorithms=[{"label": "mine", "function": other}], **SMALL)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda run: 1 / 0, r"(?s)Traceback.*test_studies.py.*ZeroDivisionError"),
        pytest.param(lambda run: os._exit(3), "its process ended with the status 3", marks=FORKS),
        (lambda run: None, "evaluated no solution"),
        (lambda run: run.evaluate(order=[0, 0, 1, 2], choices=[0] * 4, reals=[0]), "job 0 too often"),
        (lambda run: run.evaluate(order=range(4), choices=[0, 0, 0, 2], reals=[0]), "choice 3 cannot be 2"),
        (lambda run: run.evaluate(order=range(4)), "give order=, choices=, reals="),
        (lambda run: run.evaluate(order=range(4), choices=[1] * 4, reals=[0]), "the least violation is 5"),
    ],
)
def test_a_fault_fails_its_runs_alone_and_may_be_mended(fault, words):
    with pytest.raises(pl.Error, match=words):
        pl.study(instances=[problem()], algorithms=["random", {"label": "mine", "function": fault}], **SMALL)
    assert [record["algorithm"] for record in records()] == ["random"] * 2
    pl.study(instances=[problem()], algorithms=["random", mine], **SMALL)
    assert len(records()) == 4


def test_an_exception_of_the_problem_comes_with_its_traceback():
    with pytest.raises(pl.Error, match=r"(?s)4 runs failed.*on `bad`.*Traceback.*IndexError"):
        pl.study(instances=[problem(), problem("bad", lambda x: x.order[9])], **SMALL)
    assert len(records()) == 4


def test_a_method_that_cannot_take_a_part_says_so_first():
    with pytest.raises(pl.InputError, match=r"^`four`: `movns-arroyo` cannot run"):
        pl.study(instances=[problem()], algorithms=["nsga2", "movns-arroyo"], **SMALL)
    assert not Path("out").exists()


def test_a_function_is_refused_on_a_shop_with_modes():
    shop = pl.generate("flexible-job-shop", jobs=4, machines=3, people=True, speeds=True)
    with pytest.raises(pl.InputError, match="a function cannot choose modes"):
        pl.study(instances=[shop], algorithms=[mine], **SMALL)


def test_the_budget_ends_an_algorithm_within_a_batch():
    shop = pl.generate("flow-shop", jobs=6, machines=3)
    orders = np.array(list(itertools.permutations(range(6))))

    def in_turn(run):
        for batch in np.split(orders, 720 // 16):
            try:
                run.evaluate(order=batch)
            except Exception:  # noqa: BLE001, S112
                continue

    pl.study(instances=[shop], algorithms=[in_turn], **SMALL)
    values = np.unique(shop.evaluate(orders[:300]), axis=0)
    assert [member["values"] for member in records()[0]["front"]] == values[pl.non_dominated(values)].tolist()
    assert records()[0]["evaluations"] == 300


def test_a_budget_of_time_ends_an_algorithm():
    pl.study(instances=[problem()], algorithms=["nsga2", mine], **{**SMALL, "budget": {"seconds": 0.05}})
    assert len(records()) == 4 and all(record["cpu_seconds"] > 0.04 for record in records())


def test_one_rule_for_fronts_holds_for_all():
    line = pl.Problem(name="line", objectives=2, reals=[(0, 1)], price=lambda x: (x.reals[0], 1 - x.reals[0]))

    def keeps_four(run):
        for reals in np.linspace(0, 1, 400).reshape(-1, 4, 1):
            run.evaluate(reals=reals)
            run.keep(reals=reals)

    keys = {**SMALL, "instances": [line], "algorithms": [{"name": "nsga2", "population": 4}, keeps_four]}
    pl.study(**keys)
    assert min(map(len, fronts("out"))) > 50
    pl.study(**{**keys, "out": "last"}, front="population")
    assert max(map(len, fronts("last"))) == 4
    assert "the last population" in Path("last/report.md").read_text()
    with pytest.raises(pl.InputError, match="front: the folder has everything, and now it is population"):
        pl.study(**keys, front="population")


def test_a_true_front_is_the_reference():
    point = pl.Problem(name="point", objectives=2, choices=[1], price=lambda x: (3, 4))
    report = pl.study(instances=[point], algorithms=["random"], reference={"point": [[0, 0]]}, **SMALL)
    assert pl.indicators(report, "igd", raw=True)["igd"].tolist() == [5, 5]


def test_an_order_problem_enters_a_study():
    pl.study(instances=[pl.OrderProblem(5, 2, lambda order: (order[0], order[1]))], **SMALL)
    assert [member["values"] for member in records()[0]["front"]] == [[0, 1], [1, 0]]


def test_pymoo_algorithms_run_on_problems_and_shops():
    from paretolab.pymoo import algorithm
    from pymoo.algorithms.moo.nsga2 import NSGA2

    shops = [pl.generate(kind, jobs=5, machines=3) for kind in ("flow-shop", "flexible-job-shop")]
    for index, instance in enumerate([problem(), *shops]):
        keys = {**SMALL, "instances": [instance], "front": "population", "out": f"out{index}"}
        pl.study(algorithms=[algorithm(NSGA2(pop_size=8))], **keys)
        assert all(len(record["front"]) <= 8 and record["evaluations"] == 300 for record in records(keys["out"]))
        assert len(records(keys["out"])) == 2
    pl.study(algorithms=[algorithm(NSGA2(pop_size=8))], **keys)
    with pytest.raises(pl.InputError, match="algorithm `pymoo-nsga2`"):
        pl.study(algorithms=[algorithm(NSGA2(pop_size=9))], **keys)


def test_tuning_finds_the_best_setting_of_a_function():
    def at(run, place):
        run.evaluate(reals=[place])

    problems = [pl.Problem(name=name, objectives=1, reals=[(0, 9)], price=lambda x: 1 + abs(x.reals[0] - 4)) for name in "abc"]
    tuned = pl.tune(instances=problems, algorithms=[{"function": at, "place": [1, 4, 8]}], max_runs=100, **SMALL)
    assert tuned.winners == [{"function": at, "label": "at-tuned", "place": 4}]
    pl.study(instances=problems, algorithms=tuned.winners, **{**SMALL, "out": "study"})
    assert fronts("study")[0][0]["values"] == [1]


@FORKS
def test_ctrl_c_ends_the_workers():
    def interrupts(run):
        Path("pid").write_text(str(os.getpid()))
        os.kill(os.getppid(), signal.SIGINT)
        threading.Event().wait()

    with pytest.raises(KeyboardInterrupt):
        pl.study(instances=[problem()], algorithms=[interrupts], threads=1, **SMALL)
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)


def test_the_progress_bar(capsys):
    pl.study(instances=[problem()], progress=True, **SMALL)
    assert "]   0%" in capsys.readouterr().err


def test_export_writes_what_the_command_writes(command):
    pl.export("taillard:1", "makespan", "ours.lp", limit={"total-flow-time": 15000})
    command("export", "taillard:1", "--objectives", "makespan", "--limit", "total-flow-time=15000", "--out", "theirs.lp")
    assert Path("ours.lp").read_text() == Path("theirs.lp").read_text()
