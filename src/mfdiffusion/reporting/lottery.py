"""The exhibits and the page of an experiment in which those told first were drawn by lot."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from mfdiffusion.inference.evidence import LOTTERY_EVIDENCE
from mfdiffusion.inference.lottery import analysis, balance
from mfdiffusion.inference.lottery.clustered import LEVEL
from mfdiffusion.provenance.manifest import result_files
from mfdiffusion.reporting.article.pages import write_article
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import BLUE, GREY, write_figure
from mfdiffusion.reporting.results import Results
from mfdiffusion.reporting.tables import Table, write_tables

MEANINGS = (
    "own: the change in a household's chance of taking up when it is told.",
    "neighbour: the change, for a household not told, when one more of its neighbours is told.",
)


def imbalance_note(table: pd.DataFrame) -> str:
    """A caution if the test of balance fails, and else nothing."""
    traits, p = table.iloc[:-1], table["p"].iloc[-1]
    if p > LEVEL:
        return ""
    worst = traits.loc[traits["p"].idxmin()]
    return (
        f"those told do not look drawn by lot (test of balance: p = {p:.2g}). In {worst['trait']}, "
        f"their mean is {worst['told']:.3g}, against {worst['not_told']:.3g} for the others. A "
        "true lottery fails this test one time in twenty. Without one, the estimates are only "
        "correlations."
    )


def write_experiment(
    destination: Destination,
    effects: pd.DataFrame,
    balanced: pd.DataFrame,
    exposure: pd.DataFrame,
    run: Mapping[str, Any],
    inputs: Mapping[str, str],
) -> None:
    """`run` is what the manifest records, and `inputs` are the checksums of the files read."""
    caution = imbalance_note(balanced)
    write_tables(
        destination,
        _effects_table(effects, caution),
        _balance_table(balanced),
        _exposure_table(exposure),
    )
    write_figure(destination, "experiment_take_up", exposure_figure, exposure)
    write_article(
        "experiment.html",
        Results(destination.folder, frozenset(result_files(destination.folder))),
        run=run,
        raw=inputs,
        kind="synthetic" if destination.synthetic else "own",
        rests_on=LOTTERY_EVIDENCE,
        caution=caution,
        level=LEVEL,
    )


def exposure_figure(exposure: pd.DataFrame) -> Figure:
    figure, count = Figure(figsize=(5.8, 3.8)), exposure["told_neighbours"]
    panel, top = figure.subplots(), count.max()
    panel.plot(count, exposure["take_up_by_chance"], "--", color=GREY, label="In other lotteries")
    panel.plot(count, exposure["take_up"], color=BLUE, label="In the lottery that was run")
    area = 8 + 150 * exposure["households"] / max(exposure["households"].max(), 1)
    panel.scatter(count, exposure["take_up"], area, color=BLUE, clip_on=False, zorder=3)
    panel.set(
        title="Take-up of the households that were not told",
        xlabel="Neighbours who were told",
        ylabel="Share that took up",
    )
    panel.set_ylim(0, 1.1 * panel.get_ylim()[1])
    panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    panel.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}{'+' * int(x == top)}"))
    panel.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _effects_table(effects: pd.DataFrame, caution: str) -> Table:
    notes = [
        " ".join(MEANINGS),
        "Errors are clustered by village (CR2), and the 95% intervals have Bell and McCaffrey's "
        f"degrees of freedom. The exact test redraws the lots {analysis.REDRAWS:,} times. Both "
        "p-values are two-sided.",
    ]
    if len(effects) > 2:
        notes.append("The layers share one regression, so a neighbour in two has both effects.")
    if "predicted" in effects:
        notes.append(
            f"Predicted is the mean of {analysis.PREDICTIONS} simulations of this experiment, each "
            "on its own draw of the fit's parameters. Low and high hold 95% of them."
        )
    notes += [f"Caution: {caution}"] if caution else []
    return Table("experiment", "The effects of the lottery", effects, notes)


def _balance_table(balanced: pd.DataFrame) -> Table:
    note = (
        "Means among the eligible, with each block weighted by its number told. Each p is from "
        f"{balance.REDRAWS:,} redraws of the lottery. The last row tests the largest difference."
    )
    return Table("experiment_balance", "Balance", balanced, [note])


def _exposure_table(exposure: pd.DataFrame) -> Table:
    note = (
        "Take-up by chance sorts the same households by their told neighbours in "
        f"{analysis.OTHER_LOTTERIES} other lotteries, which were never run."
    )
    labels = exposure["told_neighbours"].astype(str).tolist()
    shown = exposure.assign(told_neighbours=[*labels[:-1], f"{labels[-1]} or more"])
    return Table("experiment_exposure", "Take-up by exposure", exposure, [note], shown=shown)
