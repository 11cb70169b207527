"""A synthetic pricing experiment in equilibrium, in the layout of the bednet data."""

import numpy as np
import pandas as pd
from scipy.special import expit

from mfdiffusion.core.seeds import generator
from mfdiffusion.studies.welfare.bednets import COORDINATES, ColumnNames

TRUTH = {"constant": 0.3, "price": -0.016, "wealth": 1e-5, "village take-up": 2.0}
CONTROL_EFFECTS = (-0.03, 0.2)


def synthetic_experiment(seed: int, villages: int = 11, households: int = 200) -> pd.DataFrame:
    """A row for each household, whose purchase follows a logit with the coefficients in TRUTH."""
    names, frames = ColumnNames(), []
    for village, mean_price in enumerate(np.linspace(50, 220, villages), 1):
        rng = generator(seed, "synthetic experiment", village)
        price = np.round(rng.normal(mean_price, 50, households), -1).clip(0, 300)
        wealth = np.round(rng.lognormal(rng.normal(9.6, 0.15), 0.9, households))
        controls = np.array([rng.poisson(4, households), rng.random(households) < 0.25])
        own = TRUTH["constant"] + TRUTH["price"] * price + TRUTH["wealth"] * wealth
        own += np.array(CONTROL_EFFECTS) @ controls
        chance = expit(own)
        for _iteration in range(60):  # A contraction, since the interaction is below 4.
            chance = expit(own + TRUTH["village take-up"] * chance.mean())
        columns = (village, rng.random(households) < chance, price, wealth, *controls)
        # About 3 km square. The errors are independent, wherever a household lives.
        location = village / 10 + rng.uniform(0, 0.03, (2, households))
        named = zip([*names.keys, *COORDINATES], [*columns, *location], strict=True)
        frames.append(pd.DataFrame(dict(named)))
    return pd.concat(frames, ignore_index=True).astype(float)
