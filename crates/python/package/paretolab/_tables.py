"""Tables to and from pandas, and into a notebook."""

import base64
import csv
import html
import io
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

Rows = tuple[list[str], list[list[float | str]]]
SHOWN_ROWS = 12
SHOWN_CHARACTERS = 60
# Their values are whole, whatever the user's units.
COUNTS = ("run", "operation", "rank")
DATES = ("start_at", "end_at", "due_at")


def is_frame(given: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.DataFrame)


def frame(table: Rows) -> Any:
    """A DataFrame, or without pandas a NumPy record array."""
    headings, rows = table
    columns = {heading: _column(heading, [row[index] for row in rows]) for index, heading in enumerate(headings)}
    try:
        import pandas
    except ImportError:
        return np.rec.fromarrays(list(columns.values()), dtype=[(heading, column.dtype) for heading, column in columns.items()])
    return pandas.DataFrame(columns)


def _column(heading: str, cells: list[float | str]) -> Any:
    if heading in DATES:
        return np.array(cells, dtype="datetime64[s]")
    if all(isinstance(cell, str) for cell in cells) or any(isinstance(cell, str) and cell for cell in cells):
        return np.array([_shown(cell) for cell in cells], dtype=object)
    numbers = np.array([np.nan if cell == "" else cell for cell in cells], dtype=float)
    return numbers.astype(np.int64) if heading in COUNTS and (numbers % 1 == 0).all() else numbers


def csv_of_rows(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def with_index_as_columns(table: Any, unnamed: str | None) -> Any:
    """Named levels become columns. So does an index of texts, under the heading `unnamed`; a row counter is dropped."""
    named = [name for name in table.index.names if name is not None and name not in table.columns]
    if named:
        return table.reset_index(named)
    is_labelled = table.index.names == [None] and table.index.inferred_type == "string"
    return table.rename_axis(unnamed).reset_index() if unnamed and is_labelled and unnamed not in table.columns else table


def _shown(cell: float | str) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def html_table(table: Rows) -> str:
    def line(tag: str, cells: Sequence[float | str]) -> str:
        texts = (cell if isinstance(cell, str) else f"{cell:.8g}" for cell in cells)
        short = (text if len(text) <= SHOWN_CHARACTERS else text[:SHOWN_CHARACTERS] + "…" for text in texts)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in short) + "</tr>"

    headings, rows = table
    more = f"<p>and {len(rows) - SHOWN_ROWS} more</p>" if len(rows) > SHOWN_ROWS else ""
    return f"<table>{line('th', headings)}{''.join(line('td', row) for row in rows[:SHOWN_ROWS])}</table>{more}"


def html_picture(svg: bytes, description: str) -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img width="640" alt="{html.escape(description)}" src="{source}">'
