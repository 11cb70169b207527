"""How far asking who heard would narrow a fit's intervals, in simulated experiments."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.chains import UNHEARD, sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, similarity_variant
from mfdiffusion.inference.lottery.power import World
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.answers import with_answers
from mfdiffusion.villages.village import Village

COMPARED = ["q_n", "q_p", UNHEARD]
DATA_SETS = 4
# A width needs far fewer draws than an estimate.
BRIEF = Effort(chains=2, effective_size=50, max_sweeps=300)


def interval_widths(
    world: World, told: int, share_asked: float, seed: int, each_fit: Mapper = map
) -> pd.DataFrame:
    """Each `parameter`'s mean width of interval, `without_answers` and `with_answers`.

    Each experiment tells so many in each block of all the villages. The similarity model fits it
    twice: on take-up alone, and with the answers of a random share of the households.
    """
    cases = list(product(range(DATA_SETS), (0.0, share_asked)))
    found = list(each_fit(partial(_widths, world, told, seed), cases))
    without, with_them = np.reshape(found, (DATA_SETS, 2, -1)).mean(axis=0)
    design = {"villages": len(world.lotteries), "told": told, "share_asked": share_asked}
    widths = {"without_answers": without, "with_answers": with_them}
    return pd.DataFrame({**design, "parameter": COMPARED, **widths})


def _widths(world: World, told: int, seed: int, case: tuple[int, float]) -> list[float]:
    villages = list(_experiment(world, told, seed, *case))
    setup = make_setup(villages, similarity_variant(SimulationOptions(draws=1)))
    rows = pd.DataFrame(Posterior(setup, sample(setup, BRIEF, seed)).estimates())
    return list((rows["ci_high"] - rows["ci_low"]).set_axis(rows["parameter"])[COMPARED])


def _experiment(
    world: World, told: int, seed: int, data_set: int, share_asked: float
) -> Iterator[Village]:
    for number, lottery in enumerate(world.lotteries):
        prepared = world.prepared_villages[number]
        rng = generator(seed, "asking", data_set, lottery.village.name)
        lots = lottery.draw(lottery.at_most(told), 1, rng)
        history = world.histories(number, lots, seed, "asking", data_set)
        village = replace(
            prepared.village,
            leader=lots[0],
            outcomes={"adopted": history.takes[0] & lottery.studied},
            unknown={"adopted": ~lottery.studied},
            adoption_period=None,
            periods=prepared.periods,
        )
        asked = lottery.studied & (rng.random(village.size) < share_asked)
        yield with_answers(village, history.informed_by(prepared.periods)[0], asked)
