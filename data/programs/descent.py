"""A flow shop search in plain Python: random insertions, each restart with new weights on makespan and flow time.

Usage: descent.py INSTANCE.json SEED SECONDS
"""

import json
import random
import sys
import time

with open(sys.argv[1], encoding="utf-8") as file:
    jobs = json.load(file)["jobs"]
random.seed(int(sys.argv[2]))
end = time.process_time() + float(sys.argv[3])
MOVES_PER_JOB = 30


def cost(order: list[int], weight: float) -> float:
    free = [0.0] * len(jobs[0]["processing"])
    flow_time = 0.0
    for job in order:
        ready = 0.0
        for machine, length in enumerate(jobs[job]["processing"]):
            ready = free[machine] = max(ready, free[machine]) + length
        flow_time += ready
    return weight * free[-1] + (1 - weight) * flow_time / len(jobs)


order = list(range(len(jobs)))
while True:
    weight, least = random.random(), float("inf")
    for _ in range(MOVES_PER_JOB * len(jobs)):
        trial = order.copy()
        trial.insert(random.randrange(len(jobs)), trial.pop(random.randrange(len(jobs))))
        if (new := cost(trial, weight)) < least:
            order, least = trial, new
            # Quotes let a name hold spaces. paretolab prices the line, and keeps the front.
            print(*('"' + jobs[job]["id"].replace('"', '""') + '"' for job in order), flush=True)
        if time.process_time() > end:
            sys.exit()
