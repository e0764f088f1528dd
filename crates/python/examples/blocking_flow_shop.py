"""A blocking flow shop, for makespan and total flow time. Run it to get a report in `blocking-flow-shop`.

There are no buffers, so a job stays on a machine until the next one is free.
"""

import numpy as np
import paretolab as pl


def problem(name: str, times: list[list[int]]) -> pl.Problem:
    """`times` has a row for each job, with its time on each machine."""
    machines = len(times[0])

    def price(x: pl.Solution) -> tuple[int, int]:
        # When the last job left each machine. The extra entry is the exit, which is always free.
        left = [0] * (machines + 1)
        flow_time = 0
        for job in x.order.tolist():
            now = left[0]
            for machine, time in enumerate(times[job]):
                now = left[machine] = max(now + time, left[machine + 1])
            flow_time += now
        return left[machines - 1], flow_time

    return pl.Problem(name=name, objectives=["makespan", "total-flow-time"], order=len(times), price=price)


if __name__ == "__main__":
    random = np.random.default_rng(1)
    problems = [problem(f"{jobs}x5", random.integers(1, 100, (jobs, 5)).tolist()) for jobs in (20, 40)]
    algorithms = ["auto", "nsga2", "pils1"]
    report = pl.study(
        instances=problems, algorithms=algorithms, runs=10, budget={"evaluations": 10_000}, indicators=["hv"], out="blocking-flow-shop"
    )
    print(report.verdict)
