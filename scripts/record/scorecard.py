"""Join the targets' scores into one scorecard."""

from pathlib import Path

from mfdiffusion.core.files import read_csv, write_csv, write_text
from mfdiffusion.core.job import run
from mfdiffusion.reporting.destination import SYNTHETIC_NOTICE, Destination
from mfdiffusion.reporting.markup import markdown, web_page
from mfdiffusion.reporting.scorecard.published import read_causes
from mfdiffusion.reporting.scorecard.tables import causes_table, front_page, scorecard_sections
from mfdiffusion.reporting.tables import printed, write_tables


def main(
    parts: list[Path], published: list[Path], introduction: Path, destination: Destination
) -> None:
    rows = [row for part in parts for row in read_csv(part)]
    table = causes_table(rows, read_causes(published))
    causes = printed(table, destination)
    sections = scorecard_sections(rows, [f"{SYNTHETIC_NOTICE}."] if destination.synthetic else [])
    write_tables(destination, table)
    write_csv(destination.folder / "scorecard.csv", rows)
    write_text(destination.folder / "scorecard.md", "\n".join(map(markdown, [causes, *sections])))
    write_text(destination.folder / "scorecard.html", web_page(causes, *sections))
    page = front_page(causes, front_page(sections[0], introduction.read_text()))
    write_text(destination.folder / "scorecard.rst", page)


if __name__ == "__main__":
    run(main)
