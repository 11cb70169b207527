"""The advice says what was compared where k is above a village's leaders or its size."""

import networkx as nx
import numpy as np
import pytest
from support.villages import from_graph

from mfdiffusion.cli.terminal import print_advice
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.reporting.seeding import Advice, strategies_figure, strategies_table
from mfdiffusion.seeding.advice import advise
from mfdiffusion.seeding.comparison import SeedingPlan


def advice_for(k, leaders):
    """On two rings, of 12 and 20 households, with so many leaders each."""
    villages = [
        from_graph(nx.cycle_graph(size), range(count), name=str(size))
        for size, count in zip((12, 20), leaders, strict=True)
    ]
    prepared = [prepare_whole(each, np.zeros(1), SimulationOptions(1), 0) for each in villages]
    rates = np.array([0.2, 0.3])
    draws = ParameterDraws({"q_n": rates, "q_p": rates}, np.zeros((2, 1)))
    return Advice(advise(prepared, draws, SeedingPlan(k, 10, 10, 2), 0), k, (), villages[0])


@pytest.mark.parametrize(
    ("k", "leaders", "base", "caution"),
    [
        (10, (7, 7), "all the actual leaders (7 in", "10 households against 7 leaders"),
        (5, (4, 7), "up to 5 of the actual leaders (4.5 in", "5 households against 4.5 leaders"),
        (15, (7, 7), "all the actual leaders (7 in", "13.5 households against 7 leaders"),
        (30, (0, 7), "random seeds", "the strategies tell 16 in the average village"),
    ],
)
def test_unequal_numbers_are_named_everywhere(capsys, k, leaders, base, caution):
    advice = advice_for(k, leaders)
    print_advice(advice)
    table, figure = strategies_table(advice), strategies_figure(advice)
    for text in (" ".join(capsys.readouterr().out.split()), " ".join(table.notes)):
        assert f"over {base}" in text and caution in text
    assert caution in figure.get_suptitle().replace("\n", " ")
    for title in (table.title, figure.axes[0].get_title()):
        assert (f"up to {k} households" in title) == (k > 12)


def test_equal_numbers_need_no_word():
    advice = advice_for(7, (7, 9))
    assert (advice.base, advice.shortfalls) == ("7 of the actual leaders", [])


def test_random_seeds_do_as_well_as_their_own_number():
    random = advice_for(15, (7, 7)).strategies.set_index("strategy").loc["random"]
    assert random["random_seeds"] == pytest.approx(random["told"]) == 13.5
