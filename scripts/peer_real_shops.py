"""`auto` beside PyJobShop on the plants, for weighted tardiness alone. See peers.sh.

PyJobShop's model is looser than ours in two ways, both in its favour: a setup may go on while its
machine is closed, and no machine needs a setup before its first job.
"""

import json
import sys
from itertools import pairwise, permutations
from typing import Any

import pyjobshop
from common import data, solve

OWN_SECONDS, PEER_SECONDS = 1, 60
WORKERS = 8
# Its calendars are single breaks, which are listed up to this many times the end of our schedule.
HORIZON_FACTOR = 2


def breaks(calendar: Any, horizon: int) -> list[tuple[int, int]]:
    """The closed spans of a machine, in order and with those that touch made one."""
    spans = [tuple(span) for span in calendar.get("closed", [])]
    if "open" in calendar:
        opens = sorted((begin + start, begin + end) for begin in range(0, horizon, calendar["period"]) for start, end in calendar["open"])
        spans += [(before[1], after[0]) for before, after in pairwise([(0, 0), *opens]) if before[1] < after[0]]
    joined: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        else:
            joined.append((start, end))
    return joined


def model_of(shop: Any, horizon: int) -> Any:
    model = pyjobshop.Model()
    machines = {name: model.add_machine(breaks=breaks(shop.get("calendars", {}).get(name, {}), horizon)) for name in shop["machines"]}
    visitors: dict[str, list[tuple[Any, str]]] = {name: [] for name in machines}
    routes = {}
    for given in shop["jobs"]:
        job = model.add_job(weight=given.get("weight", 1), due_date=given["due"], release_date=given.get("release", 0))
        tasks = routes[given["id"]] = [model.add_task(job, allow_breaks=True, latest_end=horizon) for _ in given["operations"]]
        for task, choices in zip(tasks, given["operations"], strict=True):
            for machine, time in choices.items():
                model.add_mode(task, machines[machine], time)
                visitors[machine].append((task, given["family"]))
        for (before, after), wait in zip(pairwise(tasks), given.get("waits", [0] * len(tasks)), strict=False):
            model.add_end_before_start(before, after, delay=wait)
    for given in shop["jobs"]:
        for part in given.get("after", []):
            model.add_end_before_start(routes[part][-1], routes[given["id"]][0])
    for machine, table in shop.get("machine_setups", {}).items():
        for (before, old), (after, new) in permutations(visitors[machine], 2):
            if old != new:
                model.add_setup_time(machines[machine], before, after, table[old][new])
    model.set_objective(weight_total_tardiness=1)
    return model


def main() -> None:
    print(f"| Plant | auto, {OWN_SECONDS} s on one thread | PyJobShop, {PEER_SECONDS} s |\n| --- | --: | --: |")
    for name in sys.argv[1:] or ("plant30", "plant150"):
        file = data(f"plants/{name}.json")
        own = solve(file, "--objectives", "weighted-tardiness", "--time", OWN_SECONDS)[0][0]
        end = solve(file, "--objectives", "makespan", "--evaluations", 20)[0][0]
        model = model_of(json.loads(file.read_text()), HORIZON_FACTOR * int(end))
        theirs = model.solve(time_limit=PEER_SECONDS, display=False, num_workers=WORKERS).objective
        print(f"| {name} | {own} | {'no schedule' if theirs == float('inf') else f'{theirs:.0f}'} |", flush=True)


if __name__ == "__main__":
    main()
