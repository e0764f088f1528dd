"""Times the indicators beside moocore and pygmo, and checks that they agree."""

import subprocess
import tempfile
import time
from typing import Any

import moocore
import numpy as np
import pygmo
from common import ROOT


def main() -> None:
    print("| Kernel | Points | Ours, ms | Faster peer, ms | Ratio |\n| --- | --- | --: | --: | --: |")
    prepared: list[Any] = []
    tools: dict[str, list[Any]] = {
        "hv": [lambda p: moocore.hypervolume(p, ref=1.1), lambda p: prepared[0].compute([1.1] * p.shape[1])],
        "d1": [lambda p: moocore.igd(p[:10_000], ref=p[10_000:])],
        "igd-plus": [lambda p: moocore.igd_plus(p[:10_000], ref=p[10_000:])],
        "filter": [lambda p: moocore.is_nondominated(p).sum()],
    }
    cases = [("hv", count, size) for count, size in ((10**6, 2), (10**5, 3), (10**4, 4), (1000, 5), (300, 6), (60, 8))]
    cases += [(name, count, size) for name, count in (("d1", 20_000), ("igd-plus", 20_000), ("filter", 10**6)) for size in (2, 3)]
    random = np.random.default_rng(1)
    for name, count, size in cases:
        points = random.random((count, size)) if name == "filter" else np.abs(random.normal(size=(count, size)))
        points /= 1 if name == "filter" else np.linalg.norm(points, axis=1, keepdims=True)
        with tempfile.NamedTemporaryFile() as file:
            points.tofile(file.name)
            command = ["cargo", "bench", "-qp", "paretolab-indicators", "--bench", "kernels", "--", name, str(size), file.name]
            value, ours = map(float, subprocess.check_output(command, cwd=ROOT).split())
        times = []
        prepared[:] = [pygmo.hypervolume(points)] if name == "hv" else []
        for tool in tools[name] + tools[name][:1]:
            start = time.perf_counter()
            assert abs(tool(points) / value - 1) < 1e-9, name
            times.append(time.perf_counter() - start)
        print(f"| {name} | {count:,} × {size} | {1000 * ours:.1f} | {1000 * min(times):.0f} | {min(times) / ours:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
