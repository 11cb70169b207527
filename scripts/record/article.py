"""Write the article, from the result tables and the records of their jobs."""

from pathlib import Path
from typing import Any

from mfdiffusion.core.job import run
from mfdiffusion.core.records import Record
from mfdiffusion.importing.origin import Origin
from mfdiffusion.pipeline.article import write_run_article


def main(
    record: Record, origin: Origin, caveats: dict[str, str], config: dict[str, Any], out: Path
) -> None:
    write_run_article(out.parent, record["inputs"], origin.kind, caveats, config)


if __name__ == "__main__":
    run(main)
