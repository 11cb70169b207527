"""Villages for tests, and their files."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd

from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import prepare_giant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.synthetic.files import village_files
from mfdiffusion.studies.microfinance.synthetic.villages import (
    COEFFICIENTS,
    make_village,
    with_take_up,
)
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import build_village, in_common_units


def planted_villages(point, count, size, seed=0, options=None, months=12):
    """Take-up follows the model at `point`."""
    blank = (make_village(str(number + 1), size, months, seed) for number in range(count))
    return [
        with_take_up(v, point, COEFFICIENTS, options or SimulationOptions(1), seed) for v in blank
    ]


def from_graph(graph, leaders, takers=(), periods=3, name="test"):
    nodes = np.arange(len(graph))
    links = Links.among(np.array(graph.edges))
    outcomes = {"adopted": np.isin(nodes, list(takers))}
    return build_village(
        name, nodes, links, np.isin(nodes, list(leaders)), outcomes, periods=periods
    )


def with_weights(village, weights, directed=False):
    """`weights[link, way, layer]`. Several layers are named a, b and so on."""
    weights = np.array(weights, float)
    layers = tuple("abcdefghijklmnop"[: weights.shape[2]]) if weights.shape[2] > 1 else ()
    links = Links(village.links.pairs, weights, directed, weighted=True, layers=layers)
    return in_common_units([replace(village, links=links)])[0]


def random_prepared(seed, weights="equal", size=None, model="information", **declared):
    """A small connected village in which every quantity varies with the seed."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(6, 40))
    graph = nx.gnm_random_graph(size, int(size * rng.uniform(0.3, 2)), seed=seed)
    graph.add_edges_from((node, int(rng.integers(node))) for node in range(1, size))
    leaders = rng.choice(size, rng.integers(1, 5), replace=False)
    takers = np.flatnonzero(rng.random(size) < 0.4)
    village = from_graph(graph, leaders, takers, periods=int(rng.integers(1, 6)))
    if declared:
        village = with_declared(village, rng, **declared)
    options = SimulationOptions(1, teller_weights=weights, model=MODELS[model], completions=3)
    prepared = prepare_giant(village, np.zeros(1), options, seed)
    return replace(prepared, index=rng.normal(-0.3, 1, size))


def as_networkx(village):
    graph = nx.empty_graph(village.size)
    graph.add_edges_from(village.links.pairs.tolist())
    return graph


def own_frames(villages):
    households = pd.concat(
        pd.DataFrame(
            {
                "village": v.name,
                "household": v.households,
                "leader": v.leader.astype(int),
                "adopted": v.outcome().astype(int),
                **({} if v.adoption_period is None else {"adoption_period": v.adoption_period}),
                **v.covariates,
            }
        )
        for v in villages
    )
    edges = pd.concat(
        pd.DataFrame(v.households[v.links.pairs], columns=["source", "target"]).assign(
            village=v.name
        )
        for v in villages
    )
    periods = [(v.name, -(-v.months // 4) + 1) for v in villages]
    return {
        "households": households.reset_index(drop=True),
        "edges": edges[["village", "source", "target"]].reset_index(drop=True),
        "villages": pd.DataFrame(periods, columns=["village", "periods"]),
    }


def write_own_folder(folder, villages):
    folder.mkdir(parents=True)
    for name, frame in own_frames(villages).items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return folder


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def write_raw_folder(folder, villages):
    return write_files(folder, {k: v for each in villages for k, v in village_files(each).items()})


def with_declared(village, rng, *, directed=False, weighted=False, layers=(), asked=None):
    """The village with random weights and directions, and with only a share `asked`."""
    links = village.links
    if directed or weighted or layers:
        shape = (len(links), 2, max(len(layers), 1))
        weights = (rng.random(shape) < 0.7) * (rng.lognormal(0, 1.2, shape) if weighted else 1.0)
        weights[:, 0, 0] += ~weights[:, : 1 + directed].any(axis=(1, 2))
        weights[:, 1] = weights[:, int(directed)]
        links = Links(links.pairs, weights, directed, weighted, tuple(layers))
    surveyed = None if asked is None else rng.random(village.size) < asked
    if surveyed is not None:
        links = links.select(surveyed[links.pairs].any(axis=1))
    return in_common_units([replace(village, links=links, surveyed=surveyed)])[0]


# What a user may declare of the links, as the keywords of `with_declared`.
DECLARED = {
    "directed": {"directed": True},
    "weighted": {"weighted": True},
    "all at once": {"directed": True, "weighted": True, "layers": ("a", "b"), "asked": 0.7},
    "half asked": {"asked": 0.5},
}
