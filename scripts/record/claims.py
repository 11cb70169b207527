"""Judge the papers' claims on the run's tables."""

from pathlib import Path

from mfdiffusion.article.claims.judging import judge
from mfdiffusion.article.claims.rules import MEANINGS
from mfdiffusion.article.results import Results
from mfdiffusion.core.job import run
from mfdiffusion.core.records import Record
from mfdiffusion.exhibits.claims import claims_table
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.tables import write_tables


def main(
    record: Record, scorecard: Path, caveats: dict[str, str], destination: Destination
) -> None:
    results = Results(scorecard.parent, frozenset(record["inputs"]))
    write_tables(destination, claims_table(judge(results, caveats), MEANINGS))


if __name__ == "__main__":
    run(main)
