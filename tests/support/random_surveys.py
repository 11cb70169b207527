"""Random surveys whose truth is known, to be written in any layout and read back."""

from dataclasses import dataclass
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd

PERIODS = 5
UNKNOWN = -99
ID_FORMS = ("{}", "{:03}", "H{}", "House {}", "+91-{}", "Rao, A{}", "ಮನೆ{}")
# The date of a period in each form, and the options that the form needs.
DATE_FORMS = (
    (lambda period: period, {}),
    (lambda period: 2014 + period, {}),
    (lambda period: str(pd.Period("2021-10") + period), {}),
    (lambda period: int((pd.Period("2021-10") + period).strftime("%Y%m")), {}),
    (lambda period: str(pd.Period("2021Q2") + period), {}),
    (
        lambda period: f"{pd.Timestamp('2021-12-06') + pd.Timedelta(weeks=2 * period):%d/%m/%Y}",
        {"period_length": "2 weeks", "date_format": "%d/%m/%Y"},
    ),
)


@dataclass
class Truth:
    """`people` has a row for each household, and `named` one for each nomination."""

    people: pd.DataFrame
    named: pd.DataFrame
    survey: pd.DataFrame
    options: dict

    def targets(self):
        """For each row of the survey, the ids that it names."""
        lists = self.named.groupby(["village", "ego"])["alter"].agg(list)
        return [lists.get(key, []) for key in zip(self.people.village, self.people.id, strict=True)]

    def graphs(self):
        for name, people in self.people.groupby("village"):
            graph = nx.empty_graph(people.id, nx.DiGraph)
            graph.add_edges_from(self.named[self.named.village == name][["ego", "alter"]].values)
            yield name, graph


def random_truth(rng, id_forms=ID_FORMS):
    form, rows, named = str(rng.choice(id_forms)), [], []
    for delay, village in enumerate(["Alūr", "Belur 2"]):
        ids = [form.format(number) for number in rng.choice(np.arange(1, 30), 14, replace=False)]
        rows += [(village, name, 3 * delay) for name in ids]
        named += [(village, *pair) for pair in permutations(ids, 2) if rng.random() < 0.15]
    people = pd.DataFrame(rows, columns=["village", "id", "delay"]).sample(frac=1, random_state=rng)
    size = len(people)
    people = people.reset_index(drop=True).assign(
        told=rng.integers(0, 2, size),
        period=rng.choice([UNKNOWN, 0, 0, *range(1, PERIODS + 1)], size),
        age=rng.choice([UNKNOWN, 20, 35.5, 41, 68], size),
        toilet=rng.permutation(np.resize(["no", "own", "shared pit"], size)),
    )
    date, of_dates = DATE_FORMS[rng.integers(len(DATE_FORMS))]
    kind = type(date(1))
    joined = [
        date(period + delay) if period > 0 else kind(period)
        for period, delay in zip(people.period, people.delay, strict=True)
    ]
    survey = people[["village", "id", "told", "age", "toilet"]].assign(
        joined=joined, entered=[date(1 + delay) for delay in people.delay]
    )
    options = {"village": "village", "household": "id", "leader": "told", "unknown": UNKNOWN}
    options |= {"adoption_period": "joined", "start": "entered", "periods": PERIODS}
    options |= {"covariates": ["age", "toilet"], **of_dates}
    return Truth(people, pd.DataFrame(named, columns=["village", "ego", "alter"]), survey, options)


def assert_true(villages, truth):
    assert [(v.name, v.periods) for v in villages] == [("Alūr", PERIODS), ("Belur 2", PERIODS)]
    for village, (name, graph) in zip(villages, truth.graphs(), strict=True):
        people = truth.people[truth.people.village == name].set_index("id")
        assert sorted(village.households) == sorted(people.index)
        links = village.households[village.links.pairs]
        assert sorted(map(sorted, links)) == sorted(map(sorted, graph.to_undirected().edges))
        people = people.loc[village.households]
        assert list(village.leader) == list(people.told)
        assert list(village.outcome()) == list(people.period > 0)
        assert list(village.known("adopted")) == list(people.period != UNKNOWN)
        assert list(village.adoption_period) == list(people.period.clip(0))
        assert list(village.traits["toilet"]) == list(people.toilet)
        np.testing.assert_array_equal(village.traits["age"], people.age.replace(UNKNOWN, np.nan))


# A shape gives the columns to add to the survey, and the options. `save` writes a further table.
