"""What the fitted model implies: take-up by period, reach, and a counterfactual."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.reach import Spread
from mfdiffusion.diffusion.setting import Setting

Point = Mapping[str, float]


def simulated_panel(
    settings: Sequence[Setting], main: Point, working_paper: Point, draws: int
) -> pd.DataFrame:
    """By village and period, at the estimates of the two versions of the paper."""
    points = {"simulated": main, "simulated_wp": working_paper}
    panel = pd.DataFrame({n: take_up_by_period(settings, p, draws) for n, p in points.items()})
    reach = {int(s.village.name): communication_centrality(s, main, draws) for s in settings}
    panel = panel.reset_index()
    return panel.assign(communication_centrality=panel["village"].map(reach))


def take_up_by_period(settings: Sequence[Setting], point: Point, draws: int) -> pd.Series:
    """The share of the giant component that has taken up, by village and period."""
    shares = {}
    for setting in settings:
        histories = simulate_histories(setting, point, draws)
        for period in range(setting.periods + 1):
            shares[int(setting.village.name), period] = histories.taken_by(period).mean()
    return pd.Series(shares).rename_axis(["village", "t"])


def communication_centrality(setting: Setting, point: Point, draws: int) -> float:
    """Expected take-up if one leader alone is told first, averaged over the leaders."""
    gains = Spread(setting, point, draws).gains(np.flatnonzero(setting.village.leader))
    return float(gains.mean() / setting.graph.size)


def final_shares(
    settings: Sequence[Setting], point: Point, draws: int, bases: Sequence[int] | None = None
) -> dict[str, Floats]:
    """Percent who take up and who are informed in the average village, in each draw.

    The base is the giant component, unless `bases` gives each village's households.
    """
    shares = np.zeros((2, draws))
    for number, setting in enumerate(settings):
        histories = simulate_histories(setting, point, draws)
        base = bases[number] if bases else setting.graph.size
        shares += np.sum([histories.takes, histories.informed_by(setting.periods)], axis=2) / base
    return dict(zip(("take_up", "informed"), 100 * shares / len(settings), strict=True))
