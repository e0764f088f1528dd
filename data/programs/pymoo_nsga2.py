"""pymoo's NSGA-II on any shop with one order of the jobs. It needs pymoo, and paretolab's Python package.

Usage: pymoo_nsga2.py INSTANCE.json SEED SECONDS OBJECTIVES POPULATION
"""

import sys
import time

import paretolab as pl
from paretolab.pymoo import ShopProblem
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config

# Standard output is for sequences alone.
Config.warnings["not_compiled"] = False

instance, seed, seconds, objectives, population = sys.argv[1:]
problem = ShopProblem(pl.read(instance), objectives)
names = ['"' + name.replace('"', '""') + '"' for name in problem.shop.jobs]
end = time.process_time() + float(seconds)

algorithm = NSGA2(pop_size=int(population), **problem.operators()).setup(problem, seed=int(seed))
while time.process_time() < end:
    algorithm.next()
    for order in algorithm.opt.get("X"):
        print(*(names[job] for job in order), flush=True)
