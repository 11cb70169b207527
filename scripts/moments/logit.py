"""Fit the leaders' logit."""

from pathlib import Path

from mfdiffusion.core.errors import say, warn
from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.moments.logit import fit_leader_logit, held_at_zero, write_logit
from mfdiffusion.pipeline.villages import read_raw_villages
from mfdiffusion.villages.description import describe_villages, outside_giants
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    origin: Origin,
    others: dict[str, int | None],
    census: Path | None,
    outcome: str,
    out: Path,
) -> None:
    unlisted = read_raw_villages(origin, others, read_parquet(census).columns if census else None)
    sample = read_villages(villages)
    if outcome == "adopted":
        say("\n".join([describe_villages(sample), *outside_giants(sample)]))
    logit = fit_leader_logit([*sample, *unlisted], outcome)
    for note in held_at_zero(logit.terms, logit.se):
        warn(note)
    write_logit(out, logit)


if __name__ == "__main__":
    run(main)
