"""Comparing each published number with its cell in one of our tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from mfdiffusion.scorecard.published import Cause, Published

VERDICTS = MATCHES, WITHIN_NOISE, DIFFERS, NOT_PUBLIC = (
    "matches", "within noise", "differs", "data not public",
)  # fmt: skip
GENERAL_CAUSES = UNKNOWN, NOT_COMPUTED, NOT_A_REPLICATION = (
    Cause("unknown", "We have found no procedure that gives the published number."),
    Cause("not_computed", "This run's data or settings do not give this quantity."),
    Cause("not_a_replication", "This run does not use the published sample."),
)
# A table's column that says the user has the data that is not public.
FULL_DATA = "full_data"
FLOAT_SLACK = 1 + 1e-9
Rows = Sequence[Mapping[str, str]]


@dataclass(frozen=True)
class Score:
    source: str
    exhibit: str
    quantity: str
    published: str
    ours: float
    tolerance: float
    verdict: str
    note: str
    table: str
    reproduced: float = math.nan
    cause: str = ""
    explained: bool = False
    reproduced_tolerance: float = math.nan
    reproduced_table: str = ""


@dataclass(frozen=True)
class Comparison:
    value: float = math.nan
    tolerance: float = math.nan
    verdict: str = NOT_PUBLIC

    @property
    def agrees(self) -> bool:
        return self.verdict in (MATCHES, WITHIN_NOISE)


def printed_rounding(text: str) -> float:
    """Half a unit of the last printed digit."""
    return float(Decimal(5).scaleb(int(Decimal(text).as_tuple().exponent) - 1))


def score(published: Published, tables: Mapping[str, Rows], caveat: str = "") -> Score:
    """`caveat` says why this run is not a replication. It then replaces the known causes."""
    row = _find_row(tables.get(published.table, []), published.row)
    ours = _compare(published.text, row, published.column, published.kind)
    if published.kind == "not_public" and row.get(FULL_DATA) != "True":
        ours = Comparison(ours.value)
    theirs = Comparison()
    if cell := published.reproduction:
        their_row = _find_row(tables.get(cell.table, []), cell.row)
        theirs = _compare(published.text, their_row, cell.column, cell.kind)
    cause, why = "", ""
    if ours.verdict == DIFFERS:
        cause, why = (NOT_A_REPLICATION.name, "") if caveat else _cause(published, ours, theirs)
    named = cell is not None and cause == cell.cause
    return Score(
        published.source,
        published.exhibit,
        published.quantity,
        published.text,
        ours.value,
        ours.tolerance,
        ours.verdict,
        " ".join(filter(None, [caveat or why, published.note])),
        published.table,
        theirs.value,
        cause,
        named and theirs.agrees,
        theirs.tolerance if math.isfinite(theirs.value) else math.nan,
        cell.table if cell and math.isfinite(theirs.value) else "",
    )


def _compare(text: str, row: Mapping[str, str], column: str, kind: str) -> Comparison:
    value = float(row.get(column) or "nan")
    if not text:
        return Comparison(value)
    rounding = printed_rounding(text)
    noise = row.get(f"{column}_noise") if kind == "simulated" else None
    tolerance = max(rounding, float(noise or 0))
    gap = abs(value - float(text)) / FLOAT_SLACK
    verdict = MATCHES if gap <= rounding else WITHIN_NOISE if gap <= tolerance else DIFFERS
    return Comparison(value, tolerance, verdict)


def _cause(published: Published, ours: Comparison, theirs: Comparison) -> tuple[str, str]:
    """The cause's name, and the row's note."""
    if math.isnan(ours.value):
        return NOT_COMPUTED.name, NOT_COMPUTED.description
    if published.reproduction:
        name = published.reproduction.cause
        shown = f"Reproduced under {name}." if theirs.agrees else f"Not reproduced under {name}."
        return name, f"{shown} {published.cause}".strip()
    if published.cause:
        return UNKNOWN.name, published.cause
    if abs(ours.value - float(published.text)) <= 3 * printed_rounding(published.text):
        return UNKNOWN.name, "One off in the last printed digit; cause unknown."
    return UNKNOWN.name, "Cause unknown."


def _find_row(rows: Rows, key: str) -> Mapping[str, str]:
    """The row whose leading cells are the parts of the key."""
    parts = key.split(" | ")
    return next((row for row in rows if list(row.values())[: len(parts)] == parts), {})
