"""The examples of the docstrings, the manual's page and the notebook."""

import ast
import doctest
import importlib
import inspect
import json
import pkgutil
import runpy
from pathlib import Path

import numpy as np
import paretolab as pl


def test_the_docstrings():
    names = ["paretolab", *(module.name for module in pkgutil.iter_modules(pl.__path__, "paretolab."))]
    results = [doctest.testmod(importlib.import_module(name), extraglobs={"pl": pl, "np": np}) for name in names]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_the_page(root):
    text = (root / "docs/python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert result.failed == 0 < result.attempted


def test_the_notebook(root):
    cells = json.loads((root / "docs/from-a-data-frame.ipynb").read_text())["cells"]
    Path("notebook.py").write_text("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"))
    variables = runpy.run_path("notebook.py")
    assert variables["report"].verdict in variables["report"]._repr_html_()
    outputs = [cell["outputs"] for cell in cells if cell["cell_type"] == "code"]
    assert all(outputs), "store the notebook with its outputs"
    assert repr(variables["shop"]) == "".join(outputs[0][0]["data"]["text/plain"])


def test_the_stubs_name_all_of_the_compiled_module():
    stubs = ast.parse(Path(pl.__file__).with_name("_native.pyi").read_text()).body
    named = {node.name: node for node in stubs if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    assert {*named, "VERSION"} == set(pl._native.__all__)
    for name, node in named.items():
        if isinstance(node, ast.FunctionDef):
            assert [argument.arg for argument in node.args.args] == list(inspect.signature(getattr(pl._native, name)).parameters)
