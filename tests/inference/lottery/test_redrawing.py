"""The exact test and the test of balance, against full enumeration."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.lotteries import all_lots, hears_from, random_lottery

from mfdiffusion.inference.lottery import balance
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.redrawing import exact_test_sums, pick_focal, two_sided_p

REDRAWS = 20_000


def enumerated_p(statistics, observed):
    centre = statistics.mean()
    return (abs(statistics - centre) >= abs(observed - centre) - 1e-9).mean()


def assert_is_estimate_of(p, exact, redraws):
    assert abs(p - exact) <= 4 * np.sqrt(exact * (1 - exact) / redraws) + 1 / redraws


@pytest.mark.parametrize("seed", range(8))
def test_the_exact_test_is_that_of_full_enumeration(seed):
    lottery, rng = random_lottery(seed, 24, directed=seed % 2), np.random.default_rng(seed)
    told, took = lottery.village.leader, lottery.village.outcome()
    focal = pick_focal(lottery, 1, rng)
    used = focal[0] & ~told
    outcomes = pd.Series(took[used] * 1.0)
    residuals = (outcomes - outcomes.groupby(lottery.block[used]).transform("mean")).to_numpy()
    of_lots = residuals @ hears_from(lottery.village)[used]
    statistics = all_lots(lottery, ~focal[0]) @ of_lots
    assert statistics.std() > 0

    sums = exact_test_sums(lottery, told[None], took[None], focal, REDRAWS, rng)
    assert sums[0, 0] == pytest.approx(told @ of_lots - statistics.mean())
    assert_is_estimate_of(two_sided_p(sums)[0], enumerated_p(statistics, told @ of_lots), REDRAWS)


def test_the_exact_test_keeps_its_size_where_being_told_persuades():
    lottery, rng = random_lottery(0, size=120), np.random.default_rng(0)
    told = lottery.draw(np.array([15, 25]), 2_000, rng)
    took = told | (lottery.village.degree > 4)
    p = two_sided_p(exact_test_sums(lottery, told, took, pick_focal(lottery, 2_000, rng), 99, rng))
    assert (p <= 0.05).mean() == pytest.approx(0.05, abs=0.02)  # Four Monte Carlo errors.


def test_the_focal_are_half_of_those_studied_whoever_was_told():
    lottery = random_lottery(0, size=60)
    other = replace(lottery, village=replace(lottery.village, leader=~lottery.village.leader))
    focal, again = (pick_focal(each, 1, np.random.default_rng(1))[0] for each in (lottery, other))
    np.testing.assert_array_equal(focal, again)
    np.testing.assert_array_equal(focal[~lottery.eligible], lottery.studied[~lottery.eligible])
    assert not focal[~lottery.studied].any()
    halves = lottery.count(lottery.studied & lottery.eligible) / 2
    assert (abs(lottery.count(focal & lottery.eligible) - halves) <= 0.5).all()


@pytest.mark.parametrize("seed", range(3))
def test_balance_is_that_of_full_enumeration(seed):
    lottery = random_lottery(seed, size=16)
    wealth = np.random.default_rng(seed).normal(1e6, 1e4, 16)
    village = replace(lottery.village, covariates={"wealth": wealth, "side": lottery.block * 0.1})
    table = balance.balance_table([replace(lottery, village=village)], seed).set_index("trait")
    assert list(table.index) == [balance.LINKS, "wealth", balance.ALL]
    lots, told = all_lots(lottery, lottery.eligible), village.leader
    for name, values in ((balance.LINKS, village.degree), ("wealth", wealth)):
        assert table["told"][name] == pytest.approx(values[told].mean())
        others = [values[lottery.eligible & ~told & (lottery.block == b)].mean() for b in (0, 1)]
        assert table["not_told"][name] == pytest.approx(
            np.average(others, weights=lottery.count(told))
        )
        exact = enumerated_p(lots @ values / values.std(), told @ values / values.std())
        assert_is_estimate_of(table["p"][name], exact, balance.REDRAWS)


def test_karnatakas_leaders_fail_the_test_of_balance(real_villages):
    table = balance.balance_table(list(map(Lottery.of_whole, real_villages)), 1).set_index("trait")
    assert table["p"][balance.ALL] < 0.001 and table["p"][balance.LINKS] < 0.001
    assert table["told"][balance.LINKS] > table["not_told"][balance.LINKS]
