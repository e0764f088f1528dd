"""A wrong type is refused in our words, under the argument's name."""

import inspect

import paretolab as pl
import pytest

POINTS = [[1, 2], [2, 1]]
SHOP = pl.read("taillard:1")
FRONT = pl.solve(SHOP, evaluations=100)
CALLS = [
    (pl.read, {"source": "taillard:1"}),
    (pl.generate, {"problem": "flow-shop", "jobs": 3, "machines": 2}),
    (pl.solve, {"shop": SHOP, "evaluations": 10}),
    (pl.evaluate, {"shop": SHOP, "sequence": SHOP.jobs}),
    (pl.OrderProblem, {"jobs": 3, "objectives": 1, "price": sum}),
    (pl.study, {"name": "no-wait-makespan", "instances": "taillard:1", "runs": 1, "budget_scale": 0.001, "out": "out"}),
    (pl.indicators, {"fronts": POINTS}),
    (pl.compare, {"fronts": POINTS, "out": "out"}),
    *((kernel, {"points": POINTS, "ref": POINTS}) for kernel in (pl.igd, pl.igd_plus, pl.gd)),
    (pl.hypervolume, {"points": POINTS, "ref": 3}),
    (pl.non_dominated, {"points": POINTS}),
    (pl.ranks, {"points": POINTS}),
    (SHOP.evaluate, {"orders": list(range(20))}),
    (FRONT.schedule, {"index": 0}),
    (FRONT.write, {"out": "out"}),
]
ARGUMENTS = [
    pytest.param(function, good, name, id=f"{function.__qualname__}-{name}")
    for function, good in CALLS
    for name, parameter in inspect.signature(function).parameters.items()
    # Any value can name a shop, by its text.
    if parameter.kind is not parameter.VAR_KEYWORD and (function, name) != (pl.read, "name")
]


@pytest.mark.parametrize(("function", "good", "name"), ARGUMENTS)
def test_every_argument_refuses_what_is_of_no_use(function, good, name):
    with pytest.raises(pl.InputError):
        function(**{**good, name: object()})


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("function", "good", "name"), ARGUMENTS)
def test_no_likely_mistake_gets_a_raw_error(function, good, name):
    for given in ("x", b"x", -1.5, [None], {"x": None}, [[1], [1, 2]]):
        try:
            function(**{**good, name: given})
        except pl.Error as error:
            assert error.fix


def test_the_refusal_names_the_argument_and_is_still_a_type_error():
    with pytest.raises(TypeError, match="time cannot be the str '1'\n  fix: give a number"):
        pl.solve(SHOP, time="1")
