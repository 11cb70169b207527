"""The check `similarity`."""

import numpy as np
import pandas as pd
import pytest

from mfdiffusion.inference.checks.similarity import ShortFit, similarity_check
from mfdiffusion.model.specification import Grid

QUARTILES = {"q_n": (0.04, 0.06), "q_p": (0.25, 0.35)}
BARRIER, NONE = (0.2, 0.021, 0.3), (0.1, 0.019, 0.3)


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
