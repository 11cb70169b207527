"""The exhibits of the seeding comparison."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.core.files import write_csv
from mfdiffusion.core.words import counted
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import BLUE, LIGHT, ORANGE, RED, write_figure
from mfdiffusion.reporting.fit.grid_tables import interval_text
from mfdiffusion.reporting.network_drawing import seeded_network
from mfdiffusion.reporting.tables import Table, write_tables
from mfdiffusion.seeding.advice import OVER_DRAWS
from mfdiffusion.seeding.comparison import Comparison
from mfdiffusion.seeding.strategies import ALL_LEADERS, GREEDY, LEADERS, NOBODY, OWN, RANDOM
from mfdiffusion.villages.village import Village

# A smaller gain in the share that takes up is shown as 0.000, and counts as none.
LEAST_GAIN = 0.0005


@dataclass(frozen=True, eq=False)
class Advice:
    """`failed` names the checks that the fit failed. `drawn` is the village of the picture."""

    comparison: Comparison
    k: int
    failed: tuple[str, ...]
    drawn: Village
    reading: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    # What it rests on, as `inference/evidence.py` words it.
    evidence: str = ""

    @property
    def no_gain(self) -> str:
        """Says so if no way of choosing k households differs from the base. Otherwise empty."""
        rows = self.strategies[~self.strategies["strategy"].isin([NOBODY, ALL_LEADERS])]
        if ((rows["gain_low"] >= LEAST_GAIN) | (rows["gain_high"] <= -LEAST_GAIN)).any():
            return ""
        return (
            f"No strategy's gain over {self.base} can be told from 0, so this fit gives no reason "
            "to prefer any households."
        )

    @property
    def cautions(self) -> list[str]:
        """The sentences with which the advice begins."""
        lines = [self.no_gain] if self.no_gain else []
        lines += self.shortfalls
        if self.failed:
            checks = "checks" if len(self.failed) > 1 else "check"
            failed = f"The fit failed the {checks} {', '.join(self.failed)}"
            lines.append(f"{failed}, so this advice may mislead.")
        return lines

    @property
    def caution(self) -> str:
        return " ".join(self.cautions)

    @property
    def base(self) -> str:
        """What gains are measured against."""
        told = self._told
        if LEADERS not in told:
            return "random seeds"
        if told[LEADERS] == self.k:
            return f"{self.k} of the actual leaders"
        which = "all" if told[LEADERS] == told[ALL_LEADERS] else f"up to {self.k} of"
        return f"{which} the actual leaders ({_average(told[LEADERS])} in the average village)"

    @property
    def households_told(self) -> str:
        """How many a strategy tells in each village."""
        return f"{'up to ' if self._told[RANDOM] < self.k else ''}{counted(self.k, 'household')}"

    @property
    def shortfalls(self) -> list[str]:
        """Says where a village has fewer than k households, or fewer leaders than others tell."""
        told, lines = self._told, []
        others = _average(told[RANDOM])
        if told[RANDOM] < self.k:
            lines.append(
                f"A village with fewer than {self.k} households has them all told, so the "
                f"strategies tell {others} in the average village."
            )
        if told.get(LEADERS, self.k) < told[RANDOM]:
            lines.append(
                f"There are too few leaders to compare equal numbers: the gains set {others} "
                f"households against {_average(told[LEADERS])} leaders in the average village, so "
                "they come partly from telling more."
            )
        return lines

    @property
    def _told(self) -> dict[str, float]:
        """By strategy, the households told in the average village."""
        rows = self.comparison.strategies
        return dict(zip(rows["strategy"], rows["told"], strict=True))

    @property
    def strategies(self) -> pd.DataFrame:
        """The strategies' results over the draws of the parameters, without `_over_draws`."""
        return _over_draws(self.comparison.strategies)

    @property
    def recommended(self) -> pd.DataFrame:
        """The households of the greedy choice over the draws."""
        return _over_draws(self.comparison.households).query("strategy == @GREEDY")


def write_seeding(destination: Destination, advice: Advice) -> None:
    """Write the table of strategies, the two figures, and the list of households."""
    write_tables(destination, strategies_table(advice))
    write_figure(destination, "seeding_take_up", strategies_figure, advice)
    write_figure(destination, "seeding_network", _network_figure, advice)
    ranked = advice.comparison.households.assign(**destination.marks)
    write_csv(destination.folder / "seeding" / "households.csv", ranked.to_dict("records"))


def strategies_table(advice: Advice) -> Table:
    data, rows = advice.comparison.strategies, advice.strategies
    at_point = (
        {"Take-up at the estimate": data["take_up"]} if f"take_up{OVER_DRAWS}" in data else {}
    )
    shown = pd.DataFrame(
        {
            "Strategy": rows["strategy"],
            "Told": rows["told"],
            **at_point,
            "Take-up": rows["take_up"],
            "95% range": list(map(interval_text, rows["ci_low"], rows["ci_high"])),
            "Gain": rows["gain"],
            "95% range of the gain": list(map(interval_text, rows["gain_low"], rows["gain_high"])),
            "Random seeds that do as well": rows["random_seeds"],
        }
    )
    note = (
        "The expected share that takes up in the average village, over draws of the parameters and "
        f"on fresh histories. The gain is over {advice.base}. Ranges are across the draws, and "
        "take the model as true. One-hop tells a random neighbour of a random household, so "
        "needs no map."
    )
    verb = "is" if advice.k == 1 else "are"
    title = f"Take-up when {advice.households_told} in each village {verb} told first"
    tenths = {"Told": 1, "Random seeds that do as well": 1}
    notes = [advice.caution, note]
    return Table("seeding_strategies", title, data, notes, column_digits=tenths, shown=shown)


def models_table(moments: Advice, likelihood: Advice) -> Table:
    """The two models' advice side by side.

    The likelihood's comparison must have scored the moments' greedy choice as its own list.
    """
    first, second = (each.strategies.set_index("strategy") for each in (moments, likelihood))
    columns = {
        f"{name}_{model}": rows[name]
        for model, rows in (("moments", first), ("likelihood", second))
        for name in ("take_up", "gain", "random_seeds")
    }
    chosen = [
        set(each.recommended[["village", "household"]].itertuples(index=False))
        for each in (moments, likelihood)
    ]
    kept = len(chosen[0] & chosen[1]) / len(chosen[0])
    data = pd.DataFrame(columns, second.index).assign(same_households=pd.Series({GREEDY: kept}))
    note = (
        f"Expected take-up over draws of the parameters, the gain over {moments.base}, and the "
        "random seeds that do as well, under each model. Same households: the share of the greedy "
        "choices that both models make."
    )
    data = data.rename({OWN: "greedy under the moments"}).reset_index()
    tenths = dict.fromkeys(["random_seeds_moments", "random_seeds_likelihood"], 1)
    notes = [likelihood.caution.replace("The fit", "The likelihood"), note]
    return Table("seeding_models", "The advice under each model", data, notes, column_digits=tenths)


def strategies_figure(advice: Advice) -> Figure:
    rows = advice.strategies
    figure = Figure(figsize=(7, 1.2 + 0.3 * len(rows)))
    panel = figure.subplots()
    labels = [f"{row.strategy.capitalize()} ({round(row.told, 1):g})" for row in rows.itertuples()]
    special = {GREEDY: RED, OWN: ORANGE, ALL_LEADERS: LIGHT, NOBODY: LIGHT}
    panel.barh(
        labels,
        100 * rows["take_up"],
        0.7,
        color=[special.get(name, BLUE) for name in rows["strategy"]],
    )
    panel.hlines(labels, 100 * rows["ci_low"], 100 * rows["ci_high"], "black", lw=1)
    across, top = panel.get_yaxis_transform(), -0.9
    for place, heading, texts in (
        (1.08, "Take-up", (f"{share:.1%}" for share in rows["take_up"])),
        (1.3, "As good as", (f"{count:,.1f} random" for count in rows["random_seeds"])),
    ):
        for row, text in [(top, heading), *enumerate(texts)]:
            panel.text(
                place,
                row,
                text,
                transform=across,
                ha="center",
                va="center",
                size=10,
                style="italic" if row == top else "normal",
            )
    panel.set(
        xlabel="Expected take-up, percent, with its 95% range", ylabel="Strategy (households told)"
    )
    panel.set(
        title=f"Whom to tell first: {advice.households_told} a village",
        ylim=(len(rows) - 0.5, -0.6),
    )
    return _with_caution(figure, advice)


def _network_figure(advice: Advice) -> Figure:
    seeds = advice.recommended.query("village == @advice.drawn.name")["household"]
    return _with_caution(seeded_network(advice.drawn, list(seeds)), advice)


def _with_caution(figure: Figure, advice: Advice) -> Figure:
    if advice.caution:
        lines = (textwrap.fill(line, 70) for line in advice.cautions)
        figure.suptitle("\n".join(lines), color=RED, weight="bold", size=10.5)
    return figure


def _average(count: float) -> str:
    return f"{round(count, 2):g}"


def _over_draws(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with each column over the draws in the place of that at the estimate."""
    later = {
        name.removesuffix(OVER_DRAWS): frame[name] for name in frame if name.endswith(OVER_DRAWS)
    }
    return frame.drop(columns=[name + OVER_DRAWS for name in later]).assign(**later)
