"""A front knows its objectives and its problem, so neither is guessed."""

import pickle

import numpy as np
import pandas as pd
import paretolab as pl
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::paretolab.InputWarning")
RAW = {"raw": True, "ref_point": 4}


def problem(jobs, seed=0, **keys):
    times, weights = np.random.default_rng([jobs, seed]).integers(1, 99, (2, jobs))
    return pl.OrderProblem(jobs, 2, lambda order: (times[order].cumsum().sum(), times[order].cumsum() @ weights[order]), **keys)


def solved(*problems):
    return [pl.solve(own, evaluations=100, seed=seed) for seed, own in enumerate(problems)]


def instances(fronts):
    return pl.indicators({"a": fronts}, "hv").sort_values("run")["instance"].tolist()


@pytest.mark.parametrize("name", ["rank", "cv", "run", "seed", "hv", "instance", "generation", "x1", "time"])
def test_an_objective_may_have_any_name(name):
    front = pl.solve(pl.OrderProblem(2, [name, "energy"], lambda order: (1, 3) if order[0] else (2, 1)), evaluations=20)
    report = pl.compare({"a": front, "b": [[2, 3]]}, "out", indicators="hv", **RAW)
    assert pl.indicators({"a": front}, "hv", **RAW)["hv"].tolist() == [7]
    assert pl.indicators(report, "hv", **RAW)["hv"].tolist() == [7, 2]
    assert pl.indicators([[1, 3]], "igd", reference=front, raw=True)["igd"].tolist() == [pytest.approx(5**0.5 / 2)]
    assert "<img" in front._repr_html_()


@pytest.mark.parametrize("passed_on", [lambda report: report, lambda report: pickle.loads(pickle.dumps(report))])
def test_a_report_remembers_its_directions_and_its_reference(passed_on):
    report = passed_on(pl.compare({"a": [[1, 5], [2, 8]], "b": [[2, 5]]}, "out", maximize="2", reference=[[2, 9]]))
    scores = pl.indicators(report, "hv,igd", raw=True, ref_point=[3, 0])
    assert (scores["hv"].tolist(), scores["igd"].tolist()) == ([13, 5], [1, 4])


def test_problems_of_different_sizes_get_the_verdict_of_a_table_that_names_them():
    problems = [problem(jobs) for jobs in (15, 30, 60)]
    runs = {
        name: [pl.solve(own, algorithm=name, evaluations=2000, seed=seed) for own in problems for seed in range(5)]
        for name in ("nsga2", "random")
    }
    table = pd.concat(
        run.to_frame().assign(algorithm=name, instance=len(run.sequences[0]), run=number % 5)
        for name in runs
        for number, run in enumerate(runs[name])
    )
    verdict = pl.compare(runs, "out", indicators="hv").verdict
    assert verdict == pl.compare(table, "apart", indicators="hv").verdict and verdict.startswith("nsga2 leads")


def test_problems_of_one_size_are_told_apart_by_name_or_by_their_values():
    assert instances(solved(problem(6, name="x"), problem(6, 1, name="y"), problem(6, name="x"))) == ["x", "y", "x"]
    with pytest.warns(pl.InputWarning, match="numbered"):
        assert instances(solved(problem(6), problem(6, 1), problem(6))) == ["6 jobs", "6 jobs (2)", "6 jobs"]
    with pytest.raises(pl.InputError, match="different problems"):
        pl.indicators({"a": {"x": solved(problem(6), problem(6, 1))}})


def test_problems_that_cannot_be_told_apart_are_not_pooled_silently():
    fronts = pickle.loads(pickle.dumps(solved(problem(6), problem(6, 1))))
    with pytest.warns(pl.InputWarning, match="cannot be told apart"):
        assert instances(fronts) == ["1", "1"]


def test_a_function_whose_data_changed_since_is_refused():
    fronts = []
    for scale in (1, 2):
        fronts += solved(pl.OrderProblem(4, 2, lambda order: (scale + order[0], order[1])))  # noqa: B023
    with pytest.raises(pl.InputError, match="has changed"):
        instances(fronts)


def test_different_shops_of_one_name_are_different_instances():
    shops = [pl.read(pd.DataFrame({"job": ["A", "B"], "Cut": [time, 1], "Sew": [1, 2]})) for time in (3, 30, 3)]
    with pytest.warns(pl.InputWarning, match="numbered"):
        assert instances(solved(*shops)) == ["DataFrame", "DataFrame (2)", "DataFrame"]


@pytest.mark.parametrize("asked", ["igd", "IGD", "d1"])
def test_each_instance_has_its_reference(asked):
    table = pd.DataFrame({"problem": ["zdt1", "zdt2"], "f1": [0.0, 0.0], "f2": [1.1, 2.2]})
    for runs in (table, {"a": {"zdt1": [[[0, 1.1]]], "zdt2": [[0, 2.2]]}}):
        scores = pl.indicators(runs, asked, raw=True, reference={"zdt2": [[0, 2]], "zdt1": [[0, 1]]})
        assert scores[asked].tolist() == scores["d1"].tolist() == pytest.approx([0.1, 0.2])


def test_the_reference_of_another_problem_is_refused():
    first, second = solved("taillard:1", "taillard:2")
    for runs, reference in ((first, second), ({"a": {"zdt1": [[0, 1]]}}, {"zdt2": [[0, 1]]})):
        with pytest.raises(pl.InputError, match="the reference is of"):
            pl.indicators(runs, reference=reference)
    with pytest.warns(pl.InputWarning, match="the reference is of"):
        pl.indicators(first.to_frame().assign(instance="mine"), reference=first)


def test_a_fronts_objectives_are_matched_by_name_and_never_taken_for_others():
    def front(objectives, values):
        return pl.solve(pl.OrderProblem(2, objectives, lambda _: values, name="one"), evaluations=5)

    run = front("cost,time", (1, 5))
    assert pl.indicators(run, "igd", raw=True, reference=front("time,cost", (1, 1)))["igd"].tolist() == [4]
    other = front("cost,energy", (0, 1))
    with pytest.raises(pl.InputError, match="has the objectives cost, energy, not cost, time"):
        pl.indicators(run, reference=other)
    assert pl.indicators(run, "igd", raw=True, reference=other, objectives="cost")["igd"].tolist() == [1]


def test_an_order_with_one_infinite_value_stays_out_of_the_front():
    forbidding = pl.OrderProblem(3, 2, lambda order: (order[0], (order[0] - 1) ** 2) if order[0] else (np.inf, -1))
    assert pl.solve(forbidding, evaluations=100).values.tolist() == [[1, 0]]
    with pytest.warns(pl.InputWarning, match="the front is empty"):
        front = pl.solve(pl.OrderProblem(3, 2, lambda order: (np.inf, order[0])), evaluations=100)
    assert front.values.shape == (0, 2) and len(front.to_frame()) == 0 and "Front of 0" in front._repr_html_()


@pytest.mark.parametrize("keyword", ["column", "columns"])
def test_roles_reach_the_reader(keyword):
    np.savez_compressed("run.npz", first=[[3, 3]], last=np.asfortranarray([[1, 3], [2, 1], [0, 0]]), CV=[[0], [0], [1]])
    with pytest.raises(pl.InputError, match="could hold the objectives"):
        pl.indicators("run.npz")
    assert pl.indicators("run.npz", "hv", **RAW, **{keyword: {"last": "objective"}})["hv"].tolist() == [7]


def test_a_front_with_no_point_is_a_failed_run():
    def front(value):
        return pl.solve(pl.OrderProblem(2, 2, lambda _: (value, value), name="one"), evaluations=5)

    report = pl.compare({"fragile": [front(1)] * 4 + [front(np.inf)] * 8, "steady": [front(2)] * 12}, "out", indicators="hv")
    assert report.ranking["algorithm"].tolist() == ["steady", "fragile"]


def test_column_and_wide_say_what_a_table_holds():
    table = pd.DataFrame({"instance": ["x", "x"], "algorithm": ["a", "b"], "purity": [0.25, 0.5]})
    assert pl.indicators(table, "purity", column={"purity": "score-up"})["purity"].tolist() == [0.25, 0.5]
    scores = pl.indicators(pd.DataFrame({"instance": ["x"], "a": [0.25], "b": [0.5]}), wide="hv")
    assert scores[["algorithm", "hv"]].to_numpy().tolist() == [["a", 0.25], ["b", 0.5]]
