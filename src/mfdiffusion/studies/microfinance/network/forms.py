"""The forms in which the target uses each village. All are the published giant component."""

from collections.abc import Sequence
from dataclasses import replace

from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, in_common_units


def to_complete(village: Village) -> Village:
    """Links that are all alike, as published, and who was asked."""
    return replace(village, links=Links(village.links.pairs))


def by_layer(villages: Sequence[Village]) -> list[Village]:
    """The surveyed links with their layers. A guessed link has no layer, so none is added."""
    return in_common_units([replace(village, surveyed=None) for village in villages])


def by_number_of_layers(villages: Sequence[Village]) -> list[Village]:
    """The surveyed links, each weighted by the number of layers that it is in."""
    weighted = []
    for village in villages:
        assert village.links.weights is not None
        weights = village.links.weights.sum(axis=2, keepdims=True)
        links = Links(village.links.pairs, weights, weighted=True)
        weighted.append(replace(village, links=links, surveyed=None))
    return in_common_units(weighted)
