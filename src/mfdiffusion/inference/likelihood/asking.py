"""How far asking who heard would narrow a fit's intervals, by trying it on planted data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from mfdiffusion.core.errors import ConfigError, EstimationError
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.chains import UNHEARD, sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant, similarity_variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import on_other_draws, prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.answers import with_answers
from mfdiffusion.villages.village import Village

COMPARED = ["q_n", "q_p", UNHEARD]
# A width needs far fewer draws than an estimate.
BRIEF = Effort(chains=2, effective_size=50, max_sweeps=500)


def interval_widths(
    villages: Sequence[Village],
    rates: Mapping[str, float],
    share_asked: float,
    take_up: float = 0.25,
    data_sets: int = 4,
    seed: int = 1,
    options: SimulationOptions | None = None,
    each_fit: Mapper = map,
) -> pd.DataFrame:
    """Return each `parameter`'s mean width of interval, `without_answers` and `with_answers`.

    News spreads from the villages' leaders at `rates`, which has q_n, q_p and perhaps `outside`.
    Whoever hears takes up with the chance `take_up`. Each data set is fitted by the similarity
    model, and again with the answers of a random `share_asked` of the households.
    """
    if not (0 < share_asked <= 1 and 0 < take_up < 1 and data_sets > 0):
        raise ConfigError(
            "the share asked must be above 0 and at most 1, the chance of take-up between 0 and "
            "1, and the number of data sets at least 1."
        )
    variant = similarity_variant(options or Variant().options)
    simulated, point = Variant(variant.options).fitted_options, {"outside": 0.0, **rates}
    intercept = np.array([np.log(take_up / (1 - take_up))])
    bare = [replace(village, covariates={}, adoption_period=None) for village in villages]
    prepared_villages = [prepare_whole(village, intercept, simulated, seed) for village in bare]

    def widths(case: tuple[int, float]) -> list[float]:
        (number, share), planted = case, []
        for village, prepared in zip(bare, prepared_villages, strict=True):
            history = simulate_histories(on_other_draws(prepared, seed, "asking", number), point, 1)
            asked = generator(seed, "asked", number, village.name).random(village.size) < share
            made = replace(village, outcomes={"adopted": history.takes[0]}, unknown={})
            planted.append(with_answers(made, history.informed_by(prepared.periods)[0], asked))
        if not any(village.outcome().any() for village in planted):
            raise EstimationError("nobody takes up in a planted data set, so it cannot be fitted.")
        setup = make_setup(planted, variant)
        rows = pd.DataFrame(Posterior(setup, sample(setup, BRIEF, seed)).estimates())
        return list((rows["ci_high"] - rows["ci_low"]).set_axis(rows["parameter"])[COMPARED])

    found = list(each_fit(widths, list(product(range(data_sets), (0.0, share_asked)))))
    without, with_them = np.reshape(found, (data_sets, 2, -1)).mean(axis=0)
    return pd.DataFrame(
        {"parameter": COMPARED, "without_answers": without, "with_answers": with_them}
    )
