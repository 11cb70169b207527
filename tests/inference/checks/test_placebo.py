"""When a placebo seems to spread."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.talk import TALK, known_exactly, prepare_all, sparse_villages
from support.villages import from_graph

import mfdiffusion
from mfdiffusion.inference.checks.placebo import placebo_check, unheard_for_slow_talk
from mfdiffusion.inference.moments.estimator import MomentsFit
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.specification import SimulationOptions


def placebo(villages, model="information", **rows):
    """A fit in which each parameter has this estimate and interval."""
    columns = ["parameter", "estimate", "ci_low", "ci_high"]
    estimates = pd.DataFrame([(name, *row) for name, row in rows.items()], columns=columns)
    logit, options = pd.DataFrame({"estimate": [0.0]}), SimulationOptions(1, model=MODELS[model])
    return MomentsFit(
        villages=villages,
        options=options,
        seed=0,
        estimates=estimates,
        logit=logit,
        logit_note="",
        draws=known_exactly(TALK),
        search=None,
    )


@pytest.fixture(scope="module")
def spread():
    return sparse_villages(TALK, count=6)


@pytest.mark.parametrize(
    ("q_n", "q_p", "passed", "words"),
    [
        ((0.05, 0, 0.1), (0.4, 0.3, 0.5), False, "seems to spread too"),
        ((0.05, 0.01, 0.1), (0.4, 0, 0.5), True, "q_p may be 0"),
        ((0.9, 0.8, 1), (0.8, 0.6, 1), True, "keeps the news from only"),
        ((0.01, 0, 0.1), (1, 0.9, 1), False, "seems to spread too"),
    ],
)
def test_it_fails_only_if_talk_is_both_there_and_slow(spread, q_n, q_p, passed, words):
    check = placebo_check("roof", placebo(spread, q_n=q_n, q_p=q_p))
    assert (check.value, check.passed) == (q_p[0], passed) and words in check.note


def test_the_interval_with_the_logits_error_counts(spread):
    fit = placebo(spread, q_n=(0.05, 0.01, 0.1), q_p=(0.4, 0.3, 0.5))
    wider = fit.estimates.assign(ci_low_with_logit=0.0, ci_high_with_logit=0.6)
    assert placebo_check("roof", replace(fit, estimates=wider)).passed


def test_it_passes_if_its_outcomes_ignore_the_network(spread):
    scattered = [replace(v, outcomes={"adopted": np.arange(100) % 3 == 0}) for v in spread]
    check = placebo_check("roof", placebo(scattered, q_n=(0.05, 0.01, 0.1), q_p=(0.4, 0.3, 0.5)))
    assert check.passed and "do not follow the network" in check.note


def test_a_model_without_talk_is_judged_by_its_own_parameter(spread):
    assert not placebo_check("roof", placebo(spread, "distance", rho=(-0.5, -0.7, -0.3))).passed
    assert placebo_check("roof", placebo(spread, "distance", rho=(-0.1, -0.3, 0.1))).passed


def test_those_whom_no_talk_could_reach_are_not_held_back_by_slow_talk():
    """In one round, only household 1 of the five can hear from the leader."""
    prepared_villages = prepare_all([from_graph(nx.path_graph(5), [0], periods=2)])
    assert unheard_for_slow_talk(prepared_villages, {"q_n": 0.0, "q_p": 0.0}, 0) == pytest.approx(
        1 / 5
    )


def test_karnatakas_tiled_roofs_pass_by_the_moments(real_villages):
    keywords = {"draws": 100, "bootstrap_draws": 50, "threads": 1}
    fit = mfdiffusion.estimate(real_villages, outcome="tile_roof", **keywords)
    check = placebo_check("tile_roof", fit._fit)
    assert check.passed and "keeps the news from only" in check.note
