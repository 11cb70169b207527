"""Guessing unseen links, on networks whose truth is known."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support.villages import as_networkx, from_graph, with_declared

from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.model.network import Networks
from mfdiffusion.villages import completion
from mfdiffusion.villages.completion import review_completion, shortfalls, unseen_links
from mfdiffusion.villages.graph import village_graph
from mfdiffusion.villages.links import Links


def surveyed(graph, asked):
    """Each link is named by one of its ends, and seen if that end was asked."""
    rng, village = np.random.default_rng(0), from_graph(graph, [0])
    namer = village.links.pairs[
        np.arange(len(village.links)), rng.integers(2, size=len(village.links))
    ]
    return replace(village, links=village.links.select(asked[namer]), surveyed=asked)


def test_the_shortfalls_of_a_village_worked_out_by_hand():
    """Two of the three asked pairs are linked, and one of the six mixed pairs."""
    village = replace(from_graph(nx.path_graph(5), [0]), surveyed=np.arange(5) < 3)
    village = replace(village, links=village.links.select(np.arange(3)))
    assert [each.missing for each in shortfalls(village)] == pytest.approx([6 * 2 / 3 - 1, 2 / 3])


@pytest.mark.parametrize("sociability", [0, 0.5, 1])
def test_it_adds_the_missing_share_of_a_clustered_network(sociability):
    truth = nx.random_geometric_graph(1500, 0.06, seed=1)
    village = surveyed(truth, np.random.default_rng(1).random(1500) < 0.5)
    added = unseen_links(village, sociability, np.random.default_rng(2))
    missing = len(truth.edges) - len(village.links)
    assert len(added) == pytest.approx(sociability * missing, rel=0.1)
    assert not village.surveyed[added].all(axis=1).any()
    completed = Links.among(np.concatenate([village.links.pairs, added]))
    assert len(completed) == len(village.links) + len(added)
    assert nx.transitivity(as_networkx(replace(village, links=completed))) > 0.3


def test_with_direction_it_restores_the_ways_that_the_unasked_would_have_named():
    """News goes from the one named, so those not asked seem to hear from nobody."""
    rng = np.random.default_rng(0)
    asked, pairs = rng.random(400) < 0.5, Links.among(rng.integers(400, size=(6000, 2))).pairs
    weights = (rng.random((len(pairs), 2)) < 0.5) & asked[pairs[:, ::-1]]
    links = Links(pairs, weights[:, :, None] * 1.0, True, mean_weights=(1.0,)).select(
        weights.any(axis=1)
    )
    village = replace(from_graph(nx.empty_graph(400), [0]), links=links, surveyed=asked)
    networks = Networks(village, village_graph(village), sociability=1)
    before, after = (
        np.bincount(n.carrying.target, minlength=400) for n in (networks.surveyed, networks[0])
    )
    assert not before[~asked].any()
    assert after[~asked].mean() == pytest.approx(before[asked].mean(), rel=0.1)
    assert after[asked].mean() == pytest.approx(before[asked].mean(), rel=0.05)


@pytest.mark.parametrize("seed", range(30))
def test_a_completed_network_keeps_each_surveyed_strength_and_adds_ones(seed):
    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(int(rng.integers(1, 25)), rng.random(), seed=seed)
    village = with_declared(
        from_graph(graph, [0]), rng, directed=seed % 2 == 1, weighted=True, asked=rng.random()
    )
    networks = Networks(
        village, village_graph(village), sociability=2 * rng.random(), completions=2
    )

    def ways(network):
        edges = zip(network.graph.source, network.graph.target, network.strength, strict=True)
        return {(source, target): strength for source, target, strength in edges if strength}

    added = {tuple(way) for way in networks.added(0)}
    added |= set() if village.links.directed else {way[::-1] for way in added}
    assert not added & set(ways(networks.surveyed))
    assert ways(networks[0]) == ways(networks.surveyed) | dict.fromkeys(added, 1)


def test_guesses_differ_by_number_and_purpose_but_not_by_run():
    village = surveyed(nx.gnp_random_graph(60, 0.2, seed=0), np.arange(60) < 30)
    first, again = (Networks(village, village_graph(village), 1, 2, seed=3) for _ in "ab")
    guesses = [first.added(0), again.added(0), first.added(1), first.other_guesses("x").added(0)]
    assert [np.array_equal(guesses[0], each) for each in guesses] == [True, True, False, False]


def test_completions_past_the_limits_are_refused(monkeypatch):
    village = replace(from_graph(nx.complete_graph(3), [0]), surveyed=np.ones(3, bool))
    assert review_completion([village], 1, 20) == []
    village = replace(
        from_graph(nx.empty_graph(50), [0]), links=village.links, surveyed=np.arange(50) < 3
    )
    guess, rough = review_completion([village], 1, 20)
    assert "About 1,222 unseen links are added to the 3 seen" in guess and "fewer than 10" in rough
    monkeypatch.setattr(completion, "MAX_ADDED", 1000)
    monkeypatch.setattr(completion, "MAX_COMPLETED_LINKS", 20_000)
    with pytest.raises(InputError, match="would need 1,222 more links"):
        unseen_links(village, 1, np.random.default_rng(0))
    with pytest.raises(ConfigError, match="Use fewer --completions"):
        review_completion([village], 1, 20)
