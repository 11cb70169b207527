"""The scorecard for readers: a count of verdicts, then every row."""

from collections import Counter
from collections.abc import Mapping, Sequence

from mfdiffusion.exhibits.markup import Printed
from mfdiffusion.scorecard.verdicts import VERDICTS

COLUMNS = ("exhibit", "quantity", "published", "ours", "tolerance", "verdict", "note")
RULES = (
    "matches: within the printed rounding. within noise: a simulated quantity, within one grid "
    "step or three standard deviations of simulation error."
)


def scorecard_sections(rows: Sequence[Mapping[str, str]], notes: Sequence[str]) -> list[Printed]:
    sources = list(dict.fromkeys(row["source"] for row in rows))
    counts = Counter((row["source"], row["verdict"]) for row in rows)
    summary = [[source, *(str(counts[source, v]) for v in VERDICTS)] for source in sources]
    return [
        Printed("Scorecard", ["source", *VERDICTS], summary, [*notes, RULES]),
        *(
            Printed(source, COLUMNS, [_cells(row) for row in rows if row["source"] == source])
            for source in sources
        ),
    ]


def front_page(summary: Printed, introduction: str) -> str:
    """The report's first page, as reStructuredText."""
    rows = [
        f"   * - {first}" + "".join(f"\n     - {cell}" for cell in rest)
        for first, *rest in (summary.header, *summary.rows)
    ]
    table = "\n".join([".. list-table::", "   :header-rows: 1", "", *rows])
    return "\n\n".join([f".. rubric:: {summary.title}", table, *summary.notes, introduction])


def _cells(row: Mapping[str, str]) -> list[str]:
    rounded = {name: f"{float(row[name]):.5g}" for name in ("ours", "tolerance") if row[name]}
    return [rounded.get(name, row[name]) for name in COLUMNS]
