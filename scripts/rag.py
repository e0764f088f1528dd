"""`rag` with each crossover beside the published figures, as the best of five runs."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import mean

from common import data, rows, solve

# As published for ta041, where the generations come to so many.
EVALUATIONS = 4_080_000
MAKESPAN_EVALUATIONS = 500_000


def percent_above(flags: list[object], instance: object, published: str) -> float:
    flags = ["--problem", "no-wait-flow-shop", "--algorithm", "rag", *flags]
    return 100 * (min(solve(instance, *flags, "--seed", seed)[0][0] for seed in range(1, 6)) / float(published) - 1)


def main() -> None:
    published = {row["name"]: row["no_wait_flow_time_rag"] for row in rows("taillard.csv")}
    optima = rows("expected/no-wait-makespan.csv")
    print(f"published makespan: {mean(100 * (float(row['rag_best_of_5']) / float(row['optimum']) - 1) for row in optima):.2f}")
    for crossover in ("lox", "moved-block"):
        common: list[object] = ["--set", f"crossover={crossover}", "--objectives"]
        flow_time = partial(percent_above, [*common, "total-flow-time", "--evaluations", EVALUATIONS])
        settings = ["--set", "population=30", "--set", "stagnation=25", "--evaluations", MAKESPAN_EVALUATIONS]
        makespan = partial(percent_above, [*common, "makespan", *settings])
        with ThreadPoolExecutor(2) as pool:
            numbers = (31, 41, 71)
            gaps = pool.map(flow_time, [f"taillard:{number}" for number in numbers], [published[f"ta0{number}"] for number in numbers])
            files = [data(f"flow-shop/{row['instance']}.txt") for row in optima]
            makespans = pool.map(makespan, files, [row["optimum"] for row in optima])
            print(f"{crossover}: flow time {[round(gap, 2) for gap in gaps]}, makespan {mean(makespans):.2f}", flush=True)


if __name__ == "__main__":
    main()
