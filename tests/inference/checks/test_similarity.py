"""The check `similarity`."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.enumeration import village

from mfdiffusion.inference.checks.similarity import ShortFit, similarity_check, summarise_briefly
from mfdiffusion.inference.likelihood.chains import Sampler
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.specification import Grid

QUARTILES = {"q_n": (0.04, 0.06), "q_p": (0.25, 0.35)}
BARRIER, NONE = (0.2, 0.101, 0.3), (0.1, 0.099, 0.3)


def estimates(q_n=(0.03, 0.07), q_p=(0.2, 0.4), unheard=None):
    rows = [("q_n", np.mean(q_n), *q_n), ("q_p", np.mean(q_p), *q_p)]
    if unheard is not None:
        rows.append(("unheard", unheard, unheard, unheard))
    return pd.DataFrame(rows, columns=["parameter", "estimate", "ci_low", "ci_high"])


@pytest.mark.parametrize(
    ("fit", "unheard", "passed", "words"),
    [
        (estimates(), BARRIER, True, "remains"),
        (estimates(unheard=0.3), BARRIER, True, "remains"),
        (estimates(), NONE, False, "do not need a barrier"),
        (estimates(unheard=0.3), NONE, False, "do not need a barrier"),
        (estimates(unheard=0.01), NONE, True, "needs no barrier"),
        (estimates(unheard=0.01), BARRIER, False, "which this fit lacks"),
        (estimates(q_n=(0, 0.039)), BARRIER, False, "q_n is then about 0.040 to 0.060"),
        (estimates(q_p=(0.351, 0.5), unheard=0.01), NONE, False, "q_p is then about"),
        (estimates(q_n=(0, 0.041), q_p=(0.349, 0.5)), BARRIER, True, "no rate leaves"),
        (estimates(q_n=(0, 0.039)).assign(ci_high_with_logit=0.5), BARRIER, True, "remains"),
        (estimates(q_n=(np.nan, np.nan)), BARRIER, True, "remains"),
    ],
)
def test_it_fails_if_the_barrier_vanishes_or_a_rate_moves(fit, unheard, passed, words):
    check = similarity_check(fit, ShortFit(1.0, unheard, QUARTILES))
    assert (check.check, check.value, check.passed) == ("similarity", unheard[0], passed)
    assert words in check.note
    assert ("--similarity" in check.note) == (not passed)


@pytest.mark.parametrize(
    ("quartiles", "passed"),
    [((0.02, 0.029), False), ((0.02, 0.031), True), ((0.074, 0.09), True), ((0.076, 0.09), False)],
)
def test_an_end_on_a_grid_reaches_halfway_to_the_next_value(quartiles, passed):
    grid = Grid({"q_n": (0, 0.01, 0.05, 0.1, 0.5), "q_p": (0.2, 0.4)})
    short = ShortFit(1.0, BARRIER, QUARTILES | {"q_n": quartiles})
    assert similarity_check(estimates(q_n=(0.05, 0.05)), short, grid).passed == passed


def test_the_short_fit_has_the_middle_half_of_the_rates_and_95_percent_of_unheard():
    """Each summary is judged by counting the kept draws that lie below it."""
    data = village(range(5), range(0, 300, 4), graph=nx.gnm_random_graph(300, 400, seed=0))
    setup = make_setup([data], Variant(similarity=True))
    samplers = [Sampler(setup, 0, number) for number in range(2)]
    for sampler in samplers * 2:
        sampler.run(100)
    chains = [sampler.chain() for sampler in samplers]
    short = summarise_briefly(Posterior(setup, chains))

    kept = np.concatenate([chain.draws[100:] for chain in chains])
    for name, hazards in (("q_n", kept[:, 0]), ("q_p", kept[:, 1])):
        below = [(1 - np.exp(-hazards) < end).mean() for end in short.quartiles[name]]
        assert below == pytest.approx([0.25, 0.75], abs=0.01)
    assert short.similarity == pytest.approx(kept[:, -2].mean())
    unheard = np.concatenate([chain.unheard[100:] for chain in chains])
    assert short.unheard[0] == pytest.approx(unheard.mean())
    for end, share in zip(short.unheard[1:], (0.025, 0.975), strict=True):
        assert (unheard < end).mean() - 0.005 <= share <= (unheard <= end).mean() + 0.005
