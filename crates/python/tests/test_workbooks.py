"""Workbooks as dicts of DataFrames, their mappings and their totals."""

import json
import pickle
import re
from pathlib import Path

import pandas as pd
import paretolab as pl
import pytest

START = "2026-03-02 06:00"
TABLES = {
    "Aufträge": pd.DataFrame({"No": ["A", "B"], "What": ["Pin", "Pin"], "How many": [100, 300]}),
    'The "plan"': pd.DataFrame({"What": ["Pin", "Pin"], "Where": ["Saw", "Mill"], "Run": [2.0, 0.5]}),
}
MAPPING = {
    "tables": {
        "Aufträge": {"kind": "orders", "columns": {"No": "job", "What": "product", "How many": "quantity"}},
        'The "plan"': {
            "kind": "routings",
            "columns": {"What": "product", "Where": "machine", "Run": {"role": "unit-time", "unit": "hours", "per": 100}},
        },
    }
}


def test_the_template_as_data_frames_is_the_same_shop(root, command):
    path = root / "data/template.xlsx"
    shop = pl.read(pd.read_excel(path, sheet_name=None), start=START, name="template")
    assert shop.to_dict() == pl.read(path, start=START).to_dict() == pickle.loads(pickle.dumps(shop)).to_dict()
    assert shop.totals == json.loads(command("solve", path, "--start", START, "--dry-run", "--format", "json").stdout)
    assert shop.totals["work"] == 2385


def test_a_mapping_is_a_dict_a_text_or_a_path():
    shop = pl.read(TABLES, mapping=MAPPING)
    assert (shop.totals["work"], shop.totals["time_unit"]) == (4 * 2.5, "hours")
    Path("m.toml").write_text(shop.mapping, encoding="utf-8")
    pl.solve(shop, evaluations=10, out="plan")
    for mapping in (shop.mapping, "m.toml", Path("plan/mapping.toml")):
        assert pl.read(TABLES, mapping=mapping).to_dict() == shop.to_dict()
    assert pl.read("taillard:1").mapping is None


def test_the_manuals_mapping_and_recipes(root):
    mapping, *recipes = re.findall(r"```toml\n(.*?)```", (root / "docs/sheets.md").read_text(encoding="utf-8"), re.DOTALL)
    template = pd.read_excel(root / "data/template.xlsx", sheet_name=None)
    assert pl.read(template, mapping=mapping, start=START).to_dict() == pl.read(template, start=START).to_dict()
    routings = mapping[mapping.index("[tables.Routings]") :]
    # 42 and 63 shafts, 126 flanges, and 210 and 95 brackets.
    scrap = pl.read(template, mapping=f"version = 1\n{recipes[0]}{routings}", start=START)
    assert scrap.totals["work"] == 105 * 7.5 + 2 * 60 + 126 * 4.5 + 50 + 305 * 2 + 2 * 35
    steps = pd.DataFrame({"Order": ["A", "A", "A"], "Line": [1, 1, 2], "Step": [10, 20, 10], "CentreId": [7, 8, 7]})
    steps = steps.assign(Run=["1:30", "45 min", "2 h"], Clean=[5, None, 10])
    book = {"Steps": steps, "Centres": pd.DataFrame({"Id": [7, 8], "Name": ["Saw", "Mill"]})}
    joined = pl.read(book, mapping=f"version = 1\n{recipes[1]}")
    assert (joined.jobs, sorted(joined.machines), joined.totals["work"]) == (["A/1", "A/2"], ["Mill", "Saw"], 95 + 45 + 130)
    routes = pd.DataFrame({"Job": ["A", "B"], "Machine 1": ["Saw", "Mill"], "Time 1": [2, 3], "Machine 2": ["Mill", None], "Time 2": [4, None]})
    totals = pl.read({"Jobs": routes}, mapping=f"version = 1\n{recipes[2]}").totals
    assert (totals["operations"], totals["work"], len(recipes)) == (3, 9, 3)


def test_open_questions_are_saved():
    jobs = pd.DataFrame({"job": ["a", "b"], "Cut": [2, 4], "Speed": [3, 1]})
    with pytest.raises(pl.InputError, match="Wrote the mapping"):
        pl.read(jobs, save_mapping="m.toml")
    assert pl.read(jobs, mapping=Path("m.toml").read_text(encoding="utf-8").replace('"?"', '"stage"')).totals["work"] == 10


@pytest.mark.parametrize("keywords", [{"ignore_sheets": ["Old, done"]}, {"ignore_sheet": "Old, done"}])
def test_a_sheet_is_left_out(keywords):
    tables = {"New": pd.DataFrame({"job": ["a"], "time": [2]}), "Old, done": pd.DataFrame({"job": ["b"], "time": [5]})}
    with pytest.raises(pl.InputError, match="both hold jobs"):
        pl.read(tables)
    assert pl.read(tables, **keywords).jobs == ["a"]


def test_a_matrix_of_setups_keeps_its_index():
    jobs = pd.DataFrame({"job": ["a", "b"], "time": [2, 3], "family": ["red", "white"]})
    setups = pd.DataFrame([[0, 9], [4, 0]], index=["red", "white"], columns=["red", "white"])
    assert pl.read({"Jobs": jobs, "Setups": setups}).evaluate([[0, 1], [1, 0]], "makespan").tolist() == [[14], [9]]


@pytest.mark.parametrize(
    ("source", "mapping", "words"),
    [
        ({**TABLES, "more": [1]}, None, "the table 'more'"),
        (TABLES, 3, "TOML text"),
        (TABLES, {"Orders": {"kind": "orders"}}, "the mapping's tables"),
        (TABLES, {"tables": {"Orders": {"kind": None}}}, "a value in the mapping"),
        (TABLES, {"tables": {"Orders": {"kind": "orders"}}}, "no sheet `Orders`"),
        (TABLES, {**MAPPING, "version": 2}, "a newer release"),
        (TABLES, "absent.toml", "cannot be read"),
    ],
)
def test_bad_tables_and_mappings_are_refused(source, mapping, words):
    with pytest.raises(pl.InputError, match=words):
        pl.read(source, mapping=mapping)
