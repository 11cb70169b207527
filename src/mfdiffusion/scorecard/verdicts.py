"""Comparing each published number with its cell in one of our tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from mfdiffusion.scorecard.published import Published

VERDICTS = MATCHES, WITHIN_NOISE, DIFFERS, NOT_PUBLIC = (
    "matches", "within noise", "differs", "data not public",
)  # fmt: skip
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


def printed_rounding(text: str) -> float:
    """Half a unit of the last printed digit."""
    return float(Decimal(5).scaleb(int(Decimal(text).as_tuple().exponent) - 1))


def score(published: Published, tables: Mapping[str, Rows], caveat: str = "") -> Score:
    """`caveat` says why this run is not a replication. It then replaces the known causes."""
    row = _find_row(tables.get(published.table, []), published.row)
    ours = float(row.get(published.column) or "nan")
    tolerance, cause = math.nan, ""
    if not published.text or (published.kind == "not_public" and row.get(FULL_DATA) != "True"):
        verdict = NOT_PUBLIC
    else:
        rounding = printed_rounding(published.text)
        noise = row.get(f"{published.column}_noise") if published.kind == "simulated" else None
        tolerance = max(rounding, float(noise or 0))
        gap = abs(ours - float(published.text)) / FLOAT_SLACK
        verdict = MATCHES if gap <= rounding else WITHIN_NOISE if gap <= tolerance else DIFFERS
        if verdict == DIFFERS:
            cause = _cause(published, gap, rounding)
    return Score(
        published.source,
        published.exhibit,
        published.quantity,
        published.text,
        ours,
        tolerance,
        verdict,
        " ".join(filter(None, [caveat or cause, published.note])),
        published.table,
    )


def _cause(published: Published, gap: float, rounding: float) -> str:
    if math.isnan(gap):
        return "This run's data or settings do not give this quantity."
    if published.cause:
        return published.cause
    if gap <= 3 * rounding:
        return "One off in the last printed digit; cause unknown."
    return "Cause unknown."


def _find_row(rows: Rows, key: str) -> Mapping[str, str]:
    """The row whose leading cells are the parts of the key."""
    parts = key.split(" | ")
    return next((row for row in rows if list(row.values())[: len(parts)] == parts), {})
