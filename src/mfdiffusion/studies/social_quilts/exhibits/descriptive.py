"""The state of the raw files, nominations by question, and degree distributions."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.core.frames import stack
from mfdiffusion.reporting.figures import BLUE, SKY
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.social_quilts.networks import HEADLINE, Networks
from mfdiffusion.studies.social_quilts.raw.quilt_village import QuiltVillage


def quality_table(villages: Sequence[QuiltVillage]) -> Table:
    frames = {int(village.name): pd.DataFrame(village.quality) for village in villages}
    data = stack(frames, "village")
    groups = data.groupby(["file", "reason", "action"])
    shown = groups.agg(count=("count", "sum"), villages=("village", "nunique")).reset_index()
    note = "The CSV file has the counts by village. Kept codes count as missing in the analyses."
    return Table("quilts_data_quality", "Dropped and odd records", data, [note], shown=shown)


def nominations_table(villages: Sequence[QuiltVillage]) -> Table:
    said = pd.concat(
        pd.DataFrame(v.nominations).assign(
            surveyed=np.isin(v.nominations["target"], v.survey["person"])
        )
        for v in villages
    ).groupby("question")
    people = sum(len(village.survey["person"]) for village in villages)
    data = pd.DataFrame(
        {
            "names": said.size() / people,
            "names_of_surveyed": said["surveyed"].sum() / people,
            "share_naming_nobody": 1 - said["source"].nunique() / people,
        }
    )
    note = f"Means over {people:,} surveyed people in {len(villages)} villages."
    return Table("quilts_nominations", "Nominations by question", data.reset_index(), [note])


def nominations_figure(table: Table) -> Figure:
    rows = table.data.sort_values("names")
    figure = Figure(figsize=(6, 4.2))
    panel = figure.subplots()
    panel.barh(rows["question"], rows["names"], color=SKY, label="Anyone in the village")
    panel.barh(rows["question"], rows["names_of_surveyed"], color=BLUE, label="Surveyed people")
    panel.set_xlabel("People named, per respondent")
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def degree_figure(networks: Iterable[Networks]) -> Figure:
    networks = list(networks)
    figure = Figure(figsize=(6, 3.8))
    panel = figure.subplots()
    for name, marker in zip(HEADLINE, "os^vD", strict=True):
        degrees = np.concatenate([layers[name].sum(axis=1) for layers in networks])
        counts = np.bincount(degrees)
        panel.plot(
            np.where(counts, counts / len(degrees), np.nan), marker=marker, ms=3.5, lw=1, label=name
        )
    panel.set(xlabel="Degree", ylabel="Share of surveyed people", yscale="log")
    panel.locator_params("x", integer=True)
    panel.legend(title="Network")
    return figure
