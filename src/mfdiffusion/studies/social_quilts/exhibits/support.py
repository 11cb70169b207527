"""Table 1, Figures 5 to 7, and support for every pair of networks."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from mfdiffusion.core.frames import stack
from mfdiffusion.reporting.figures import BLUE, ORANGE
from mfdiffusion.reporting.scorecard.published import printed_values
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.social_quilts.networks import HEADLINE, PAIRS, PRIVATE_PAIRS
from mfdiffusion.studies.social_quilts.published import PUBLISHED
from mfdiffusion.studies.social_quilts.support import LEVELS, pool

NETWORKS = (
    "PF: physical favors. IF: intangible favors. Fav: either. H: hedonic. All1: Fav or H. "
    "All: All1, temple company or relatives."
)
HEADLINE_MEASURES = ["support", "inverse_support", "clustering"]
VILLAGE_AXIS = "Villages, in order of support"


def support_tables(by_village: pd.DataFrame, private: pd.DataFrame, real: bool) -> list[Table]:
    keys = ["base", "context"]
    pooled = pool(by_village)
    weightings = {"pooled": pooled, "by people": pool(by_village, by_people=True)}
    both = stack(weightings, "weighting")
    levels = ["weighting", *keys, *HEADLINE_MEASURES, *(f"support_{level}" for level in LEVELS)]
    return [
        Table(
            "quilts_support_by_village",
            "Support, inverse support and clustering, by village",
            by_village,
            [NETWORKS, "The CSV file adds each level of support, and the counts."],
            shown=by_village[["village", *keys, *HEADLINE_MEASURES]],
        ),
        Table(
            "quilts_support_pooled",
            "Support, inverse support and clustering, over all villages",
            both,
            [
                "Pooled: all villages as one network. By people: the mean of villages, weighted by "
                f"surveyed people. Support k: exactly k common neighbours. {NETWORKS}"
            ],
            shown=both[levels],
        ),
        _table1(by_village, pooled, real),
        _private_layers(private),
    ]


def levels_figure(by_village: pd.DataFrame) -> Figure:
    """Each village's favor support, split by the number of common neighbours."""
    rows = _sorted(by_village, "Fav", "All")
    parts = {str(level): rows[f"support_{level}"] for level in LEVELS}
    parts["6 or more"] = rows["support"] - sum(parts.values())
    figure = Figure(figsize=(7, 3.6))
    panel, below = figure.subplots(), np.zeros(len(rows))
    colours = colormaps["viridis"](np.linspace(0, 0.95, len(parts)))
    for (label, heights), colour in zip(parts.items(), colours, strict=True):
        # One collection of rectangles: a patch for each bar is slow to draw.
        x = rows.index.to_numpy()[:, None] + 0.425 * np.array([-1, 1, 1, -1])
        y = below[:, None] + heights.fillna(0).to_numpy()[:, None] * [0, 0, 1, 1]
        panel.add_collection(PolyCollection(list(np.dstack([x, y])), fc=colour, lw=0, label=label))
        below = y[:, -1]
    panel.set(xlabel=VILLAGE_AXIS, ylabel="Share of favor links with support", ylim=(0, 1))
    panel.margins(x=0.01)
    figure.legend(loc="outside right center", title="Common\nneighbours", reverse=True)
    return figure


def comparison_figure(by_village: pd.DataFrame, other: str) -> Figure:
    """Favor support beside `other`: inverse_support or clustering."""
    figure = Figure(figsize=(6.4, 3.8))
    panel = figure.subplots()
    _compare(panel, _sorted(by_village, "Fav", "All"), other, 4)
    panel.set(xlabel=VILLAGE_AXIS, ylabel="Share, for favors within all relationships")
    panel.legend(loc="upper left")
    return figure


def all_pairs_figure(by_village: pd.DataFrame, other: str) -> Figure:
    """Support beside `other`, with a panel for each base and context."""
    # Fixed margins and few ticks: laying out 16 panels took most of the job's time.
    figure = Figure(figsize=(8.5, 7.6))
    figure.set_layout_engine("none")
    margins = {"left": 0.08, "right": 0.99, "bottom": 0.07, "top": 0.91, "wspace": 0.08}
    panels = figure.subplots(4, 4, gridspec_kw=margins | {"hspace": 0.26})
    villages = by_village["village"].nunique()
    for panel, (base, context) in zip(panels.flat, PAIRS, strict=True):
        _compare(panel, _sorted(by_village, base, context), other, 2)
        panel.set_title(f"{base} within {context}", y=1)
        panel.set(
            xticks=[1, villages], yticks=[0, 0.5, 1], xlim=(-0.04 * villages, 1.05 * villages)
        )
        panel.label_outer()
    figure.supxlabel(VILLAGE_AXIS, size=11)
    figure.supylabel("Share", size=11)
    handles = panel.get_legend_handles_labels()
    figure.legend(*handles, loc="upper center", ncols=2, markerscale=2)
    return figure


def _compare(panel: Axes, rows: pd.DataFrame, other: str, size: float) -> None:
    label = {"inverse_support": "Support of unlinked pairs", "clustering": "Clustering"}[other]
    panel.plot(rows["support"], "o", color=BLUE, ms=size, label="Support of linked pairs")
    panel.plot(rows[other], "^", color=ORANGE, ms=size, label=label)
    panel.set_ylim(0, 1)


def _sorted(by_village: pd.DataFrame, base: str, context: str) -> pd.DataFrame:
    """One base and context's rows, numbered from 1 in order of support."""
    rows = by_village[(by_village["base"] == base) & (by_village["context"] == context)]
    return rows.sort_values("support").set_axis(range(1, len(rows) + 1))


def _table1(by_village: pd.DataFrame, pooled: pd.DataFrame, real: bool) -> Table:
    def in_all(frame: pd.DataFrame) -> pd.DataFrame:
        return frame[frame["context"] == "All"].set_index("base").loc[list(HEADLINE)]

    last_village = by_village[by_village["village"] == by_village["village"].max()]
    ratio = in_all(by_village).eval("support / clustering").replace(np.inf, np.nan)
    rows = {
        "Support": in_all(pooled)["support"],
        "Clustering, pooled": in_all(pooled)["clustering"],
        "Clustering, last village alone": in_all(last_village)["clustering"],
        "Support over clustering, mean of villages": ratio.groupby("base").mean(),
        "Support over clustering, s.d. of villages": ratio.groupby("base").std(),
    }
    data = pd.DataFrame(rows).T[list(HEADLINE)]
    notes = [f"The context is All. {NETWORKS}"]
    if real:
        printed = printed_values(PUBLISHED, "quilts_table1")
        data.loc["Clustering, as published"] = [
            float(printed["Clustering, pooled", base]) for base in HEADLINE
        ]
        data = data.iloc[[0, 1, 5, 2, 3, 4]]  # The published row goes under ours.
        notes.append(
            "The published clustering is that of village 77 alone: the authors' script resets its "
            "totals for each village."
        )
    title = "Table 1: Support and clustering"
    return Table("quilts_table1", title, data.rename_axis(index="measure").reset_index(), notes)


def _private_layers(private: pd.DataFrame) -> Table:
    keys = ["base", "context"]
    wanted = pd.MultiIndex.from_tuples(PRIVATE_PAIRS, names=keys)
    data = pool(private).set_index(keys)[HEADLINE_MEASURES].reindex(wanted).astype(float)
    note = (
        "Needs tvgo, tvcome and coworker files in Raw_csv, which our copy lacks; blank without "
        "them. One mention makes a link."
    )
    return Table(
        "quilts_private_layers",
        "Support with the tv and coworker layers",
        data.reset_index(),
        [note],
    )
