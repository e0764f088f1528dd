"""A shop as a model for other solvers."""

from collections.abc import Mapping
from typing import Any

from . import _native
from ._arguments import DICT, NUMBER, PATH, Names, Path, names
from ._errors import InputError, warn
from ._shop import Shop
from ._solving import _as_shop


def export(shop: Shop | Any, objectives: Names, out: Path, *, limit: Mapping[str, float] | None = None, **reading: Any) -> None:
    """Writes the mixed-integer model of a plain flow shop or flexible job shop as an LP file.

    It minimises one objective, and `limit` caps others. Other keywords go to `read`.

    >>> pl.export("taillard:1", "makespan", "ta001.lp", limit={"total-flow-time": 15000})
    """
    PATH.require(out=out)
    DICT.allow(limit=limit)
    NUMBER.require(**{f"limit[{key!r}]": most for key, most in (limit or {}).items()})
    wanted = names("objectives", objectives)
    if len(wanted) != 1:
        raise InputError("a model minimises one objective", "name one, and cap the others with limit=")
    limits = [(str(key), float(most)) for key, most in (limit or {}).items()]
    warning = _native.export(_as_shop(shop, reading)._shop, wanted[0], limits, out)
    warn([warning] if warning else [])
