"""Theorems 1 and 2 at work, in made-up villages that grow at constant density."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.special import ndtri
from statsmodels.tools.sm_exceptions import ModelWarning

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.seeds import generator
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.equilibrium import Response
from mfdiffusion.studies.welfare.finite_player import FinitePlayerProbit, village_rows
from mfdiffusion.studies.welfare.game import Game
from mfdiffusion.studies.welfare.specifications import NORMAL, Assumptions

SIZES = (36, 64, 121, 256)  # Squares: a household lives in each cell of a lattice.
CELL_KM, RANGE_KM = 0.2, 0.2
MEAN_PRICES = (40, 100, 160, 220)
CONSTANT, PRICE_EFFECT, INTERACTION = 0.7, -0.01, 1.2


@dataclass(frozen=True, eq=False)
class World:
    """Villages in equilibrium. `index` leaves out beliefs; `data` has no purchases yet."""

    data: Experiment
    games: list[Game]
    index: list[Floats]
    cutoffs: list[Floats]

    def draw_errors(self, rng: np.random.Generator, samples: int) -> Floats:
        """`errors[sample, household]`."""
        roots = (np.linalg.cholesky(g.correlation + np.eye(len(g.correlation))) for g in self.games)
        return np.hstack([rng.normal(size=(samples, len(root))) @ root.T for root in roots])

    def play(self, errors: Floats) -> Experiment:
        """The experiment in which each household buys if its error reaches its cutoff."""
        return replace(self.data, purchased=errors >= np.concatenate(self.cutoffs))


def make_world(size: int, rng: np.random.Generator) -> World:
    """Villages of this many households each, with their games solved."""
    village = np.repeat(np.arange(len(MEAN_PRICES)), size)
    price, wealth = rng.normal(np.take(MEAN_PRICES, village), 50), rng.random(len(village))
    names = tuple(map(str, range(len(MEAN_PRICES))))
    data = Experiment(names, village, np.zeros(len(village), bool), price, wealth, {})
    cells = np.column_stack(np.divmod(np.arange(size), round(size**0.5)))
    homes = (CELL_KM * (cells + rng.uniform(0.1, 0.9, cells.shape)) for _name in names)
    games = [Game.at_range(cdist(each, each), RANGE_KM) for each in homes]
    index = [CONSTANT + PRICE_EFFECT * price[rows] for rows in village_rows(data)]
    cutoffs = [g.solve(v, INTERACTION, -v).cutoffs for g, v in zip(games, index, strict=True)]
    return World(data, games, index, cutoffs)


def as_villages_grow(samples: int, seed: int) -> pd.DataFrame:
    """For each size, how far beliefs are from constant, and the two estimators from each other."""
    rows = []
    for size in SIZES:
        rng = generator(seed, "growing villages", size)
        world = make_world(size, rng)
        fits = (_interactions(world, errors) for errors in world.draw_errors(rng, samples))
        found = pd.DataFrame([fit for fit in fits if fit], columns=["game", "simple"], dtype=float)
        gaps = (found["game"] - found["simple"]).abs()
        rows.append(
            {
                "households": size,
                "belief_gap": belief_gap(world),
                "estimator_gap": gaps.mean(),
                "estimator_gap_se": gaps.sem(),
                "finite_player_error": (found["game"] - INTERACTION).abs().mean(),
                "simple_error": (found["simple"] - INTERACTION).abs().mean(),
                "samples": len(found),
            }
        )
    return pd.DataFrame(rows)


def belief_gap(world: World) -> float:
    """The mean, over households and their errors, of |psi(e) - the constant belief|."""
    gaps, chances = [], (np.arange(12) + 0.5) / 12
    for game, index, cutoffs in zip(world.games, world.index, world.cutoffs, strict=True):
        (constant,) = Response(index, INTERACTION, NORMAL).equilibria()
        for error in ndtri(chances):
            gaps.append(np.abs(game.beliefs(cutoffs, np.full(len(index), error)) - constant))
    return float(np.mean(gaps))


def _interactions(world: World, errors: Floats) -> tuple[float, float] | None:
    """The finite-player and the simple estimate of the interaction, or None if either fails."""
    model = FinitePlayerProbit(world.play(errors), Assumptions(), world.games)
    scale = model.standard.back[-1, -1]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ModelWarning)
            return scale * model.maximise().parameters[-1], scale * model.simple_estimate()[-1]
    except (EstimationError, ModelWarning, np.linalg.LinAlgError):
        return None
