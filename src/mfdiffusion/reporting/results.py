"""A folder's result tables, as the article's prose looks things up in them."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mfdiffusion.core.files import read_guarded_csv
from mfdiffusion.core.guards import unguarded

Row = dict[str, Any]
# Columns that stay text, although their cells may look like numbers or be empty.
TEXT_COLUMNS = (
    "village", "household", "household_over_draws", "column", "published", "headline_verdict",
    "readings", "unseen",
)  # fmt: skip


class MissingResultError(LookupError):
    """The run has no such row, as when its config gives an analysis another model."""


@dataclass(frozen=True)
class Results:
    """Only `files` count: others in the folder may be of earlier runs."""

    folder: Path
    files: frozenset[str]
    _read: dict[str, list[Row]] = field(default_factory=dict)

    def rows(self, table: str, /, **keys: Any) -> list[Row]:
        """Of a table, by its name, or of any CSV file, by its path. Empty if it was not built."""
        name = table if table.endswith(".csv") else f"tables/{table}.csv"
        if name not in self._read:
            rows = read_guarded_csv(self.folder / name) if name in self.files else []
            self._read[name] = [
                {unguarded(key): _typed(key, cell) for key, cell in row.items()} for row in rows
            ]
        return [row for row in self._read[name] if all(row.get(k) == v for k, v in keys.items())]

    def row(self, table: str, /, **keys: Any) -> Row:
        """The first row with these cells. Empty if there is none."""
        return next(iter(self.rows(table, **keys)), {})

    def require(self, table: str, /, **keys: Any) -> Row:
        """The first row with these cells, which must exist."""
        row = self.row(table, **keys)
        if not row:
            raise MissingResultError(f"{table}: no row with {keys}")
        return row

    def published(self, table: str, quantity: str) -> Row:
        """The scorecard's row."""
        return self.row("scorecard.csv", table=table, quantity=quantity)

    def published_number(self, table: str, quantity: str) -> float:
        return float(self.require("scorecard.csv", table=table, quantity=quantity)["published"])


def known(value: Any) -> bool:
    """Whether a cell holds a number, and is not blank."""
    return isinstance(value, int | float) and not math.isnan(value)


def figure(value: Any, digits: int = 3) -> str:
    """To so many significant digits, with a true minus sign."""
    if not known(value):
        return "n/a"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:z,.{min(decimals, 8)}f}"
    return with_minus(text.rstrip("0").rstrip(".") if "." in text else text)


def with_minus(number: str) -> str:
    return number.replace("-", "\u2212")


def percent(value: Any, decimals: int = 0) -> str:
    return f"{value:z.{decimals}%}" if known(value) else "n/a"


def _typed(key: str, cell: str) -> Any:
    """A cell as a number or a truth value, if it is one. A blank one is NaN."""
    text = unguarded(cell)
    if text != cell or key in TEXT_COLUMNS:
        return text
    if cell in ("True", "False"):
        return cell == "True"
    try:
        return float(cell or "nan")
    except ValueError:
        return cell
