"""A study's `algorithms` and other keywords, as the keys of a study file."""

import ast
import functools
import hashlib
import inspect
import json
import textwrap
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from ._arguments import is_list, wrong_type
from ._errors import InputError

# The name under which a study knows every function. Its setting `code` says which one it is.
FUNCTION = "python-function"
OUR_KEYS = ("name", "label", "code", "command")
DIGEST_DIGITS = 12


def _toml(given: Any) -> str:
    if isinstance(given, str):
        return json.dumps(given, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(given, bool | np.bool_):
        return "true" if given else "false"
    if isinstance(given, Real):
        return str(int(given)) if isinstance(given, Integral) else repr(float(given))
    if isinstance(given, Mapping):
        return "{ " + ", ".join(f"{_toml(str(key))} = {_toml(value)}" for key, value in given.items()) + " }"
    if is_list(given):
        return f"[{', '.join(map(_toml, given))}]"
    raise wrong_type("a setting", given, "a number, a str, or a list or a dict of those")


def file_keys(keys: Mapping[str, Any]) -> str:
    """As TOML, without those that are None."""
    return "".join(f"{key} = {_toml(value)}\n" for key, value in keys.items() if value is not None)


def plain_values(values: Mapping[str, Any]) -> list[str]:
    """Of those that read the same in every process."""
    return [f"{key}={value!r}" for key, value in sorted(values.items()) if isinstance(value, Real | str)]


def _code(function: Any) -> str:
    """A text that changes with its source and its plain bound arguments, and not with its comments."""
    if isinstance(function, functools.partial):
        return " ".join(
            [
                _code(function.func),
                *plain_values(
                    {**dict(zip(map(str, range(len(function.args))), function.args, strict=True)), **function.keywords}
                ),
            ]
        )
    if hasattr(function, "_definition"):
        return str(function._definition)
    try:
        return ast.unparse(
            ast.parse(textwrap.dedent(inspect.getsource(function if inspect.isroutine(function) else type(function))))
        )
    except (OSError, TypeError, SyntaxError):
        return _name(function)


def _name(function: Any) -> str:
    if isinstance(function, functools.partial):
        return _name(function.func)
    return str(getattr(function, "__name__", type(function).__name__))


def setting(text: str) -> Any:
    """A setting that the study keeps as text, as the number or the truth value that it spells."""
    try:
        value = json.loads(text)
    except ValueError:
        return text
    return value if isinstance(value, Real) else text


class Entries:
    """`listed` is for the study file, and `functions` has each function under its `code`."""

    def __init__(self, algorithms: Any) -> None:
        self.functions: dict[str, Callable[..., object]] = {}
        is_many = is_list(algorithms) and not isinstance(algorithms, Mapping)
        given = algorithms.split(",") if isinstance(algorithms, str) else algorithms if is_many else [algorithms]
        self.listed = None if algorithms is None else [self._entry(entry) for entry in given]

    def _entry(self, given: Any) -> str | dict[str, Any]:
        if isinstance(given, str):
            return given
        if not callable(given) and not isinstance(given, Mapping):
            raise wrong_type(
                "an algorithm", given, "a name, a function of a run, or a dict such as {'name': 'nsga2', 'population': 50}"
            )
        entry = dict(given) if isinstance(given, Mapping) else {"function": given}
        if "function" not in entry:
            return entry
        function = entry.pop("function")
        if not callable(function):
            raise wrong_type("function", function, "a function of a run")
        label = entry.pop("label", _name(function))
        if label == "<lambda>":
            raise InputError("a lambda has no name for the report", "give {'label': 'mine', 'function': ...}")
        if taken := [key for key in entry if key in OUR_KEYS]:
            raise InputError(f"`{label}` cannot have a setting `{taken[0]}`", "give it another name; label names the algorithm")
        try:
            inspect.signature(function).bind(None, **entry)
        except TypeError as error:
            raise InputError(
                f"`{label}` cannot be called: {error}", "let it take the run, and then its settings by name"
            ) from None
        code = f"{_name(function)}#{hashlib.sha256(_code(function).encode()).hexdigest()[:DIGEST_DIGITS]}"
        if self.functions.setdefault(code, function) is not function:
            code = f"{code}#{label}"
            self.functions[code] = function
        return {"name": FUNCTION, "label": label, "code": code, **entry}

    def restored(self, entry: dict[str, Any]) -> dict[str, Any]:
        """An entry of the study file, as the user would give it."""
        if entry.get("name") != FUNCTION or entry["code"] not in self.functions:
            return entry
        settings = {key: value for key, value in entry.items() if key not in OUR_KEYS}
        return {"function": self.functions[entry["code"]], "label": entry["label"], **settings}
