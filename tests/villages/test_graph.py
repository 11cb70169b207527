import networkx as nx
import numpy as np
import pytest
from support.villages import as_networkx, from_graph, random_prepared

from mfdiffusion.model.prepared import prepare_giant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages import graph as graphs
from mfdiffusion.villages import paths, spectral
from mfdiffusion.villages.graph import village_graph


@pytest.mark.parametrize("seed", range(25))
def test_searches_agree_with_networkx(seed, monkeypatch):
    monkeypatch.setattr(graphs, "PATHS_IN_MEMORY", 20 if seed % 2 else 10**6)
    network = nx.gnm_random_graph(30, 10 + 3 * seed, seed=seed)
    village = from_graph(network, [])
    graph = graphs.village_graph(village)
    lengths = dict(nx.all_pairs_shortest_path_length(network))

    nearest = nx.multi_source_dijkstra_path_length(network, {0, 7})
    found = graphs.distance_from(graph, np.isin(range(30), [0, 7]))
    assert list(found) == [nearest.get(node, graphs.UNREACHED) for node in network]
    assert set(np.flatnonzero(graphs.in_giant(village))) == max(
        nx.connected_components(network), key=len
    )
    pairs = [pair for block in graphs.second_neighbours(graph) for pair in zip(*block, strict=True)]
    assert pairs == sorted((i, j) for i in lengths for j in lengths[i] if lengths[i][j] == 2)
    second = graphs.second_neighbour_graph(graph)
    assert list(zip(second.source, second.target, strict=True)) == pairs
    assert list(second.degree) == list(graphs.second_neighbour_sum(graph, np.ones(30)))


@pytest.mark.parametrize("seed", range(5))
def test_centralities_agree_with_networkx_and_dense_algebra(seed):
    prepared = random_prepared(seed)
    network = as_networkx(prepared.village)
    matrix = nx.to_numpy_array(network)
    eigenvalue, vector = spectral.leading_eigenpair(prepared.graph)

    assert vector == pytest.approx(list(nx.eigenvector_centrality_numpy(network).values()))
    katz = nx.katz_centrality_numpy(network, 0.8 / eigenvalue, normalized=False)
    assert spectral.bonacich_centrality(prepared.graph) == pytest.approx(list(katz.values()))
    walks = sum(np.linalg.matrix_power(matrix / eigenvalue, t) for t in (1, 2, 3)).sum(axis=1)
    assert spectral.diffusion_centrality(prepared.graph, 3) == pytest.approx(walks)
    spectrum = np.sort(np.abs(np.linalg.eigvals(matrix / matrix.sum(axis=1, keepdims=True))))
    assert spectral.second_eigenvalue(prepared.graph) == pytest.approx(spectrum[-2])


@pytest.mark.parametrize("seed", range(8))
def test_path_counts_agree_with_networkx(seed):
    network = nx.gnm_random_graph(25, 5 + 9 * seed, seed=seed)
    built = village_graph(from_graph(network, [0]))
    assert list(paths.triangles(built)) == list(nx.triangles(network).values())
    assert paths.betweenness(built) == pytest.approx(
        list(nx.betweenness_centrality(network).values()), abs=1e-14
    )


@pytest.mark.parametrize("network", [nx.karate_club_graph(), nx.star_graph(9), nx.path_graph(200)])
def test_teller_weights_are_the_leading_eigenvector(network):
    village, options = from_graph(network, [0]), SimulationOptions(1, teller_weights="eigenvector")
    vectors = np.linalg.eigh(nx.to_numpy_array(network, weight=None))[1]
    weights = prepare_giant(village, np.zeros(1), options, 1).teller_weight
    assert weights == pytest.approx(np.abs(vectors[:, -1]), abs=1e-11)
