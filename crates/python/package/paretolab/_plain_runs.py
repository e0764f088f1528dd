"""Runs in the form that the compiled part takes as it is, with no column to guess at."""

from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

# The instance, the algorithm, the name and the points. A name that is not known is empty, and a run with no point has failed.
PlainRun = tuple[str, str, str, NDArray[np.float64]]


class PlainRuns(TypedDict):
    """The values of the objectives in `maximized` are negated."""

    objectives: list[str]
    maximized: list[int]
    runs: list[PlainRun]
    references: list[tuple[str, NDArray[np.float64]]]


def minimised(objectives: list[str], runs: list[PlainRun]) -> PlainRuns:
    return {"objectives": objectives, "maximized": [], "runs": runs, "references": []}
