import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import paretolab as pl
import pytest
from paretolab.pymoo import ShopProblem


def test_a_population_is_priced_as_the_recurrence_says():
    times = np.random.default_rng(1).integers(0, 400, (13, 9)) / 4
    shop = pl.read({"problem": "flow-shop", "jobs": [{"processing": row} for row in times]})
    orders = np.random.default_rng(2).permuted(np.tile(np.arange(13), (21, 1)), axis=1)
    free, flow_time = np.zeros((21, 10)), 0
    for jobs in orders.T:
        for machine in range(9):
            free[:, machine + 1] = np.maximum(free[:, machine], free[:, machine + 1]) + times[jobs, machine]
        flow_time = flow_time + free[:, -1]
    expected = np.column_stack([free[:, -1], flow_time])
    for given in (orders, np.asfortranarray(orders), orders.astype(np.uint8), orders.astype(float), orders.tolist()):
        assert (pickle.loads(pickle.dumps(shop)).evaluate(given) == expected).all()
    assert shop.evaluate(orders[0], "total-flow-time") == expected[0, 1]
    assert shop.evaluate(orders[:0]).shape == (0, 2)


@pytest.mark.parametrize("orders", [[[1, 2, 3]], [[0, 1, 1]], [[0, 1, -1]], [[0, 1]], [[0, 1, 2.5]], [["0", "1", "2"]], [[0, 1, 2], [0]]])
def test_what_is_no_order_is_refused(orders):
    with pytest.raises(pl.InputError) as refusal:
        pl.generate("flow-shop", jobs=3).evaluate(orders)
    assert "0" in refusal.value.fix


@pytest.mark.parametrize("name", ["workshop.csv", "bindery.csv"])
def test_python_and_the_command_give_one_front(name, root, command):
    printed = json.loads(command("solve", root / "data" / name, "--evaluations", 20000, "--seed", 3, "--format", "json").stdout)
    for source in (root / "data" / name, pd.read_csv(root / "data" / name, sep=None, engine="python")):
        shop = pl.read(source)
        front = pl.solve(shop, evaluations=20000, seed=3)
        assert front.values.tolist() == [option["values"] for option in printed["front"]]
        assert (shop.evaluate(front.sequences, machines=front.machines) == front.values).all()
        assert (pl.evaluate(shop, front.to_frame()["sequence"].iloc[-1]).values == front.values[-1]).all()
        assert front.schedule(-1)["end"].max() == front.values[-1, 0]


def test_a_workbook_as_data_frames_is_the_same_shop(root):
    path = root / "data/machine-shop.xlsx"
    sheets = pd.read_excel(path, sheet_name=None)
    orders, machines = (sheets[name] for name in list(sheets)[:2])
    with pytest.warns(pl.InputWarning, match="no setups are given"):
        shop = pl.read(orders, machines=machines, start="2026-03-02 06:00")
    whole = pl.read(path, start=pd.Timestamp("2026-03-02 06:00")).to_dict()
    assert shop.to_dict()["calendars"] == whole["calendars"]
    assert [(job["due"], job["operations"]) for job in shop.to_dict()["jobs"]] == [(job["due"], job["operations"]) for job in whole["jobs"]]
    assert pl.solve(shop, evaluations=10).schedule(0)["start_at"].min() == pd.Timestamp("2026-03-02 06:00")


@pytest.mark.parametrize("index", [None, [7, 3], ["A", "B"], pd.Index([10, 20], name="job")])
def test_no_index_and_no_numbered_heading_is_taken_for_a_time(index):
    shop = pl.read(pd.DataFrame([[0.1 + 0.2, 1, 5], [1, 2, 5]], index=index))
    assert [job["processing"] for job in shop.to_dict()["jobs"]] == [[0.3, 1, 5], [1, 2, 5]]


def test_midnight_among_times_of_day_is_a_whole_day_with_a_warning():
    dues = pd.to_datetime(["2026-03-02 00:00", "2026-03-02 05:00", None])
    jobs = pd.DataFrame({"job": ["A", "B", "C"], "time": [3, 4, 1], "due": dues})
    with pytest.warns(pl.InputWarning, match="midnight"):
        shop = pl.read(jobs, start="2026-03-02", time_unit="hours")
    assert [job.get("due") for job in shop.to_dict()["jobs"]] == [24, 5, None]


def test_setups_come_as_a_matrix():
    jobs = pd.DataFrame({"job": ["A", "B"], "family": [1, 2], "time": [3, 4]})
    shop = pl.read(jobs, setups=pd.DataFrame([[0, 10], [20, 0]], index=[1, 2], columns=[1, 2]))
    assert shop.evaluate([[0, 1], [1, 0]], "makespan").tolist() == [[17], [27]]


def test_reading_keywords_go_with_a_path_and_not_with_a_shop():
    assert pl.solve("taillard:1", "total-flow-time", problem="no-wait-flow-shop", evaluations=1e6).values.min() >= 15674
    with pytest.raises(pl.InputError, match="already read"):
        pl.solve(pl.read("taillard:1"), problem="no-wait-flow-shop")


def test_an_error_has_its_place_cause_and_fix():
    with pytest.raises(ValueError, match="line 3") as refusal:
        pl.read(pd.DataFrame({"job": ["A", "B"], "Cut": [1, -2], "Sew": [1, 1]}))
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert copy.line == 3 and copy.cause in str(copy) and copy.fix in str(copy)


@pytest.mark.parametrize("keys", [{"time": -1}, {"time": 1, "evaluations": 5}, {"evaluations": 0}, {"seed": -1}, {"algorithm": "x"}])
def test_bad_keywords_are_refused(keys):
    with pytest.raises(pl.InputError):
        pl.solve("taillard:1", **keys)


def test_keys_decode_to_a_job_shops_orders_and_machines():
    operations = [[{"A": 5, "B": 4}, {"B": 6}], [{"A": 1, "B": 2}]]
    shop = pl.read({"problem": "flexible-job-shop", "machines": ["A", "B"], "jobs": [{"operations": own} for own in operations]})
    keys = np.array([[0.9, 0.1, 0.5, 0.0, 0.3, 1.0]])
    assert [part.tolist() for part in ShopProblem(shop).decode(keys)] == [[[0, 1, 0]], [[0, 1, 1]]]
    assert ShopProblem(shop).evaluate(keys).tolist() == [[11, 13]]
    with pytest.raises(pl.InputError, match="choice of machines"):
        shop.evaluate([0, 1, 0])


def test_only_numpy_is_needed():
    code = "import sys; sys.modules['pandas'] = None; import paretolab as pl; print(pl.solve('taillard:1', evaluations=1).schedule(0).start[0])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "0.0\n"


def test_names_stay_text_in_a_notebook():
    shop = pl.read(pd.DataFrame({"job": ["<b>", "B"], "Cut": [3, 1], "Sew": [1, 2]}))
    shown = pl.solve(shop, evaluations=100)._repr_html_()
    assert "&lt;b&gt;" in shown and "<b>" not in shown and "<img" in shown
