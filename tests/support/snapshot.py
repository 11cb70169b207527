"""The committed snapshot's tables, as the article reads them."""

from support.workflow import ROOT

from mfdiffusion.reporting.results import Results

REFERENCE = ROOT / "results" / "reference"


def snapshot_results():
    """A fresh copy, whose rows a test may change."""
    files = frozenset(file.relative_to(REFERENCE).as_posix() for file in REFERENCE.rglob("*.csv"))
    return Results(REFERENCE, files)
