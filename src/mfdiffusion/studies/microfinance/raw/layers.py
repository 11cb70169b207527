"""A village's links as the survey found them: by layer, and with who was asked."""

from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.studies.microfinance.raw.karnataka import (
    LAYERS,
    census_rows,
    file_name,
    read_matrix,
)
from mfdiffusion.villages.links import Links, mean_weights
from mfdiffusion.villages.village import Village


def with_layers(village: Village, inventory: Inventory, census: dict[str, Array]) -> Village:
    """The village with the links of its twelve layers, each of weight 1."""
    by_layer = []
    for layer in LAYERS:
        file = inventory.get(file_name(layer, village.name))
        size, pairs = read_matrix(file)
        if size != village.size:
            raise InputError(
                f"{file}: has {size} rows, but village {village.name} has {village.size} "
                "households."
            )
        by_layer.append(pairs)
    pairs = Links.among(np.concatenate(by_layer)).pairs
    keys, weights = pairs @ [village.size, 1], np.zeros((len(pairs), 2, len(LAYERS)))
    for number, own in enumerate(by_layer):
        weights[keys.searchsorted(own @ [village.size, 1]), :, number] = 1
    links = Links(pairs, weights, layers=LAYERS)
    surveyed = census_rows(census, village.name, village.size)["surveyed"] == 1
    return replace(
        village, links=replace(links, mean_weights=mean_weights([links])), surveyed=surveyed
    )
