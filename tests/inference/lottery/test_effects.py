"""The estimates and their errors, against the textbook's matrices and against enumeration."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.lotteries import all_lots, hears_from, random_lottery

from mfdiffusion.inference.lottery.analysis import effects_table, exposure_table
from mfdiffusion.inference.lottery.clustered import clustered_slopes

LAYERED = {"directed": True, "weighted": True, "layers": ("kin", "work")}


def textbook(x, y, block, village):
    """Least squares with a dummy for each block; CR2 and its degrees of freedom from the hat."""
    design = np.column_stack([x, pd.get_dummies(block).to_numpy(float)])
    solver = np.linalg.pinv(design)
    residual_maker = np.eye(len(y)) - design @ solver
    rows = []
    for term in range(x.shape[1]):
        columns = []
        for own in (village == name for name in np.unique(village)):
            values, vectors = np.linalg.eigh(residual_maker[np.ix_(own, own)])
            kept = values > 1e-9
            root = vectors[:, kept] / np.sqrt(values[kept]) @ vectors[:, kept].T
            columns.append(residual_maker[:, own] @ root @ solver[term, own])
        scores = np.column_stack(columns)
        spectrum = np.linalg.eigvalsh(scores.T @ scores)
        estimate, se = solver[term] @ y, np.linalg.norm(y @ scores)
        t = stats.t(spectrum.sum() ** 2 / (spectrum**2).sum())
        rows.append(
            [estimate, se, *estimate + se * t.ppf([0.025, 0.975]), 2 * t.sf(abs(estimate) / se)]
        )
    return rows


def surprise(lottery, layer=None):
    """Told neighbours, less their mean over all the lotteries in which a household is not told."""
    hears, lots = hears_from(lottery.village, layer), all_lots(lottery, lottery.eligible)
    expected = ((lots @ hears.T) * ~lots).sum(axis=0) / (~lots).sum(axis=0)
    return hears @ lottery.village.leader - expected


@pytest.mark.parametrize("declared", [{}, {"directed": True, "asked": 0.7}, LAYERED])
@pytest.mark.parametrize("count", [3, 6])
def test_every_effect_is_the_textbooks(declared, count):
    lotteries = [random_lottery(10 * count + n, size=12 + n, **declared) for n in range(count)]

    def joined(of):
        return np.concatenate([of(each) for each in lotteries])

    told, took = joined(lambda e: e.village.leader), joined(lambda e: e.village.outcome())
    village = joined(lambda e: [e.village.name] * e.village.size)
    block = np.char.add(village, joined(lambda e: np.array(e.block_names)[e.block]))
    studied, eligible = joined(lambda e: e.studied), joined(lambda e: e.eligible)
    regressions = [([told], studied & eligible), ([joined(surprise)], studied & ~told)]
    if "layers" in declared:
        by_layer = [joined(lambda e: surprise(e, 0)), joined(lambda e: surprise(e, 1))]
        regressions.append((by_layer, studied & ~told))
    expected = [
        row
        for terms, rows in regressions
        for row in textbook(np.column_stack(terms)[rows], took[rows], block[rows], village[rows])
    ]
    table = effects_table(lotteries, seed=1).set_index("effect")
    assert (
        list(table.index)
        == ["own", "neighbour", "neighbour:kin", "neighbour:work"][: len(expected)]
    )
    np.testing.assert_allclose(table.drop(columns="p_exact"), expected, atol=1e-9)
    assert list(table["p_exact"].dropna().index) == ["neighbour"]


def test_equal_villages_give_the_t_test_of_their_slopes():
    slopes = np.array([0.1, 0.4, -0.1, 0.3, 0.25, 0.2])
    found = clustered_slopes(np.full((6, 1, 1), 7.0), 7 * slopes[:, None])
    assert found.degrees_of_freedom[0] == pytest.approx(5)
    assert found.p[0] == pytest.approx(stats.ttest_1samp(slopes, 0).pvalue)


def test_what_the_data_cannot_tell_is_blank():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(4, 4, 20))
    x[1:, 1] = 0  # Only one village has this term,
    x[:, 3] = x[:, 2]  # and these two are the same.
    found = clustered_slopes(x @ x.swapaxes(1, 2), np.einsum("vth,vh->vt", x, rng.random((4, 20))))
    assert np.isnan(found.estimate).tolist() == [False, False, True, True]
    assert np.isnan(found.se).tolist() == np.isnan(found.p).tolist() == [False, True, True, True]


def test_an_outcome_that_never_varies_shows_no_effect():
    lotteries = [random_lottery(seed) for seed in range(3)]
    for number, each in enumerate(lotteries):
        village = replace(each.village, outcomes={"adopted": np.ones(each.village.size, bool)})
        lotteries[number] = replace(each, village=village)
    row = effects_table(lotteries, seed=1).iloc[1]
    assert row[["estimate", "se", "p", "p_exact"]].tolist() == [0, 0, 1, 1]


def test_drawn_lots_are_uniform_over_the_possible_ones():
    lottery = random_lottery(3, size=11)
    possible = all_lots(lottery, lottery.eligible)
    drawn = lottery.draw(lottery.count(lottery.village.leader), 20_000, np.random.default_rng(0))
    found, counts = np.unique(drawn, axis=0, return_counts=True)
    np.testing.assert_array_equal(found, np.unique(possible, axis=0))
    assert stats.chisquare(counts).pvalue > 0.001


def test_take_up_by_exposure_follows_degree_as_other_lotteries_do():
    lottery = random_lottery(1, size=600, blocks=1)
    village = replace(lottery.village, outcomes={"adopted": lottery.village.degree > 4})
    table = exposure_table([replace(lottery, village=village)], seed=1)
    untold = lottery.studied & ~village.leader
    exposure = np.minimum(hears_from(village) @ village.leader, len(table) - 1)[untold]
    plain = pd.Series(village.outcome()[untold]).groupby(exposure).agg(["size", "mean"])
    np.testing.assert_allclose(table[["households", "take_up"]], plain)
    assert table["take_up_by_chance"].iloc[-1] > table["take_up_by_chance"].iloc[0] + 0.3
    assert (
        np.average(abs(table["take_up"] - table["take_up_by_chance"]), weights=plain["size"]) < 0.1
    )
