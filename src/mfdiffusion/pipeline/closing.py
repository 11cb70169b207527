"""The last lines of a run."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from mfdiffusion.reporting.results import Results, Row, known

METHODS = {"main": "By the moments", "likelihood": "By the likelihood"}


def closing_summary(folder: Path, built: Iterable[str]) -> Iterator[str]:
    """The main estimates by each method that was run, and then where to read on."""
    results = Results(folder, frozenset(name for name in built if (folder / name).exists()))
    for analysis, method in METHODS.items():
        if rows := results.rows(f"estimates/{analysis}.csv"):
            yield _line(method, rows)
    with_tastes = results.rows("estimates/similarity.csv")
    if rows := [row for row in with_tastes if row["parameter"] in ("unheard", "similarity")]:
        yield _line("If neighbours share a taste", rows)
    if "article.html" in results.files:
        yield f"Read {folder / 'article.html'}"
    else:
        yield f"The results are in {folder}"


def _line(opening: str, rows: list[Row]) -> str:
    made_up = ", on synthetic data" if rows[0].get("data") == "synthetic" else ""
    return f"{opening}{made_up}: {'; '.join(map(_estimate, rows))}."


def _estimate(row: Row) -> str:
    """With its error and, if it is not identified, the widest interval that we have."""
    text = f"{row['parameter']} = {row['estimate']:.3f}"
    if known(row["se"]):
        text += f" ({row['se']:.3f})"
    if row.get("identified") is False:
        text += ", not identified"
        low, high = (row.get(f"{end}_with_logit", row[end]) for end in ("ci_low", "ci_high"))
        if known(low):
            text += f" ({low:.2f} to {high:.2f})"
    return text
