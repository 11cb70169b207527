"""Join the targets' scores into one scorecard."""

from pathlib import Path

from mfdiffusion.core.files import read_csv, write_csv, write_text
from mfdiffusion.core.job import run
from mfdiffusion.exhibits.destination import SYNTHETIC_NOTICE, Destination
from mfdiffusion.exhibits.markup import markdown, web_page
from mfdiffusion.exhibits.scorecard import front_page, scorecard_sections


def main(parts: list[Path], introduction: Path, destination: Destination) -> None:
    rows = [row for part in parts for row in read_csv(part)]
    sections = scorecard_sections(rows, [f"{SYNTHETIC_NOTICE}."] if destination.synthetic else [])
    write_csv(destination.folder / "scorecard.csv", rows)
    write_text(destination.folder / "scorecard.md", "\n".join(map(markdown, sections)))
    write_text(destination.folder / "scorecard.html", web_page(*sections))
    write_text(
        destination.folder / "scorecard.rst", front_page(sections[0], introduction.read_text())
    )


if __name__ == "__main__":
    run(main)
