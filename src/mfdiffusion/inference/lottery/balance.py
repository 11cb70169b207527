"""Whether those told differ from the other eligible households by more than a lottery explains."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.lottery.clustered import ROUNDING
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.redrawing import redrawn_sums, two_sided_p

REDRAWS = 1_999
# Columns' own names have no spaces, so these cannot collide with them.
LINKS, ALL = "number of links", "all together"


def balance_table(lotteries: Sequence[Lottery], seed: int) -> pd.DataFrame:
    """A row for the number of links and for each covariate that varies in a block, then for ALL.

    `not_told` weighs the blocks as `told` does. The last row's test is of the largest difference,
    each in units of its spread over the redraws. Traits cannot depend on lots, so all are redrawn.
    """
    shared = [
        name
        for name in lotteries[0].village.covariates
        if all(name in each.village.covariates for each in lotteries)
    ]
    sums = np.zeros((1 + REDRAWS, 1 + len(shared)))
    of_told, of_others = np.zeros((2, 1 + len(shared)))
    scale, told_count = np.zeros(1 + len(shared)), 0
    for lottery in lotteries:
        village = lottery.village
        values = np.column_stack(
            [village.degree.astype(float), *(village.covariates[name] for name in shared)]
        )
        told, rng = village.leader[None], generator(seed, "balance", village.name)
        sums += redrawn_sums(lottery, values[None], told, np.ones_like(told), REDRAWS, rng)[0]
        told_weight, other_weight = _weights(lottery)
        of_told += told_weight @ values
        of_others += other_weight @ values
        told_count += told_weight.sum()
        scale = np.maximum(scale, abs(values).max(axis=0))

    spread = np.sqrt((sums**2).mean(axis=0))
    varies = spread > ROUNDING * scale
    standard = (sums[:, varies] / spread[varies]).T
    largest = abs(standard).max(axis=0, initial=0)
    return pd.DataFrame(
        {
            "trait": [*np.array([LINKS, *shared], object)[varies], ALL],
            "told": [*of_told[varies] / told_count, np.nan],
            "not_told": [*of_others[varies] / told_count, np.nan],
            "p": two_sided_p(np.vstack([standard, largest])),
        }
    )


def _weights(lottery: Lottery) -> tuple[Floats, Floats]:
    """For the told and for the other eligible. In a drawn block, each sum to its number told."""
    told = lottery.village.leader
    counts = lottery.count(told)
    in_draw = lottery.eligible & lottery.is_drawn(counts)[lottery.block]
    odds = counts / np.maximum(lottery.block_sizes - counts, 1)
    return (in_draw & told).astype(float), (in_draw & ~told) * odds[lottery.block]
