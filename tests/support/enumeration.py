"""Tiny villages, and their likelihood by listing every history."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
from support.villages import from_graph

from mfdiffusion.inference.likelihood.diagnostics import bulk_size
from mfdiffusion.villages.answers import with_answers

GRAPH = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])


def village(
    leaders=(0,), takers=(1, 3), dates=None, unknown=(), graph=GRAPH, name="test", periods=3
):
    made = from_graph(graph, leaders, takers, periods, name)
    missing = {"adopted": np.isin(made.households, unknown)}
    return replace(made, adoption_period=dates and np.array(dates), unknown=missing)


def answering(data, answers):
    """`answers` says, by household, whether it had heard. The others were not asked."""
    heard = np.array([bool(answers.get(one)) for one in range(data.size)])
    return with_answers(data, heard, np.isin(np.arange(data.size), list(answers)))


def histories(data):
    """Every pair of all times and all outcomes that the data allows."""
    never = data.periods + 1

    def options(one):
        known = not data.unknown["adopted"][one]
        date = 0 if data.adoption_period is None else data.adoption_period[one]
        times = [1] if data.leader[one] else [date] if date else range(1, never + 1)
        outcomes = [data.outcomes["adopted"][one]] if known else [False, True]
        if "heard" in data.outcomes and not data.unknown["heard"][one]:
            heard = data.outcomes["heard"][one] or data.leader[one] or outcomes == [True]
            times = [time for time in times if (time < never) == heard]
        return [(t, y) for t in times for y in outcomes if not (y and t == never)]

    return (tuple(zip(*each, strict=True)) for each in product(*map(options, range(data.size))))


def ways_of(data, shares=(1,)):
    """The strength of each (teller, hearer), if the layers' strengths are `shares`."""
    weights = data.links.weights
    if weights is None:
        weights = np.ones((len(data.links), 2, 1))
    means = data.links.mean_weights or (1,)
    average = sum(share * mean for share, mean in zip(shares, means, strict=True))
    return {
        way: sum(share * weight for share, weight in zip(shares, by_layer, strict=True)) / average
        for (one, other), both in zip(data.links.pairs.tolist(), weights, strict=True)
        for way, by_layer in zip([(one, other), (other, one)], both, strict=True)
        if by_layer.any()
    }


def chance_of_hearing(data, times, takes, q_n, q_p, outside, initial, ways=None):
    """Straight from the model's words. `outside(round)` and the rest broadcast."""
    ways = ways_of(data) if ways is None else ways
    chance = 1.0
    for one, time in enumerate(times):
        if data.leader[one]:
            continue
        chance = chance * (initial if time == 1 else 1 - initial)
        for talk in range(1, min(time, data.periods)):
            miss = 1 - outside(talk)
            for (other, hearer), strength in ways.items():
                if hearer == one and times[other] <= talk:
                    miss = miss * (1 - (q_p if takes[other] else q_n)) ** strength
            chance = chance * (1 - miss if talk == time - 1 else miss)
    return chance


def chance_of(data, times, takes, q_n, q_p, outside, initial, take_up, ways=None):
    """Of a whole history, if everyone who hears takes up with the same chance."""
    chance = chance_of_hearing(data, times, takes, q_n, q_p, outside, initial, ways)
    for time, took in zip(times, takes, strict=True):
        if time <= data.periods:
            chance = chance * (take_up if took else 1 - take_up)
    return chance


def error_of_mean(series):
    return series.std() / np.sqrt(min(bulk_size([series]), len(series)) or 1)
