"""Compare a target's tables with the published numbers."""

from dataclasses import asdict
from pathlib import Path

from mfdiffusion.core.files import read_csv, write_csv
from mfdiffusion.core.job import run
from mfdiffusion.reporting.scorecard.published import read_published
from mfdiffusion.reporting.scorecard.verdicts import score


def main(tables: list[Path], published: list[Path], caveat: str | None, out: Path) -> None:
    ours = {path.stem: read_csv(path) for path in tables}
    write_csv(
        out, (asdict(score(value, ours, caveat or "")) for value in read_published(published))
    )


if __name__ == "__main__":
    run(main)
