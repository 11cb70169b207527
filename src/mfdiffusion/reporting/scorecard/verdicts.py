"""Comparing each published number with its cell in one of our tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from mfdiffusion.reporting.scorecard.published import ONLY_READING, PRINTED, Cause, Published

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
    """A row of the scorecard. docs/results.md defines its columns."""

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
    provenance: str = PRINTED
    reading: str = ONLY_READING
    in_headline: bool = True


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
    """Compare a published number with ours and, if they differ, with our run of the authors' way.

    `caveat` says why this run is not a replication. It then replaces the known causes.
    """
    row = _find_row(tables.get(published.table, []), published.row)
    ours = _compare(published.text, row, published.column, published.kind)
    if published.kind == "not_public" and row.get(FULL_DATA) != "True":
        ours = Comparison(ours.value)

    theirs, their_table = Comparison(), ""
    if cell := published.reproduction:
        their_row = _find_row(tables.get(cell.table, []), cell.row)
        found = _compare(published.text, their_row, cell.column, cell.kind)
        if math.isfinite(found.value):
            theirs, their_table = found, cell.table

    cause, why, explained = "", "", False
    if ours.verdict == DIFFERS and caveat:
        cause = NOT_A_REPLICATION.name
    elif ours.verdict == DIFFERS:
        cause, why, explained = _explanation(published, ours, theirs)
    return Score(
        source=published.source,
        exhibit=published.exhibit,
        quantity=published.quantity,
        published=published.text,
        ours=ours.value,
        tolerance=ours.tolerance,
        verdict=ours.verdict,
        note=f"{caveat or why} {published.note}".strip(),
        table=published.table,
        reproduced=theirs.value,
        cause=cause,
        explained=explained,
        reproduced_tolerance=theirs.tolerance,
        reproduced_table=their_table,
        provenance=published.provenance,
        reading=published.reading,
        in_headline=published.in_headline,
    )


def _compare(text: str, row: Mapping[str, str], column: str, kind: str) -> Comparison:
    value, rounding = float(row.get(column) or "nan"), printed_rounding(text)
    noise = row.get(f"{column}_noise") if kind == "simulated" else None
    tolerance = max(rounding, float(noise or 0))
    gap = abs(value - float(text)) / FLOAT_SLACK
    if gap <= rounding:
        return Comparison(value, tolerance, MATCHES)
    return Comparison(value, tolerance, WITHIN_NOISE if gap <= tolerance else DIFFERS)


def _explanation(
    published: Published, ours: Comparison, theirs: Comparison
) -> tuple[str, str, bool]:
    """For a number that differs: the cause's name, the row's note, and whether it is explained."""
    if math.isnan(ours.value):
        return NOT_COMPUTED.name, NOT_COMPUTED.description, False
    if published.reproduction:
        cause = published.reproduction.cause
        explained = theirs.agrees and not cause.suspected
        if explained:
            status = "Reproduced."
        elif cause.suspected:
            status = "Not reproduced; the cause is only suspected."
        elif math.isfinite(theirs.value):
            status = "Not reproduced."
        else:
            status = "The cause is not shown."
        return cause.name, f"{status} {published.cause}".strip(), explained
    if published.cause:
        return UNKNOWN.name, published.cause, False
    if abs(ours.value - float(published.text)) <= 3 * printed_rounding(published.text):
        return UNKNOWN.name, "One off in the last printed digit; cause unknown.", False
    return UNKNOWN.name, "Cause unknown.", False


def _find_row(rows: Rows, key: str) -> Mapping[str, str]:
    """The row whose leading cells are the parts of the key."""
    parts = key.split(" | ")
    return next((row for row in rows if list(row.values())[: len(parts)] == parts), {})
