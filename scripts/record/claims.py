"""Judge the papers' claims on the run's tables."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.records import Record
from mfdiffusion.reporting.claims.judging import judge
from mfdiffusion.reporting.claims.rules import MEANINGS
from mfdiffusion.reporting.claims.table import claims_table
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.results import Results
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.registry import CLAIMS


def main(
    record: Record, scorecard: Path, caveats: dict[str, str], destination: Destination
) -> None:
    results = Results(scorecard.parent, frozenset(record["inputs"]))
    write_tables(destination, claims_table(judge(CLAIMS, results, caveats), MEANINGS))


if __name__ == "__main__":
    run(main)
