import io

import moocore
import numpy as np
import pandas as pd
import paretolab as pl
import pytest


@pytest.mark.parametrize("objectives", [2, 3, 4, 6])
def test_the_kernels_agree_with_moocore(objectives):
    random = np.random.default_rng(objectives)
    points, other = random.integers(-4, 9, (2, 150, objectives))
    assert pl.hypervolume(points, ref=7) == pytest.approx(moocore.hypervolume(points, ref=7), rel=1e-12)
    assert pl.igd(points[::2], other) == pytest.approx(moocore.igd(points[::2], other))
    assert pl.igd_plus(pd.DataFrame(points), other - 5) == pytest.approx(moocore.igd_plus(points, other - 5))
    assert (pl.non_dominated(points, keep_weakly=True) == moocore.is_nondominated(points, keep_weakly=True)).all()
    assert pl.non_dominated(points).sum() == moocore.is_nondominated(points).sum()
    assert (pl.ranks(points) == moocore.pareto_rank(points)).all()


@pytest.mark.parametrize(("points", "ref"), [([[1, np.nan]], 2), ([[1, 1]], [2, 2, 2]), ([1, 1], 2), ([[1, 1]], np.inf), ([[]], 2)])
def test_bad_points_are_refused(points, ref):
    with pytest.raises(pl.InputError):
        pl.hypervolume(points, ref)


def test_every_form_of_runs_gets_the_commands_scores(command):
    runs = {name: [pl.solve("taillard:1", algorithm=name, evaluations=2000, seed=seed) for seed in (1, 2)] for name in ("pils", "ibea")}
    table = pd.concat(
        front.to_frame().assign(algorithm=name, run=number) for name, own in runs.items() for number, front in enumerate(own, 1)
    )
    table.to_csv("runs.csv", index=False)
    expected = pd.read_csv(io.StringIO(command("indicators", "runs.csv", "--format", "csv").stdout)).iloc[:, 1:]
    arrays = {name: [front.values for front in own] for name, own in runs.items()}
    mixed = {"pils": runs["pils"], "ibea": arrays["ibea"]}
    for given in (runs, arrays, mixed, table, table.set_index(["algorithm", "run"]), "runs.csv", pl.compare(table, "report")):
        pd.testing.assert_frame_equal(pl.indicators(given).iloc[:, 1:], expected, check_dtype=False)


def test_a_reference_and_a_maximised_column():
    table = pd.DataFrame({"cost": [1.0, 2.0], "profit": [5.0, 8.0]})
    scores = pl.indicators(table, ["hv"], maximize="profit", raw=True, ref_point=[3, 0])
    assert scores["hv"].tolist() == [13]
    assert pl.indicators(np.array([[3, 4]]), "d1", reference=[[0, 0]], raw=True)["d1"].tolist() == [5]


@pytest.mark.parametrize(("marks", "mark"), [(None, "worse"), ("rank-sum", "worse"), ("dunn", "level")])
def test_marks_choose_the_test_against_the_control(marks, mark):
    """Ten runs all behind the control's ten give p = 0.0002 alone, and z = 1.53 among the ranks of fifty."""
    runs = {name: [[[100 * place + run]] for run in range(10)] for place, name in enumerate("abcde", 1)}
    pl.compare(runs, "out", marks=marks)
    assert pd.read_csv("out/tables/instances-gap.csv").iloc[0, 7] == mark


@pytest.mark.parametrize("name", ["zdt3", "zdt1"])
@pytest.mark.filterwarnings("ignore::paretolab.InputWarning")
def test_the_pymoo_convention_gives_pymoos_values(name):
    from pymoo.indicators.gd import GD
    from pymoo.indicators.hv import HV
    from pymoo.indicators.igd import IGD
    from pymoo.indicators.igd_plus import IGDPlus
    from pymoo.problems import get_problem

    front = get_problem(name).pareto_front()
    # Both sets hold dominated and repeated points, which pymoo counts.
    front = np.vstack([front, front[:5], front[:5] + 0.01])
    run = front[::2] + np.random.default_rng(1).uniform(0, 0.2, front[::2].shape)
    ours = pl.indicators(run, ["igd", "igd-plus", "gd", "hv"], reference=front, convention="pymoo").iloc[0]
    for heading, theirs in {"igd": IGD(front), "igd-plus": IGDPlus(front), "gd": GD(front), "hv": HV(pf=front)}.items():
        assert ours[heading] == pytest.approx(theirs(run), rel=1e-12)
    given = pl.indicators(run, "hv", reference=front, convention="pymoo", ref_point=[1.1, 1.2])
    assert given["hv"][0] == pytest.approx(HV(ref_point=np.array([1.1, 1.2]))(run), rel=1e-12)
    assert pl.indicators(run, "igd", reference=front, raw=True)["igd"][0] != pytest.approx(ours["igd"], rel=1e-3)


def test_a_study_keeps_its_convention():
    with pytest.warns(pl.InputWarning, match="No true front"):
        report = pl.study(instances="taillard:1", algorithms=["nsga2"], runs=1, budget={"evaluations": 300}, convention="platemo", out="s")
    assert 0 < report.ranking["hv"][0] < 1


def test_figures_take_a_width_and_new_names():
    runs = {"a": [[1, 3], [2, 1]], "b": [[2, 3]]}
    report = pl.compare(runs, "out", width="3.5in", no_title=True, rename={"a": "Alpha"})
    svg = next(report.folder.glob("plots/pareto-*.svg")).read_text()
    assert 'width="252pt"' in svg
    assert ">Alpha<" in svg
    assert report.ranking["algorithm"].tolist() == ["a", "b"]
    with pytest.raises(pl.InputError, match="no algorithm `c`"):
        pl.compare(runs, "out", rename={"c": "Gamma"})
