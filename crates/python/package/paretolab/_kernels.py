"""Indicators of bare points, with no normalisation. A row is a point, and every objective is minimised."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import FLAG, floats
from ._errors import InputError


def _points(name: str, given: ArrayLike) -> NDArray[np.float64]:
    points = floats(name, given, "numbers, with a row of one length for each point")
    if points.ndim != 2:
        raise InputError(f"{name} has the shape {points.shape}", "give a row for each point, as in [[1, 2], [2, 1]]")
    return points


def hypervolume(points: ArrayLike, ref: ArrayLike) -> float:
    """The volume that the points dominate, up to `ref`. One number stands for all objectives.

    >>> pl.hypervolume([[1, 3], [2, 1]], ref=[4, 4])
    7.0
    """
    return _native.hypervolume(_points("points", points), floats("ref", ref, "a number, or one for each objective").ravel())


def igd(points: ArrayLike, ref: ArrayLike) -> float:
    """The mean over the front `ref` of the distance to the nearest point: `d1`.

    >>> pl.igd([[3, 4]], ref=[[0, 0], [3, 5]])
    3.0
    """
    return _native.distance(_points("points", points), _points("ref", ref), False)


def igd_plus(points: ArrayLike, ref: ArrayLike) -> float:
    """As `igd`, counting only the objectives in which a point is worse.

    >>> pl.igd_plus([[3, 4]], ref=[[0, 0], [3, 5]])
    2.5
    """
    return _native.distance(_points("points", points), _points("ref", ref), True)


def gd(points: ArrayLike, ref: ArrayLike) -> float:
    """The mean over the points of the distance to the nearest of the front `ref`.

    >>> pl.gd([[3, 4]], ref=[[0, 0], [3, 5]])
    1.0
    """
    return _native.distance(_points("ref", ref), _points("points", points), False)


def non_dominated(points: ArrayLike, keep_weakly: bool = False) -> NDArray[np.bool_]:
    """A mask of the points that no other dominates. Of equal ones it has the first, or with `keep_weakly` all.

    >>> pl.non_dominated([[1, 3], [2, 3], [2, 1], [1, 3]]).tolist()
    [True, False, True, False]
    """
    FLAG.require(keep_weakly=keep_weakly)
    return _native.non_dominated(_points("points", points), bool(keep_weakly))


def ranks(points: ArrayLike) -> NDArray[np.int64]:
    """Each point's front in non-dominated sorting, from 0.

    >>> pl.ranks([[1, 3], [2, 3], [2, 1], [5, 5]]).tolist()
    [0, 1, 0, 2]
    """
    return _native.ranks(_points("points", points))
