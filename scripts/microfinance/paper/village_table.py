"""Measure every village's network, and join the census and the survey."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame, write_frame
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.studies.microfinance.paper.departures import DISPUTED_VILLAGE, authors_mean_age
from mfdiffusion.studies.microfinance.paper.village_table import (
    measure_villages,
    with_answers,
    with_demographics,
)
from mfdiffusion.studies.microfinance.raw.census import read_cross_section, read_survey
from mfdiffusion.studies.social_quilts.raw.quilt_village import (
    mean_age_of_heads,
    read_raw_quilt_village,
)
from mfdiffusion.studies.social_quilts.raw.quilts import required_files
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    census: Path,
    head_ages: list[Path],
    origin: Origin,
    out: Path,
    households_out: Path,
) -> None:
    inventory, everyone = Inventory(origin.folder), read_villages(villages)
    survey, authors = read_survey(inventory), read_cross_section(inventory)
    ages = {int(v.name): mean_age_of_heads(inventory, v.name) for v in everyone if head_ages}
    by_village, by_household = measure_villages(everyone, read_frame(census))
    by_village = with_demographics(by_village, survey, authors, ages)
    by_village["authors_age"], name = by_village["age"], str(DISPUTED_VILLAGE)
    if DISPUTED_VILLAGE in ages and all(map(inventory.has, required_files(name))):
        age = authors_mean_age(read_raw_quilt_village(inventory, name), survey)
        by_village.loc[by_village["village"] == DISPUTED_VILLAGE, "authors_age"] = age
    write_frame(out, by_village)
    write_frame(households_out, with_answers(by_household, survey))


if __name__ == "__main__":
    run(main)
