"""All the scores that a chain keeps, against numerical derivatives of the log likelihood."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.special import expit, logit
from support.enumeration import chance_of_hearing, village, ways_of
from support.tastes import taste_matrix
from support.villages import with_weights

from mfdiffusion.inference.likelihood.chains import Sampler, rates_of
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.villages.village import in_common_units

SIZE, PERIODS, RATES = 9, 4, 4
# With tastes, a sweep redraws the times before it keeps a draw, so the test could not know them.
# All non-takers are then leaders, and all takers have dates.
ALL_KNOWN = {"leaders": (0, 1, 2), "takers": range(2, SIZE), "dates": [0, 0, 0, 1, 2, 2, 3, 4, 4]}
SOME_HIDDEN = {"leaders": (0, 1), "takers": (1, 3, 4, 5), "dates": [0, 0, 0, 1, 0, 3, 0, 0, 0]}


def make_villages(layers, similarity):
    rng, villages = np.random.default_rng(layers), []
    for number in range(3):
        graph = nx.gnm_random_graph(SIZE, 14, seed=number)
        made = village(**ALL_KNOWN if similarity else SOME_HIDDEN, graph=graph, periods=PERIODS)
        made = replace(made, covariates={"x": rng.normal(size=SIZE)})
        if layers:
            made = with_weights(made, rng.poisson(1, (14, 2, layers)), directed=True)
        # In the sampler's own order, so that its state can be read.
        villages.append(made.subset(np.lexsort((made.degree, made.outcome()))))
    return in_common_units(villages)


def log_likelihood(data, times, design, effect, taste, parameters):
    """The parameters are the rates' logits, the coefficients, any shares, and any similarity."""
    ends = np.cumsum([RATES, design.shape[1], len(data.links.layers)])
    logits, coefficients, shares, similarity = np.split(parameters, ends)
    q_n, q_p, initial, outside = expit(logits)
    takes, ways = data.outcome(), ways_of(data, shares if len(shares) else (1,))
    hearing = chance_of_hearing(data, times, takes, q_n, q_p, lambda _: outside, initial, ways)
    take_up = expit(design @ coefficients + effect + similarity.sum() * taste)
    return np.log(hearing * np.where(takes, take_up, 1 - take_up)[times <= PERIODS].prod())


@pytest.mark.parametrize("similarity", [False, True])
@pytest.mark.parametrize("layers", [0, 1, 3])
@pytest.mark.parametrize("sign", [1, -1])
def test_each_villages_scores_are_the_derivatives_of_its_log_likelihood(layers, similarity, sign):
    villages = make_villages(layers, similarity)
    setup = make_setup(villages, Variant(similarity=similarity))
    sampler = Sampler(setup, 0, 0)
    effects, tastes = np.zeros(3), np.zeros(3 * SIZE)
    if similarity:
        sampler.tastes.position[0] *= sign  # The chain's own similarity may have either sign.
    sampler.run(3)
    times = sampler.state.time.astype(int)
    if similarity:
        position = sampler.tastes.position.copy()
        effects, noise = position[-3 * SIZE - 3 : -3 * SIZE], position[-3 * SIZE :]
        tastes = np.sign(position[0]) * block_diag(*map(taste_matrix, villages)) @ noise
    sampler.run(1)
    chain = sampler.chain()  # Its scores are those of the last sweep alone.
    draw = chain.draws[-1, :-1] if similarity else chain.draws[-1]
    parameters = np.append(logit(rates_of(draw[:RATES])), draw[RATES:])

    design, steps = setup.data.design[setup.data.row], 1e-6 * np.eye(len(parameters))
    for number, data in enumerate(villages):
        rows = slice(number * SIZE, (number + 1) * SIZE)
        given = data, times[rows], design[rows], effects[number], tastes[rows]
        rises = [
            log_likelihood(*given, parameters + step) - log_likelihood(*given, parameters - step)
            for step in steps
        ]
        assert chain.scores[number] == pytest.approx(np.array(rises) / 2e-6, rel=1e-4, abs=1e-5)
    assert (abs(chain.scores).max(axis=0) > 1e-3).all()
