"""Keyword arguments in the forms that the compiled part takes."""

from collections.abc import Iterable
from os import PathLike
from typing import TypeAlias

from ._errors import InputError

Path: TypeAlias = str | PathLike[str]
Names: TypeAlias = str | Iterable[str] | None


def names(given: Names) -> list[str]:
    """Of a list, or of one text with commas as on the command line."""
    if given is None:
        return []
    return given.split(",") if isinstance(given, str) else [str(name) for name in given]


def text(given: object) -> str | None:
    return None if given is None else str(given)


def whole(name: str, given: float | None, least: int = 1, most: int = 2**32 - 1) -> int | None:
    """It takes 1e6 too."""
    if given is None:
        return None
    if not least <= given <= most or given != int(given):
        raise InputError(f"{name} cannot be {given}", f"use a whole number from {least} to {most}")
    return int(given)


def seed_of(given: int) -> int | None:
    return whole("seed", given, 0, 2**64 - 1)
