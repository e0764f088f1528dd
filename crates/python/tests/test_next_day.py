"""Choosing an option, planning on from it, and plans that are not allowed."""

import pickle
from datetime import timedelta
from pathlib import Path

import pandas as pd
import paretolab as pl
import pytest

# With A first nothing is late, and the flow times are 4 and 5. With B first they are 1 and 5, and A is 1 late.
ORDERS = pd.DataFrame({"job": ["A", "B"], "time (h)": [4, 1], "due": ["2026-03-02 04:00", "2026-03-02 09:00"]})
OBJECTIVES = ["total-tardiness", "total-flow-time"]


def test_the_next_plan_goes_on_from_the_chosen_option(tmp_path: Path) -> None:
    front = pl.solve(ORDERS, OBJECTIVES, start="2026-03-02", recommend="on-time", evaluations=500, out=tmp_path)
    assert (front.values.tolist(), front.recommended, front.changes) == ([[0, 9], [1, 6]], 0, None)
    assert pl.choose(tmp_path, 2).recommended == pl.read_plan(tmp_path).recommended == 1
    with pytest.warns(pl.InputWarning) as told:
        shop = pl.read(ORDERS, start="2026-03-02 02:00", previous=tmp_path, freeze=timedelta(hours=8))
    assert any("as the previous plan has it" in str(warning.message) for warning in told)
    later = pl.solve(shop, evaluations=500)
    assert later.schedule(0)[["job", "start", "end"]].to_numpy().tolist() == [["A", 0, 3]]
    assert later.changes is not None
    assert [step["job"] for step in later.changes["done"]] == ["B"]
    with pytest.raises(pl.InputError, match="pickled"):
        pickle.dumps(shop)
    with pytest.raises(pl.InputError, match="from 1 to 2"):
        pl.choose(tmp_path, 3)


def test_missed_deadlines_are_named() -> None:
    jobs = [{"id": name, "operations": [{"M": time}], "deadline": 4} for name, time in (("A", 4), ("B", 3))]
    shop = pl.read({"version": 3, "problem": "flexible-job-shop", "machines": ["M"], "jobs": jobs})
    with pytest.raises(pl.Error, match=r"misses its deadline \(4\) by 3"):
        pl.solve(shop, evaluations=500)
    with pytest.warns(pl.InputWarning, match="`B` misses"):
        assert pl.evaluate(shop, "A B").misses == [{"kind": "deadline", "job": "B", "step": None, "by": 3}]
