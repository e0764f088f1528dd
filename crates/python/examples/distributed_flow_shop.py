"""A distributed flow shop with speeds, for makespan and energy. Run it to get a report in `distributed-flow-shop`.

Each job goes to one of several like factories, and runs there at one speed. A factory takes its jobs as the order has them.
"""

import numpy as np
import paretolab as pl

# A machine draws this times the square of its speed while it works, and the other until its factory is done.
WORKING_POWER = 4.0
IDLE_POWER = 1.0


def problem(name: str, times: list[list[int]], factories: int, speeds: tuple[float, ...] = (1.0, 1.3, 1.55, 1.75, 2.1)) -> pl.Problem:
    """`times` has a row for each job, with its time on each machine at speed 1."""
    jobs, machines = len(times), len(times[0])

    def price(x: pl.Solution) -> tuple[float, float]:
        factory_of, gear_of = x.choices.reshape(2, jobs).tolist()
        free = [[0.0] * machines for _ in range(factories)]
        working = energy = 0.0
        for job in x.order.tolist():
            ends, speed, end = free[factory_of[job]], speeds[gear_of[job]], 0.0
            for machine, time in enumerate(times[job]):
                end = ends[machine] = max(end, ends[machine]) + time / speed
            duration = sum(times[job]) / speed
            working += duration
            energy += WORKING_POWER * speed**2 * duration
        spans = [ends[-1] for ends in free]
        return max(spans), energy + IDLE_POWER * (machines * sum(spans) - working)

    choices = [factories] * jobs + [len(speeds)] * jobs
    return pl.Problem(name=name, objectives=["makespan", "energy"], order=jobs, choices=choices, price=price)


if __name__ == "__main__":
    random = np.random.default_rng(1)
    problems = [problem(f"{jobs}x5", random.integers(1, 100, (jobs, 5)).tolist(), factories=3) for jobs in (20, 40)]
    algorithms = ["auto", "nsga2", "moead"]
    report = pl.study(
        instances=problems, algorithms=algorithms, runs=10, budget={"evaluations": 10_000}, indicators=["hv"], out="distributed-flow-shop"
    )
    print(report.verdict)
