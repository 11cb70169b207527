"""Synthetic villages in the layout of `datav4.0`."""

import json
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Bools, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.prepared import count_periods
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.common import design
from mfdiffusion.studies.common.archive import delimited, stata
from mfdiffusion.studies.common.karnataka import MONTHS
from mfdiffusion.studies.microfinance.raw.census import CENSUS_COLUMNS
from mfdiffusion.studies.microfinance.raw.karnataka import LAYERS, LAYOUT
from mfdiffusion.studies.microfinance.synthetic.villages import (
    COEFFICIENTS,
    make_village,
    with_take_up,
)
from mfdiffusion.villages.graph import in_giant
from mfdiffusion.villages.village import Village

OPTIONS = SimulationOptions(draws=1)


def synthetic_villages(truth: Mapping[str, float], seed: int) -> list[Village]:
    """The villages of `design`. Those that the lender entered have take-up drawn at `truth`."""
    villages = []
    for name in (*design.SAMPLE, *design.WITHOUT_LENDER):
        size = int(generator(seed, "synthetic size", name).integers(*design.HOUSEHOLDS))
        village = make_village(name, size, MONTHS.get(name), seed)
        if village.months is not None:
            village = with_take_up(village, truth, COEFFICIENTS, OPTIONS, seed)
        villages.append(village)
    return villages


def raw_files(
    villages: Sequence[Village], truth: Mapping[str, float], seed: int
) -> dict[str, bytes]:
    """Every file of the data set, by its path in the archive."""
    rng = generator(seed, "synthetic survey")
    sample = [village for village in villages if village.months is not None]
    census = pd.concat([_census(village, rng) for village in villages], ignore_index=True)
    survey = _survey(census, rng)
    means = survey.groupby("village").mean().loc[[int(village.name) for village in sample]]
    cross_section = pd.DataFrame({"savings": means["savings"], "fracGM_survey": means["caste"]})
    raw_names = {ours: raw for raw, ours in CENSUS_COLUMNS.items()}
    marker = {**truth, "coefficients": COEFFICIENTS.tolist(), "seed": seed}
    files = {
        design.MARKER: json.dumps(marker).encode(),
        LAYOUT["census"]: stata(census.rename(columns=raw_names)),
        LAYOUT["survey"]: stata(survey),
        LAYOUT["cross_section"]: stata(cross_section.reset_index()),
        LAYOUT["panel"]: stata(pd.concat(map(_panel, sample))),
    }
    for village in villages:
        files |= village_files(village)
    for village in sample:
        asked = census["surveyed"][census["village"] == int(village.name)].to_numpy() == 1
        files |= _layer_files(village, asked, generator(seed, "synthetic layers", village.name))
    return files


def village_files(village: Village) -> dict[str, bytes]:
    """One village's files, by their paths in the archive."""
    parts = {
        "matrix": _matrix(village.size, village.links.pairs),
        "key": delimited(zip(village.households)),
    }
    if village.adoption_period is not None:
        parts |= {
            "take_up": delimited(zip(village.outcome().astype(int))),
            "leaders": delimited(enumerate(village.leader.astype(int), 1), "\t"),
            "covariates": delimited(zip(*village.covariates.values(), strict=True), "\t"),
            "giant": delimited(zip(in_giant(village).astype(int))),
            "adoption_period": delimited(zip(village.adoption_period)),
        }
    return {LAYOUT[part].format(village.name): content for part, content in parts.items()}


def _layer_files(village: Village, asked: Bools, rng: np.random.Generator) -> dict[str, bytes]:
    """The layers have only the links that a survey of those `asked` would find.

    One end names each link. News spread on all links alike, so the target network should find the
    true rates when it adds all the unseen links, and no layer that matters more than another.
    """
    pairs = village.links.pairs
    seen = pairs[asked[pairs[np.arange(len(pairs)), rng.integers(2, size=len(pairs))]]]
    in_layer = rng.random((len(seen), len(LAYERS))) < rng.beta(1, 3, (len(seen), 1))
    in_layer[np.arange(len(seen)), rng.integers(len(LAYERS), size=len(seen))] = True
    return {
        LAYOUT[layer].format(village.name): _matrix(village.size, seen[members])
        for layer, members in zip(LAYERS, in_layer.T, strict=True)
    }


def _matrix(size: int, pairs: Ints) -> bytes:
    """Built as bytes, since there are hundreds. Each cell is a digit and then a separator."""
    text = np.empty((size, size, 2), np.uint8)
    text[:, :, 0], text[:, :, 1], text[:, -1, 1] = b"0,\n"
    text[pairs[:, 0], pairs[:, 1], 0] = text[pairs[:, 1], pairs[:, 0], 0] = ord("1")
    return text.tobytes()


def _census(village: Village, rng: np.random.Generator) -> pd.DataFrame:
    amenities = ("rooms", "beds", "electricity", "latrine")
    return pd.DataFrame(
        {
            "village": int(village.name),
            "row": np.arange(1, village.size + 1),
            "hhid": 1000 * int(village.name) + village.households,
            "leader": village.leader,
            "surveyed": rng.random(village.size) < 0.46,
            "tile_roof": village.outcome("tile_roof"),
            **{name: village.covariates[name] for name in amenities},
            "tenure": rng.choice([1, 3, 5], village.size, p=[0.9, 0.05, 0.05]),
        }
    ).astype("int32")


def _survey(census: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """A head and a spouse in each surveyed household, in the survey's codes."""
    people = census.loc[census.index[census["surveyed"] == 1].repeat(2), ["village", "hhid"]]
    count = len(people)
    return people.assign(
        resp_status=np.arange(count) % 2 + 1,
        age=rng.integers(18, 70, count),
        educ=np.where(rng.random(count) < 0.4, 16, rng.integers(1, 15, count)),
        caste=rng.choice([1, 2, 3, 4], count, p=[0.25, 0.05, 0.55, 0.15]),
        savings=1 + (rng.random(count) < 0.6),
        shgparticipate=1 + (rng.random(count) < 0.8),
    ).astype("int32")


def _panel(village: Village) -> pd.DataFrame:
    """The share of the village that has taken up by each period."""
    assert village.adoption_period is not None
    periods = range(count_periods(village, OPTIONS) + 1)
    share = [(village.outcome() & (village.adoption_period <= t)).mean() for t in periods]
    return pd.DataFrame({"village": int(village.name), "t": periods, "dynamicMF_empirical": share})
