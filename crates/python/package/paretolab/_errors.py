"""Exceptions and warnings."""

import warnings
from collections.abc import Iterable
from pathlib import Path


class Error(Exception):
    """Something failed. `cause` says what, `fix` what to do, and `file` and `line` where, if a file is at fault.

    >>> try:
    ...     pl.read("taillard:1").evaluate([0, 1, 2])
    ... except pl.Error as error:
    ...     print(error.fix)
    give each of the jobs 0 to 19 once in a row
    """

    def __init__(self, cause: str, fix: str = "", file: Path | None = None, line: int | None = None) -> None:
        super().__init__(cause, fix, file, line)
        self.cause = cause
        self.fix = fix
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ", ".join(str(part) for part in (self.file, self.line and f"line {self.line}") if part)
        text = f"{place}: {self.cause}" if place else self.cause
        if not self.fix:
            return text
        hint = " (in Python a flag is a keyword, as in time_unit='hours')" if " --" in self.fix else ""
        return f"{text}\n  fix: {self.fix}{hint}"


class InputError(Error, ValueError):
    """A file or an argument was refused."""


class WrongType(InputError, TypeError):
    """An argument was refused for its type."""


class InputWarning(UserWarning):
    """Something was assumed or left out, which you should check."""


def warn(texts: Iterable[str], depth: int = 1) -> None:
    """`depth` counts our functions between here and the user's line."""
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=depth + 2)
