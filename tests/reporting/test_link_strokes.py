"""A drawn link shows its layers, its weight and its direction."""

import numpy as np

from mfdiffusion.reporting.link_strokes import LAYER_COLOURS, link_strokes
from mfdiffusion.villages.links import MAX_LAYERS, Links


def test_a_link_is_cut_into_its_layers_and_an_arrow_points_at_the_hearer():
    # Kin both ways with weight 4, and advice only from the second household to the first.
    weights = np.array([[[4.0, 0], [4, 1]]])
    links = Links(np.array([[0, 1]]), weights, True, True, ("kin", "advice"), (0.5, 0.5))
    strokes = link_strokes(links, np.array([[0.0, 0], [8, 0]]), 2)
    assert strokes.lines.tolist() == [[[0, 0], [4, 0]], [[4, 0], [8, 0]]]
    assert strokes.width.tolist() == [2, 1] and strokes.arrow_layer.tolist() == [1]
    assert strokes.arrows[0, :, 0].tolist() == [5, 7, 7]


def test_every_layer_can_have_a_colour_of_its_own():
    assert len(set(LAYER_COLOURS)) >= MAX_LAYERS
