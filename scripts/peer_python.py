"""The Python package beside NumPy, moocore and the command. See peers.sh."""

import timeit
from collections.abc import Callable
from functools import partial
from statistics import median

import moocore
import numpy as np
import paretolab as pl
from common import call
from numpy.typing import NDArray

ROUNDS = 7
SIZES = ((100, 2), (100, 3), (100, 4), (100, 5), (1_000_000, 2), (100_000, 3), (10_000, 4), (1000, 5), (300, 6), (60, 8))


def speed_up(ours: Callable[[], object], theirs: Callable[[], object]) -> float:
    """The median over alternating rounds."""
    repeats = 1 + int(0.02 / timeit.timeit(theirs, number=1))
    return median(timeit.timeit(theirs, number=repeats) / timeit.timeit(ours, number=repeats) for _ in range(ROUNDS))


def by_recurrence(times: NDArray[np.int32], orders: NDArray[np.int64]) -> NDArray[np.int64]:
    """One diagonal of the schedule at a time, for all orders."""
    jobs, machines = times.shape
    skewed = np.zeros((jobs + machines - 1, machines, len(orders)), np.int32)
    for machine in range(machines):
        skewed[machine : machine + jobs, machine] = times[:, machine][orders.T]
    free = np.zeros((machines + 1, len(orders)), np.int32)
    flow_time = np.zeros(len(orders), np.int64)
    for diagonal in skewed:
        free[1:] = np.maximum(free[1:], free[:-1]) + diagonal
        flow_time += free[-1]
    return np.column_stack([free[-1], flow_time])


def by_loops(times: NDArray[np.int32], orders: NDArray[np.int64]) -> NDArray[np.int64]:
    """One operation at a time, for all orders, as it is mostly written."""
    free = np.zeros((times.shape[1], len(orders)), np.int32)
    flow_time = np.zeros(len(orders), np.int64)
    for rows in times[orders.T].transpose(0, 2, 1):
        end = free[0]
        for machine, row in enumerate(rows):
            end = free[machine] = np.maximum(end, free[machine]) + row
        flow_time += end
    return np.column_stack([free[-1], flow_time])


def main() -> None:
    random = np.random.default_rng(1)
    shop = pl.read("taillard:51")
    times = np.array([job["processing"] for job in shop.to_dict()["jobs"]], np.int32)
    orders = random.permuted(np.tile(np.arange(50), (100, 1)), axis=1)
    for peer in (by_loops, by_recurrence):
        np.testing.assert_array_equal(peer(times, orders), shop.evaluate(orders))
        print(f"shop.evaluate: {speed_up(partial(shop.evaluate, orders), partial(peer, times, orders)):.1f} times NumPy {peer.__name__}")
    for count, objectives in SIZES:
        points = np.abs(random.normal(size=(count, objectives)))
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        ours, theirs = (partial(tool.hypervolume, points, ref=[1.1] * objectives) for tool in (pl, moocore))
        np.testing.assert_allclose(ours(), theirs(), rtol=1e-9)
        print(f"hypervolume of {count}×{objectives}: {speed_up(ours, theirs):.1f} times moocore", flush=True)
    for algorithm, count in (("auto", 30_000_000), ("nsga2", 1_000_000)):
        command = partial(call, "solve", "taillard:51", "--algorithm", algorithm, "--evaluations", count)
        print(f"solve by {algorithm}: {speed_up(partial(pl.solve, shop, algorithm=algorithm, evaluations=count), command):.2f} times the command")


if __name__ == "__main__":
    main()
