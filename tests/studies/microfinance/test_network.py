"""The target network's parts, against hand counts and the published files."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from support.villages import from_graph

from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.network.completion import non_takers_part
from mfdiffusion.studies.microfinance.network.sociability import (
    Counts,
    count_nominations,
    measures,
    sociability_rows,
)
from mfdiffusion.studies.microfinance.raw.census import read_census
from mfdiffusion.studies.microfinance.raw.layers import with_layers


def test_nominations_are_counted_between_households_and_once():
    # A person's id is the household's and two more digits. Households 1 and 2 were asked.
    named = [
        (101, 201, "rel"),
        (102, 201, "medic"),
        (201, 101, "rel"),
        (101, 102, "rel"),
        (201, 301, "nonrel"),
        (101, 401, "locleader"),
    ]
    village = SimpleNamespace(
        people={"hhid": np.array([1, 1, 2, 3, 4, 5])},
        survey={"hhid": np.array([1, 1, 2])},
        nominations=dict(
            zip(
                ("source", "target", "question"),
                map(np.array, zip(*named, strict=True)),
                strict=True,
            )
        ),
    )
    counts = count_nominations(village)
    assert counts == Counts(2, 3, 3, 3, 2, 6, 2, 1, 2, 3)
    assert measures(counts)["ratio"] == pytest.approx(1 / 6)


@pytest.mark.parametrize("sociability", [1, 0.6])
def test_the_implied_share_is_that_of_a_world_with_known_chances(sociability):
    # Each names each independently, with a chance that both ends' sociability multiplies.
    asked, others, chance = 100, 120, 0.01
    among, across = asked * (asked - 1), asked * others
    unseen_pairs = others * (others - 1) / 2
    named = [among * chance, across * chance * sociability, among * chance**2]
    found = measures(Counts(asked, others, asked, others, among, across, *named, unseen_pairs))

    def linked(one_way):
        return 1 - (1 - one_way) ** 2

    true = across * linked(chance * sociability) + unseen_pairs * linked(chance * sociability**2)
    as_dense_as_the_asked = (across + unseen_pairs) * linked(chance)
    share = (true - named[1]) / (as_dense_as_the_asked - named[1])
    assert found["share_implied"] == pytest.approx(share, rel=0.01)


def test_villages_that_are_all_alike_give_no_error():
    rows = list(sociability_rows([Counts(9, 9, 20, 20, 72, 81, 30, 20, 10, 36)] * 3))
    assert [row["se"] for row in rows] == pytest.approx([0] * 6)


def test_the_non_takers_part_of_one_link_is_that_worked_out_by_hand():
    # The leader takes up half the time, and has one period in which to tell the other.
    village = from_graph(nx.path_graph(2), [0], periods=2)
    prepared = [prepare_whole(village, np.zeros(1), SimulationOptions(1), 0)]
    part = np.mean([non_takers_part(prepared, {"q_n": 0.4, "q_p": 0.8}, n) for n in range(200)])
    assert part == pytest.approx(1 - (1 + 0.4) / (1 + 0.4 + 0.2), abs=0.01)


def test_the_layers_together_are_the_published_links(real_villages, inventory):
    census = read_census(inventory)
    columns = {name: census[name].to_numpy() for name in census}
    layered = [with_layers(village, inventory, columns) for village in real_villages]
    for published, village in zip(real_villages, layered, strict=True):
        assert np.array_equal(village.links.pairs, published.links.pairs), village.name
    asked = np.concatenate([village.asked for village in layered])
    assert asked.mean() == pytest.approx(0.46, abs=0.01)
