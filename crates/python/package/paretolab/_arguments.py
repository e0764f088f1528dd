"""Keyword arguments, checked and in the forms that the compiled part takes."""

import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, WrongType

Path: TypeAlias = str | PathLike[str]
Names: TypeAlias = str | Iterable[str] | None
Roles: TypeAlias = Mapping[str, str] | None
Renames: TypeAlias = Mapping[str, str] | None


def wrong_type(name: str, given: object, wanted: str) -> WrongType:
    shown = "None" if given is None else f"the {type(given).__name__} {reprlib.repr(given)}"
    return WrongType(f"{name} cannot be {shown}", f"give {wanted}")


@dataclass(frozen=True)
class Kind:
    """What an argument may be. Its methods take arguments under the names that the user knows."""

    description: str
    admits: Callable[[Any], bool]

    def require(self, **arguments: object) -> None:
        for name, given in arguments.items():
            if not self.admits(given):
                raise wrong_type(name, given, self.description)

    def allow(self, **arguments: object) -> None:
        """As `require`, for arguments that may be None."""
        self.require(**{name: given for name, given in arguments.items() if given is not None})


def _is_number(given: Any) -> bool:
    if isinstance(given, np.ndarray | np.generic):
        return given.ndim == 0 and given.dtype.kind in "biuf"
    return hasattr(given, "__float__") and not isinstance(given, Iterable)


def is_list(given: object) -> bool:
    if isinstance(given, np.ndarray):
        return given.ndim > 0
    return isinstance(given, Iterable) and not isinstance(given, str | bytes)


TEXT = Kind("a str", lambda given: isinstance(given, str))
PATH = Kind("a path", lambda given: isinstance(given, str | PathLike))
NUMBER = Kind("a number", _is_number)
FLAG = Kind("True or False", lambda given: isinstance(given, Integral | np.bool_))
DICT = Kind("a dict", lambda given: hasattr(given, "items"))


def names(name: str, given: Names) -> list[str]:
    """Of a list, or of one text with commas as on the command line."""
    if given is None:
        return []
    if isinstance(given, str):
        return given.split(",")
    if not is_list(given):
        raise wrong_type(name, given, "a name or a list of names")
    return [str(part) for part in given]


def roles(column: Roles, columns: Roles) -> list[tuple[str, str]]:
    """Pairs of a heading and its role. `column` is the name of the flag, and `columns` that of a study file's key."""
    Kind("a dict from headings to roles", DICT.admits).allow(column=column, columns=columns)
    pairs = {str(heading): role for given in (column, columns) if given is not None for heading, role in given.items()}
    TEXT.require(**{f"columns[{heading!r}]": role for heading, role in pairs.items()})
    return list(pairs.items())


def figure_style(width: str | None, no_title: bool, rename: Renames, rename_axis: Renames) -> dict[str, object]:
    Kind("a str with a unit, such as '3.5in'", TEXT.admits).allow(width=width)
    FLAG.require(no_title=no_title)
    style: dict[str, object] = {"width": width, "no_title": bool(no_title)}
    for name, given in {"rename": rename, "rename_axis": rename_axis}.items():
        Kind("a dict from old names to new ones", DICT.admits).allow(**{name: given})
        pairs = [] if given is None else [(str(old), new) for old, new in given.items()]
        TEXT.require(**{f"{name}[{old!r}]": new for old, new in pairs})
        style[name] = pairs
    return style


def floats(name: str, given: Any, wanted: str) -> NDArray[np.float64]:
    try:
        if given is not None:
            return np.asarray(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        pass
    raise wrong_type(name, given, wanted)


def text(given: object) -> str | None:
    return None if given is None else str(given)


def whole(name: str, given: float | None, least: int = 1, most: int = 2**32 - 1) -> int | None:
    """It takes 1e6 too."""
    if given is None:
        return None
    NUMBER.require(**{name: given})
    if not least <= given <= most or given != int(given):
        raise InputError(f"{name} cannot be {given}", f"use a whole number from {least} to {most}")
    return int(given)


def seed_of(given: int) -> int | None:
    NUMBER.require(seed=given)
    return whole("seed", given, 0, 2**64 - 1)
