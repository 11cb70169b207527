"""What a fit says that it has read."""

from dataclasses import replace

import networkx as nx
import numpy as np
from support.villages import from_graph

from mfdiffusion.villages.description import describe_villages, outside_giants


def test_the_first_line_counts_households_and_names_the_covariates():
    village = from_graph(nx.path_graph(5), [0], [0, 1])
    assert describe_villages([village]) == (
        "Read 1 village, 5 households (1 leader, 2 takers) and 4 links, without direction or "
        "weight. Covariates: none."
    )
    covariates = dict.fromkeys(["age", "rooms"], np.ones(5))
    other = replace(village, leader=np.zeros(5, bool), covariates=covariates)
    line = describe_villages([replace(other, unknown={"adopted": np.arange(5) == 4})] * 2)
    assert "10 households (no leaders, 4 takers, 2 with no known outcome) and 8 links" in line
    assert line.endswith("Covariates: age, rooms.")


def test_it_says_what_was_declared():
    village = from_graph(nx.path_graph(5), [0], [0, 1])
    links = replace(village.links, weights=np.ones((4, 2, 2)), directed=True, layers=("a", "b"))
    line = describe_villages([replace(village, links=links, surveyed=np.arange(5) < 2)])
    assert (
        "4 links, in 2 layers (a, b), with direction but no weights. Asked about their links: "
        "2 households (40%). Covariates"
    ) in line


def test_nobody_is_left_out_of_a_village_with_unseen_links():
    village = from_graph(nx.disjoint_union(nx.path_graph(3), nx.empty_graph(2)), [0], [0])
    assert "Left out 2 households" in next(outside_giants([village]))
    assert not list(outside_giants([replace(village, surveyed=np.arange(5) < 2)]))
