"""The network along which news passes: the links' strengths, and any that the survey missed.

A household with the rate q tells a neighbour in a period with chance 1 - (1 - q)^m, where m is
the strength of their edge. It is 1 on an average link, and on every link if all are alike.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.seeds import generator, stream_key
from mfdiffusion.villages.completion import unseen_links
from mfdiffusion.villages.graph import Graph, build_graph, edge_weights
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

# A layer's strength has this before its name, among the parameters and the estimates.
LAYER = "layer:"


class Network(NamedTuple):
    """`strength` has an entry for each edge of the graph, and is None if all are 1.

    The graph has both edges of every link. One that carries no news has the strength 0.
    """

    graph: Graph
    strength: Floats | None = None

    @property
    def carrying(self) -> Graph:
        """The graph of the edges that carry news. It need not be symmetric."""
        if self.strength is None:
            return self.graph
        source, target = self.graph.source[self.strength > 0], self.graph.target[self.strength > 0]
        return Graph(source.searchsorted(np.arange(self.graph.size + 1)), source, target)

    def chances(self, *rates: float) -> Floats:
        """`[rate, edge]`: the chance that the edge's source tells its target in a period."""
        by_rate = np.array(rates, float)[:, None]
        if self.strength is None:
            return by_rate.repeat(len(self.graph.target), axis=1)
        return np.asarray(1 - (1 - by_rate) ** self.strength)


class Networks(Sequence[Network]):
    """A village's network as surveyed or, if it has unseen links, several guesses at all of it.

    Each is made when it is first needed. `layer_strengths` are equal unless they are given.
    """

    def __init__(
        self,
        village: Village,
        graph: Graph,
        sociability: float = 0.0,
        completions: int = 1,
        seed: int = 0,
        layer_strengths: Sequence[float] | None = None,
    ) -> None:
        self._village, self._graph, self._seed = village, graph, seed
        self._sociability = sociability if village.has_unseen_links else 0.0
        self._count = completions if self._sociability else 1
        self._layer_strengths = layer_strengths
        self._added: dict[int, Ints] = {}
        self._made: dict[int, Network] = {}

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, number: int) -> Network:  # type: ignore[override]
        if not 0 <= number < self._count:
            raise IndexError(number)
        if number not in self._made:
            network = self.surveyed
            if self._sociability:
                network = _with_links(network, self.added(number), self._village.links.directed)
            self._made[number] = network
        return self._made[number]

    @property
    def surveyed(self) -> Network:
        """The network without any guess."""
        return Network(self._graph, edge_strengths(self._village.links, self._layer_strengths))

    def added(self, number: int) -> Ints:
        """The tellers and hearers of the links that one guess adds."""
        if number not in self._added:
            rng = generator(self._seed, "completion", self._village.name, number)
            self._added[number] = unseen_links(self._village, self._sociability, rng)
        return self._added[number]

    def with_layer_strengths(self, strengths: Sequence[float]) -> "Networks":
        """The same guesses, under other strengths."""
        other = Networks(
            self._village, self._graph, self._sociability, self._count, self._seed, strengths
        )
        other._added = self._added
        return other

    def other_guesses(self, purpose: str) -> "Networks":
        """As many guesses again, which no other purpose shares."""
        seed = stream_key(self._seed, "other guesses", purpose)
        return Networks(
            self._village, self._graph, self._sociability, self._count, seed, self._layer_strengths
        )


def edge_strengths(links: Links, layer_strengths: Sequence[float] | None = None) -> Floats | None:
    """Each edge's weights, summed with the layers' strengths, in units of an average link."""
    if links.weights is None:
        return None
    means = np.array(links.mean_weights)
    by_layer = np.ones(len(means)) if layer_strengths is None else np.array(layer_strengths, float)
    unit = (means * by_layer).sum() or 1.0  # It is 0 only if no link carries any news.
    return np.asarray((edge_weights(links) * by_layer).sum(axis=1) / unit)


def split_layers(point: Mapping[str, float]) -> tuple[dict[str, float], dict[str, float]]:
    """The model's own parameters, and the layers' strengths by the layers' names."""
    layers = {
        name.removeprefix(LAYER): value for name, value in point.items() if name.startswith(LAYER)
    }
    return {name: value for name, value in point.items() if not name.startswith(LAYER)}, layers


def _with_links(network: Network, added: Ints, directed: bool) -> Network:
    """Each added link has the strength 1."""
    old, size = network.graph, network.graph.size
    surveyed = np.column_stack([old.source, old.target])[old.source < old.target]
    if not directed:
        graph = build_graph(size, np.concatenate([surveyed, added]))
        if network.strength is None:
            return Network(graph)
        added = np.concatenate([added, added[:, ::-1]])
    else:  # An added way may run against a surveyed one, or against another that is added.
        graph = build_graph(size, Links.among(np.concatenate([surveyed, added])).pairs)
    keys, strength = graph.source * size + graph.target, np.zeros(len(graph.target))
    strength[keys.searchsorted(old.source * size + old.target)] = network.strength
    strength[keys.searchsorted(added[:, 0] * size + added[:, 1])] = 1.0
    return Network(graph, strength)
