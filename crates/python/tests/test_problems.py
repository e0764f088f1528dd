"""`Problem`, pymoo's problems as ours, and the examples."""

import pickle
import runpy

import numpy as np
import paretolab as pl
import paretolab.pymoo
import pytest
from pymoo.problems import get_problem


def mixed(x):
    return x.order[..., 0] + x.reals[..., 0], x.choices.sum(axis=-1) - x.reals[..., 0], 1 - x.choices[..., 0]


def problem(**changes):
    parts = {"order": [2, 1], "choices": [3, 2], "reals": [(-1, 1)]}
    return pl.Problem(**{"name": "p", "objectives": 2, "constraints": 1, "price": mixed, **parts, **changes})


@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "nsga2", "moead", "pils1"])
def test_a_front_has_allowed_solutions_with_the_functions_values(algorithm, batch):
    own = pickle.loads(pickle.dumps(problem(batch=batch)))
    front = pl.solve(own, algorithm=algorithm, evaluations=1500)
    assert front.evaluations == 1500
    for values, *parts in zip(front.values, front.sequences, front.choices, front.reals, strict=True):
        *again, constraint = own.evaluate(*parts)
        assert again == values.tolist() and constraint <= 0
    # With job 0 first and the choices 1 and 0, the values are r and 1 - r.
    assert np.median(front.values.sum(axis=1)) == pytest.approx(1)


def test_a_tuple_holds_columns_even_in_a_square_batch():
    own = pl.Problem(name="p", objectives=2, reals=[(0, 1)], batch=True, price=lambda x: (x.reals[:, 0], 5 - x.reals[:, 0]))
    front = pl.solve(own, algorithm="nsga2", set={"population": 2}, evaluations=40)
    assert front.values.tolist() == [[real, 5 - real] for real in front.reals[:, 0]]


def test_a_start_is_kept_and_an_impossible_constraint_empties_the_front():
    needle = pl.Problem(name="p", objectives=1, choices=[9] * 30, price=lambda x: float(x.choices.any()), starts=[{"choices": [0] * 30}])
    assert pl.solve(needle, evaluations=30).values.tolist() == [[0]]
    with pytest.warns(pl.InputWarning, match="least violation is 5"):
        front = pl.solve(problem(constraints=3, price=lambda x: (0, 0, 2, -7, 3)), evaluations=50)
    assert front.values.shape == (0, 2) == front.choices.shape


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"order": None, "choices": None, "reals": None}, "no part"),
        ({"order": [2, 0]}, r"order\[1\] cannot be 0"),
        ({"choices": 3}, "choices cannot be the int"),
        ({"reals": (0, 1)}, "reals cannot be the tuple"),
        ({"reals": [(0, np.inf)]}, "real 0 cannot go from 0 to inf"),
        ({"objectives": ["a", "a"]}, "objectives cannot be"),
        ({"starts": [{"order": [0, 1, 1], "choices": [0, 0], "reals": [0]}]}, r"starts\[0\]: the order has job 1 too often"),
        ({"price": lambda x: (1, 2)}, r"gave \(1, 2\)"),
        ({"price": lambda x: (1, 2, "3")}, "the function gave"),
        ({"price": lambda x: (1, 2, np.nan)}, "NaN as constraint 0 of the order .* and the choices .* and the reals"),
    ],
)
def test_faults_are_named(changes, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.solve(problem(**changes), evaluations=50)


def test_an_exception_comes_back_and_an_unfit_method_calls_nothing():
    with pytest.raises(ZeroDivisionError):
        pl.solve(problem(price=lambda x: 1 / 0))
    with pytest.raises(pl.InputError, match="one order of distinct jobs"):
        pl.solve(problem(price=lambda x: 1 / 0), algorithm="movns-arroyo")


@pytest.mark.parametrize(("name", "most"), [("zdt1", 0.01), ("tnk", 0.01)])
def test_pymoos_problems_are_solved_near_their_true_fronts(name, most, monkeypatch):
    given = get_problem(name)
    if name == "tnk":
        # pymoo would fetch this front. Its points lie on the edge of the first constraint.
        angles = np.linspace(0.01, np.pi / 2 - 0.01, 400)
        edge = np.sqrt(1 + 0.1 * np.cos(16 * angles))[:, None] * np.column_stack([np.sin(angles), np.cos(angles)])
        edge = edge[((edge - 0.5) ** 2).sum(axis=1) <= 0.5]
        monkeypatch.setattr(given, "pareto_front", lambda: edge[pl.non_dominated(edge)])
    own = paretolab.pymoo.problem(given)
    front = pl.solve(own, algorithm="nsga2", evaluations=25_000)
    assert pl.igd(front.values, own.true_front) < most
    values, constraints = given.evaluate(front.reals, return_values_of=["F", "G"])
    assert np.allclose(values, front.values) and (constraints <= 0).all()


def test_the_examples_price_schedules_that_were_worked_by_hand(root):
    def example(name, *data):
        return runpy.run_path(str(root / "crates/python/examples" / f"{name}.py"))["problem"]("tiny", *data)

    # Job 1 waits on the first machine until 6, so job 2 runs there from 6 to 10. The ends are 6, 7 and 11.
    assert example("blocking_flow_shop", [[1, 5], [1, 1], [4, 1]]).evaluate([0, 1, 2]).tolist() == [11, 24]
    # One factory ends at 8 and idles for 6. The other runs at speed 2, ends at 5 and idles for 5.
    distributed = example("distributed_flow_shop", [[2, 4], [4, 6], [2, 2]], 2, (1, 2))
    assert distributed.evaluate([0, 1, 2], [0, 1, 0, 0, 1, 0]).tolist() == [8, 4 * 10 + 16 * 5 + 6 + 5]
    # Job 0 ends on machine 0 at 2, travels for 3, and runs from 5 to 9. Job 1 follows it.
    shop = example("job_shop_with_transport", [[[(0, 2)], [(0, 9), (1, 4)]], [[(1, 1)]]], [[0, 3], [7, 0]])
    assert shop.evaluate([0, 0, 1], [0, 1, 0]).tolist() == [10, 3]
