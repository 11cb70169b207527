"""What the fitted model implies: take-up by period, reach, and a counterfactual."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.model.history import Histories, simulate_histories
from mfdiffusion.model.prepared import PreparedVillage, on_other_draws
from mfdiffusion.model.reach import Spread

Point = Mapping[str, float]
# The parameters at which each version of the paper ran its simulated exhibits.
SCIENCE_POINT = {"q_n": 0.05, "q_p": 0.35}
WORKING_PAPER_POINT = {"q_n": 0.1, "q_p": 0.5}
BATCHES, BATCH = 10, "_batch"


def in_batches(
    prepared_villages: Sequence[PreparedVillage], draws: int, seed: int
) -> list[tuple[list[PreparedVillage], int]]:
    """Independent parts of a simulation, with their draws. Their spread shows its noise."""
    count = min(BATCHES, draws)
    return [
        ([on_other_draws(one, seed, "batch", number) for one in prepared_villages], draws // count)
        for number in range(count)
    ]


def stated_panel(
    prepared_villages: Sequence[PreparedVillage], draws: int, seed: int
) -> pd.DataFrame:
    """At the papers' stated parameters. Each column is the mean of its `_batch<n>` columns."""
    parts = [
        simulated_panel(batch, SCIENCE_POINT, WORKING_PAPER_POINT, each).set_index(["village", "t"])
        for batch, each in in_batches(prepared_villages, draws, seed)
    ]
    mean = pd.concat(parts).groupby(["village", "t"]).mean()
    return mean.join([part.add_suffix(f"{BATCH}{n}") for n, part in enumerate(parts)]).reset_index()


def batch_columns(frame: pd.DataFrame, name: str) -> list[str]:
    return [column for column in frame if column.startswith(name + BATCH)]


def simulated_panel(
    prepared_villages: Sequence[PreparedVillage], main: Point, working_paper: Point, draws: int
) -> pd.DataFrame:
    """By village and period, at one point for each version of the paper."""
    points = {"simulated": main, "simulated_wp": working_paper}
    panel = pd.DataFrame(
        {n: take_up_by_period(prepared_villages, p, draws) for n, p in points.items()}
    )
    reach = {
        int(s.village.name): communication_centrality(s, main, draws) for s in prepared_villages
    }
    panel = panel.reset_index()
    return panel.assign(communication_centrality=panel["village"].map(reach))


def take_up_by_period(
    prepared_villages: Sequence[PreparedVillage], point: Point, draws: int
) -> pd.Series:
    """The share of the giant component that has taken up, by village and period."""
    return pd.concat(
        [by_period(one, simulate_histories(one, point, draws)) for one in prepared_villages]
    )


def by_period(prepared: PreparedVillage, histories: Histories) -> pd.Series:
    """One village's part of `take_up_by_period`."""
    village, periods = int(prepared.village.name), range(prepared.periods + 1)
    shares = {(village, period): histories.taken_by(period).mean() for period in periods}
    return pd.Series(shares).rename_axis(["village", "t"])


def communication_centrality(prepared: PreparedVillage, point: Point, draws: int) -> float:
    """Expected take-up if one leader alone is told first, averaged over the leaders."""
    gains = Spread(prepared, point, draws).gains(np.flatnonzero(prepared.village.leader))
    return float(gains.mean() / prepared.graph.size)


def final_shares(
    prepared_villages: Sequence[PreparedVillage],
    point: Point,
    draws: int,
    bases: Sequence[int] | None = None,
) -> dict[str, Floats]:
    """Percent who take up and who are informed in the average village, in each draw.

    The base is the giant component, unless `bases` gives each village's households.
    """
    bases = bases or [prepared.graph.size for prepared in prepared_villages]
    return in_percent(
        [
            at_the_end(prepared, simulate_histories(prepared, point, draws)) / base
            for prepared, base in zip(prepared_villages, bases, strict=True)
        ]
    )


def at_the_end(prepared: PreparedVillage, histories: Histories) -> Ints:
    """A row with the number of takers in each draw, and a row with that of the informed."""
    return np.asarray(np.sum([histories.takes, histories.informed_by(prepared.periods)], axis=2))


def in_percent(by_village: Sequence[Floats]) -> dict[str, Floats]:
    """The two rows of `at_the_end` by name, from each village's as shares of its households."""
    percent = 100 * np.sum(by_village, axis=0) / len(by_village)
    return dict(zip(("take_up", "informed"), percent, strict=True))
