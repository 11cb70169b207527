"""Writing a table in every format."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mfdiffusion.core.files import write_csv, write_text
from mfdiffusion.reporting.destination import SYNTHETIC_NOTICE, Destination
from mfdiffusion.reporting.markup import Printed, latex, markdown, web_page


@dataclass(frozen=True, eq=False)
class Table:
    """`data` goes to the CSV file whole. `shown`, if given, is its layout for readers."""

    name: str
    title: str
    data: pd.DataFrame
    notes: Sequence[str] = ()
    digits: int = 3
    column_digits: Mapping[str, int] = field(default_factory=dict)
    shown: pd.DataFrame | None = None


def write_tables(destination: Destination, *tables: Table) -> None:
    """Write each table as CSV, Markdown, LaTeX and HTML."""
    for table in tables:
        stem = destination.folder / "tables" / table.name
        marked = table.data.assign(**destination.marks)
        write_csv(stem.with_suffix(".csv"), marked.to_dict("records"), marked.columns)
        text = printed(table, destination)
        write_text(stem.with_suffix(".md"), markdown(text))
        write_text(stem.with_suffix(".tex"), latex(text, table.name))
        write_text(stem.with_suffix(".html"), web_page(text))


def printed(table: Table, destination: Destination) -> Printed:
    """The table as its readers see it, with the notices on its data."""
    frame = table.data if table.shown is None else table.shown
    columns = [
        [number(value, table.column_digits.get(name, table.digits)) for value in frame[name]]
        for name in frame
    ]
    notices = [destination.notice, SYNTHETIC_NOTICE + "." if destination.synthetic else ""]
    return Printed(
        table.title + (" (synthetic data)" if destination.synthetic else ""),
        [_heading(str(name)) for name in frame],
        list(zip(*columns, strict=True)),
        [note for note in (*table.notes, *notices) if note],
    )


def number(value: Any, digits: int = 3) -> str:
    """A value as text. It has fixed decimals, or two significant digits if those would be all 0."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if digits > 2 and 1e-9 < abs(value) < 10**-digits:
        digits = 1 - math.floor(math.log10(abs(value)))
    return f"{value:z.{digits}f}"


def with_error(estimate: float, error: float, digits: int = 3) -> str:
    """An estimate, with its error in brackets if it has one."""
    if math.isnan(error):
        return number(estimate, digits)
    return f"{number(estimate, digits)} ({number(error, digits)})"


def _heading(name: str) -> str:
    """A column's name with spaces for its underscores, but for those of q_n and q_p."""
    return re.sub(r"(q_[np])|_", lambda found: found[1] or " ", name)
