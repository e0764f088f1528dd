"""HiGHS on the exported models, against enumeration and the proven fronts."""

import itertools
import json
from pathlib import Path

import highspy
import numpy as np
import paretolab as pl
import pytest

OF_JOBS = ["makespan", "total-flow-time", "mean-flow-time", "weighted-flow-time"]
OF_JOBS += ["total-tardiness", "weighted-tardiness", "max-tardiness", "tardy-jobs"]
FLOW_SHOP = {
    "problem": "flow-shop",
    "jobs": [
        {"id": "a \\ End", "processing": [2.5, 7, 1], "due": 9.25, "weight": 0.5},
        {"processing": [6, 0, 4.75], "due": 12, "weight": 3},
        {"processing": [1, 3, 8]},
        {"processing": [5, 5.5, 2], "due": 14, "weight": 2},
        {"processing": [4, 1, 1], "due": 7},
    ],
}
JOB_SHOP = {
    "problem": "flexible-job-shop",
    "machines": ["A", "B", "C"],
    "jobs": [
        {"operations": [{"A": 3, "B": 4.5}, {"B": 2, "C": 6}], "due": 5, "weight": 2.5},
        {"operations": [{"A": 2, "C": 5}, {"A": 4, "B": 4}], "due": 6},
        {"operations": [{"A": 1}, {"B": 3, "C": 7}]},
    ],
}


@pytest.fixture
def least(command):
    def solved(shop, objective, *limits):
        Path("shop.json").write_text(json.dumps(shop.to_dict()))
        assert command("export", "shop.json", "--objectives", objective, *limits, "--out", "shop.lp").returncode == 0
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("mip_rel_gap", 0)
        assert solver.readModel("shop.lp") == highspy.HighsStatus.kOk
        solver.run()
        is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return round(solver.getObjectiveValue(), 3) if is_solved else None

    return solved


def all_values(shop, objectives):
    if shop.problem == "flow-shop":
        return shop.evaluate(list(itertools.permutations(range(5))), objectives)
    orders, machines = [], []
    choices = [["ABC".index(name) for name in operation] for job in JOB_SHOP["jobs"] for operation in job["operations"]]
    for order, chosen in itertools.product(set(itertools.permutations([0, 0, 1, 1, 2, 2])), itertools.product(*choices)):
        orders.append(order)
        machines.append([chosen[2 * job + order[:place].count(job)] for place, job in enumerate(order)])
    return shop.evaluate(orders, objectives, machines=machines)


@pytest.mark.parametrize(("native", "objectives"), [(FLOW_SHOP, OF_JOBS), (JOB_SHOP, [*OF_JOBS, "total-workload", "max-workload"])])
def test_each_objective_under_a_limit_on_the_next_is_that_of_enumeration(native, objectives, least):
    shop = pl.read(native)
    for objective, limited in zip(objectives, np.roll(objectives, 3), strict=True):
        values = all_values(shop, [objective, limited])
        limit = values[:, 1].min()
        expected = values[values[:, 1] == limit, 0].min()
        assert least(shop, objective, "--limit", f"{limited}={limit}") == pytest.approx(expected, abs=1e-3), objective


@pytest.mark.parametrize("keys", [{"problem": "flow-shop", "jobs": 7}, {"problem": "flexible-job-shop", "jobs": 3, "machines": 3}])
@pytest.mark.parametrize("seed", [1, 2])
def test_stepping_the_limit_gives_the_proven_front(keys, seed, least):
    shop = pl.generate(**keys, seed=seed)
    front = pl.solve(shop, evaluations=1e8)
    first, second = front.objectives
    stepped, limit = [], 1e6
    while (value := least(shop, first, "--limit", f"{second}={limit}")) is not None:
        stepped.append([value, least(shop, second, "--limit", f"{first}={value}")])
        limit = stepped[-1][1] - 1
    assert front.proven_optimal and stepped == front.values.tolist()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--problem", "no-wait-flow-shop", "--objectives", "makespan"], "no model for a no-wait"),
        (["--objectives", "makespan,total-flow-time"], "one objective"),
        (["--objectives", "makespan", "--limit", "total-tardiness=3"], "due date"),
    ],
)
def test_what_cannot_be_modelled_is_refused(words, cause, command):
    refusal = command("export", "taillard:1", *words, "--out", "shop.lp")
    assert refusal.returncode == 2 and cause in refusal.stderr and not Path("shop.lp").exists()


def test_a_real_shop_is_refused(command, root):
    refusal = command("export", root / "data/machine-shop.xlsx", "--start", "2026-03-02", "--objectives", "makespan", "--out", "x.lp")
    assert refusal.returncode == 2 and "no model for a shop with" in refusal.stderr
