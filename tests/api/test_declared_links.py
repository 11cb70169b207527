"""Direction, weights and households that were not asked, as a user of the functions meets them."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.fits import LIKELIHOOD, MOMENTS
from support.villages import from_graph, planted_villages, with_declared, with_weights

import mfdiffusion
from mfdiffusion import InputError
from mfdiffusion.api.new_villages import in_fitted_units
from mfdiffusion.cli.main import main
from mfdiffusion.inference.checks.comparison import paired_gain
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import in_common_units


def street(weights, directed=False):
    return with_weights(from_graph(nx.path_graph(3), [0]), weights, directed)


def chances_of_hearing(village, rate, **keywords):
    rates = {"q_n": rate, "q_p": rate}
    rows = mfdiffusion.simulate([village], rates, take_up=0, draws=10_000, **keywords).households
    return rows.groupby("household")["heard"].mean().to_numpy()


def test_a_simulation_obeys_the_weights():
    # The weights average 2, so the first link has half an average link's hazard, for two periods.
    heard = chances_of_hearing(street([[[1], [1]], [[3], [3]]]), 0.5)
    first, second = 1 - 0.5**0.5, 1 - 0.5**1.5
    assert heard == pytest.approx([1, 1 - (1 - first) ** 2, first * second], abs=0.015)


def test_a_simulation_obeys_the_direction():
    assert list(chances_of_hearing(street([[[1], [0]], [[0], [1]]], True), 1)) == [1, 1, 0]


@pytest.mark.parametrize(("sociability", "reached"), [(0, 0), (1, 1)])
def test_news_reaches_a_household_without_seen_links_on_guessed_ones(sociability, reached):
    graph = nx.complete_graph(5)
    graph.add_node(5)
    village = replace(from_graph(graph, [0]), surveyed=np.arange(6) < 5)
    assert chances_of_hearing(village, 1, sociability=sociability)[5] == reached


def test_new_villages_keep_the_units_of_the_fit():
    fitted, new = street([[[1], [1]], [[3], [3]]]), street([[[10], [10]], [[10], [10]]])
    (scaled,), notes = in_fitted_units([new], fitted.links)
    assert (scaled.links.mean_weights, notes) == ((2,), [])


def test_new_villages_take_the_fits_order_of_layers_and_no_layer_that_it_lacks():
    fitted = street([[[1, 2], [1, 2]]] * 2)
    only_b = street([[[5], [5]]] * 2)
    only_b = replace(only_b, links=replace(only_b.links, layers=("b",)))
    (scaled,), notes = in_fitted_units([only_b], fitted.links)
    assert notes == ["the new villages have no link in the fit's layer a."]
    assert scaled.links.weights[0, 0].tolist() == [0, 5]
    assert scaled.links.mean_weights == (1, 2)
    with pytest.raises(InputError, match="the layer 'c', which the fit lacks"):
        in_fitted_units([street([[[1, 1, 1]] * 2] * 2)], fitted.links)


@pytest.mark.slow
def test_weights_that_are_all_the_same_change_no_estimate(small_villages):
    def tripled(links):
        return Links(links.pairs, np.full((len(links), 2, 1), 3.0), weighted=True)

    weighted = in_common_units([replace(v, links=tripled(v.links)) for v in small_villages])
    first, second = (mfdiffusion.estimate(each, **MOMENTS) for each in (small_villages, weighted))
    pd.testing.assert_frame_equal(first.estimates, second.estimates)


@pytest.mark.slow
def test_completion_lowers_rates_that_unseen_links_inflate_and_none_added_is_as_surveyed():
    rng = np.random.default_rng(0)
    planted = planted_villages({"q_n": 0.1, "q_p": 0.1}, count=20, size=150)
    surveyed = [with_declared(village, rng, asked=0.5) for village in planted]
    grid = {"q_n": np.arange(1, 21) / 50}

    def rate(villages, **keywords):
        settings = MOMENTS | {"model": "single_q", "grid": grid, "draws": 40} | keywords
        return mfdiffusion.estimate(villages, **settings).estimates["estimate"][0]

    undeclared = rate([replace(village, surveyed=None) for village in surveyed])
    assert rate(surveyed, sociability=0) == undeclared
    assert abs(rate(surveyed) - 0.1) < undeclared - 0.1


def test_a_gain_has_the_paired_t_test_and_its_interval():
    first, second = map(pd.Series, np.random.default_rng(0).normal(size=(2, 9)))
    gain, test = paired_gain(first, second), stats.ttest_rel(first, second)
    assert gain.p == pytest.approx(test.pvalue)
    assert [gain.ci_low, gain.ci_high] == pytest.approx(9 * np.array(test.confidence_interval()))


@pytest.mark.slow
def test_fits_are_compared_only_on_the_same_households(
    small_villages, tmp_path, capsys, blank_figures
):
    def fit(villages, validate=True):
        return mfdiffusion.estimate(villages, **LIKELIHOOD, validate=validate)

    rng = np.random.default_rng(0)
    weighted = in_common_units([with_declared(v, rng, weighted=True) for v in small_villages])
    first, second = fit(small_villages), fit(weighted)
    gain = mfdiffusion.compare_fits(first, second)
    assert gain["units"] == 7 and gain["se"] > 0
    assert mfdiffusion.compare_fits(second, first)["gain"] == -gain["gain"]
    with pytest.raises(InputError, match="they differ in village 7"):
        mfdiffusion.compare_fits(first, fit(small_villages[:6]))
    with pytest.raises(InputError, match="Fit it with --validate"):
        mfdiffusion.compare_fits(first, fit(weighted, validate=False))

    first.save(tmp_path / "first")
    second.save(tmp_path / "second")
    assert main(["compare-fits", str(tmp_path / "first"), str(tmp_path / "second")]) == 0
    assert f"{abs(gain['gain']):.1f}" in capsys.readouterr().out
