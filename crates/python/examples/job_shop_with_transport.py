"""A flexible job shop with transport times, for makespan and total transport. Run it to get a report in `job-shop-with-transport`.

A job stands in the order once for each of its operations, and a choice picks each operation's machine.
"""

from itertools import accumulate

import numpy as np
import paretolab as pl

# The machines that can do an operation, each with its time.
Operation = list[tuple[int, int]]


def problem(name: str, routes: list[list[Operation]], travel: list[list[int]]) -> pl.Problem:
    """`routes` has the operations of each job, and `travel` the time from each machine to each other."""
    operations = [operation for route in routes for operation in route]
    counts = [len(route) for route in routes]
    firsts = [0, *accumulate(counts)]

    def price(x: pl.Solution) -> tuple[int, int]:
        choices, upcoming = x.choices.tolist(), firsts.copy()
        free, ready, place = [0] * len(travel), [0] * len(routes), [-1] * len(routes)
        transport = 0
        for job in x.order.tolist():
            machine, time = operations[upcoming[job]][choices[upcoming[job]]]
            trip = travel[place[job]][machine] if place[job] >= 0 else 0
            ready[job] = free[machine] = max(ready[job] + trip, free[machine]) + time
            place[job] = machine
            upcoming[job] += 1
            transport += trip
        return max(ready), transport

    choices = [len(operation) for operation in operations]
    return pl.Problem(name=name, objectives=["makespan", "transport"], order=counts, choices=choices, price=price)


def random_shop(jobs: int, machines: int = 6, steps: int = 5) -> tuple[list[list[Operation]], list[list[int]]]:
    """Three machines can do each operation, and the machines stand in a row."""
    random = np.random.default_rng(jobs)

    def operation() -> Operation:
        return [(machine, int(random.integers(5, 30))) for machine in random.permutation(machines)[:3].tolist()]

    routes = [[operation() for _ in range(steps)] for _ in range(jobs)]
    return routes, [[3 * abs(start - end) for end in range(machines)] for start in range(machines)]


if __name__ == "__main__":
    problems = [problem(f"{jobs}x6", *random_shop(jobs)) for jobs in (10, 20)]
    algorithms = ["auto", "nsga2", "moead"]
    report = pl.study(
        instances=problems, algorithms=algorithms, runs=10, budget={"evaluations": 10_000}, indicators=["hv"], out="job-shop-with-transport"
    )
    print(report.verdict)
