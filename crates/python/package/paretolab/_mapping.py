"""A workbook's mapping, in the forms that the compiled part takes."""

import json
from collections.abc import Mapping
from numbers import Integral, Real
from os import PathLike
from typing import Any, TypeAlias

from ._arguments import Path, is_list, wrong_type

Given: TypeAlias = Path | Mapping[str, Any] | None


def _toml(value: Any) -> str:
    if isinstance(value, str | bool):
        # JSON's escapes are TOML's too, but JSON leaves the delete character as it is.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Real):
        return str(int(value) if isinstance(value, Integral) else float(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_entries(value)) + " }"
    if is_list(value):
        return "[" + ", ".join(map(_toml, value)) + "]"
    raise wrong_type("a value in the mapping", value, "texts, numbers, lists and dicts")


def _entries(table: Mapping[Any, Any]) -> list[str]:
    return [f"{_toml(str(key))} = {_toml(value)}" for key, value in table.items()]


def _document(mapping: Mapping[str, Any]) -> str:
    """A section for each table, since a plan's folder keeps this text for people to read."""
    top = {"version": 1, **mapping}
    tables = top.pop("tables", None)
    if not isinstance(tables, Mapping) or not all(isinstance(table, Mapping) for table in tables.values()):
        raise wrong_type("the mapping's tables", tables, "a dict such as {'tables': {'Orders': {'kind': 'orders'}}}")
    lines = _entries(top)
    for name, table in tables.items():
        lines += ["", f"[tables.{_toml(str(name))}]", *_entries(table)]
    return "\n".join(lines) + "\n"


def keys(given: Given) -> dict[str, object]:
    """A str is TOML if it has a line break, which every mapping has, and otherwise a path."""
    if isinstance(given, Mapping):
        given = _document(given)
    if given is not None and not isinstance(given, str | PathLike):
        raise wrong_type("mapping", given, "a path, TOML text or a dict")
    is_text = isinstance(given, str) and "\n" in given
    return {"mapping_text": given if is_text else None, "mapping_file": None if is_text else given}
