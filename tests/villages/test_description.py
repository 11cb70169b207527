"""What a fit says that it has read."""

from dataclasses import replace

import networkx as nx
import numpy as np
from support.villages import from_graph

from mfdiffusion.villages.description import describe_villages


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
