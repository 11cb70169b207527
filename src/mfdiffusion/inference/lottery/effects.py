"""The regressions that define the effects of a lottery, as one village's part in them."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.inference.lottery.clustered import Products
from mfdiffusion.inference.lottery.design import Lottery

OWN, NEIGHBOUR = "own", "neighbour"


def effect_names(layers: Sequence[str]) -> list[str]:
    """In the order of `all_products`. A single layer needs no split."""
    return [OWN, NEIGHBOUR, *(f"{NEIGHBOUR}:{name}" for name in layers if len(layers) > 1)]


def all_products(lottery: Lottery, told: Bools, took: Bools) -> list[Products]:
    """For `own`, for `neighbour`, and for any layers, which share one regression."""
    found = [own_products(lottery, told, took), neighbour_products(lottery, told, took)]
    if (count := len(lottery.village.links.layers)) > 1:
        layers = [lottery.tells_in(slice(layer, layer + 1)) for layer in range(count)]
        found.append(neighbour_products(lottery, told, took, layers))
    return found


def own_products(lottery: Lottery, told: Bools, took: Bools) -> Products:
    """Take-up on being told, among the eligible."""
    among = np.broadcast_to(lottery.eligible & lottery.studied, told.shape)
    return _products(lottery, [told], took, among)


def neighbour_products(
    lottery: Lottery, told: Bools, took: Bools, layers: Sequence[csr_array] = ()
) -> Products:
    """Take-up on the number of told neighbours less its expectation, among those not told.

    Every draw must tell as many in each block as the first does.
    """
    told_in_block = lottery.count(told[0])
    surprises = [
        told @ tells - lottery.expected_exposure(told_in_block, tells)
        for tells in layers or [lottery.tells]
    ]
    return _products(lottery, surprises, took, lottery.studied & ~told)


def _products(lottery: Lottery, terms: Sequence[Array], took: Bools, among: Bools) -> Products:
    x = np.stack([lottery.centred(term, among) for term in terms], axis=1)
    y = lottery.centred(took, among)
    return Products(np.einsum("dth,duh->dtu", x, x), np.einsum("dth,dh->dt", x, y))
