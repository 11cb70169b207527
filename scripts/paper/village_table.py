"""Measure every village's network, and join the census and the survey."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame, write_frame
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.raw.census import read_cross_section, read_survey
from mfdiffusion.data.raw.quilt_village import mean_age_of_heads, read_raw_quilt_village
from mfdiffusion.data.raw.quilts import required_files
from mfdiffusion.data.village import read_villages
from mfdiffusion.paper.departures import DISPUTED_VILLAGE, authors_mean_age
from mfdiffusion.paper.village_table import measure_villages, with_answers, with_demographics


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
