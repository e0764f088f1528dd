"""A workbench for multi-objective scheduling.

>>> import paretolab as pl
>>> shop = pl.read("taillard:1")
>>> front = pl.solve(shop, objectives=["makespan", "total-flow-time"], evaluations=100_000)
>>> bool((shop.evaluate(front.sequences) == front.values).all())
True

Keyword arguments have the names of the command's flags. In arrays, jobs and machines count from 0.
"""

from ._errors import Error, InputError, InputWarning
from ._export import export
from ._front import Front
from ._kernels import gd, hypervolume, igd, igd_plus, non_dominated, ranks
from ._native import VERSION
from ._problem import Problem, Solution
from ._report import Report, Tuned
from ._reports import compare, indicators
from ._run import Run
from ._shop import Shop, generate, read
from ._solving import OrderProblem, choose, evaluate, read_plan, solve
from ._studies import study, tune

__version__ = VERSION
__all__ = [
    "Error",
    "Front",
    "InputError",
    "InputWarning",
    "OrderProblem",
    "Problem",
    "Report",
    "Run",
    "Shop",
    "Solution",
    "Tuned",
    "choose",
    "compare",
    "evaluate",
    "export",
    "gd",
    "generate",
    "hypervolume",
    "igd",
    "igd_plus",
    "indicators",
    "non_dominated",
    "ranks",
    "read",
    "read_plan",
    "solve",
    "study",
    "tune",
]
