"""A user's program, written against release 42c6772. `numbers.json` is what it printed there.

It makes its own data, so that no generator of ours can change under it.
"""

import json
import math
import random

import networkx as nx
import pandas as pd

import mfdiffusion

GRID = {"q_n": [0.02, 0.05, 0.1, 0.15, 0.2, 0.4], "q_p": [0.1, 0.2, 0.3, 0.4, 0.6, 0.9]}


def tables(villages=7, size=40, periods=4):
    draw, households, edges = random.Random(0).random, [], []
    for village in range(1, villages + 1):
        links = [(one, int(draw() * one)) for one in range(1, size) for _ in range(2)]
        rooms = [1 + int(5 * draw()) for _ in range(size)]
        willing = [draw() < 0.2 + 0.1 * count for count in rooms]
        heard = dict.fromkeys(range(0, size, 8), 1)
        for period in range(1, periods):
            for teller, hearer in links + [link[::-1] for link in links]:
                if heard.get(teller, 99) <= period and draw() < (0.35 if willing[teller] else 0.1):
                    heard.setdefault(hearer, period + 1)
        dates = [heard.get(one, 0) * willing[one] for one in range(size)]
        households += [
            (village, one, int(one % 8 == 0), int(date > 0), date, rooms[one])
            for one, date in enumerate(dates)
        ]
        edges += [(village, *link) for link in links]
    columns = ["village", "household", "leader", "adopted", "adoption_period", "rooms"]
    return {
        "households": pd.DataFrame(households, columns=columns),
        "edges": pd.DataFrame(edges, columns=["village", "source", "target"]),
        "villages": pd.DataFrame({"village": range(1, villages + 1), "periods": periods}),
    }


def experiment():
    draw, rows = random.Random(1).random, []
    for village in range(8):
        for _ in range(80):
            price, wealth = 10 * draw() + village / 2, 1000 * draw()
            index = 2.5 - 0.4 * price + wealth / 2000 - village / 10
            rows.append((village, price, wealth, int(draw() < 1 / (1 + math.exp(-index)))))
    return pd.DataFrame(rows, columns=["village", "price", "wealth", "purchased"])


def results():
    villages = mfdiffusion.villages_from_frames(**tables())
    fitted = mfdiffusion.estimate(villages, draws=30, bootstrap_draws=20, grid=GRID, seed=3)
    other = mfdiffusion.estimate(
        villages, model="endorsement", weighting="identity", moments="case2", draws=10,
        bootstrap_draws=5, grid=GRID | {"lambda": [-1, 0, 1]},
    )  # fmt: skip
    seeding = mfdiffusion.choose_seeds(fitted, 2, choice_draws=20, scoring_draws=50)
    welfare = mfdiffusion.analyse_welfare(
        experiment(), price_before=8, price_after=4, wealth_limit=400
    )
    frames = {
        "estimates": fitted.estimates,
        "logit": fitted.logit,
        "surface": fitted.surface,
        "bootstrap": fitted.bootstrap,
        "endorsement": other.estimates,
        "strategies": seeding.strategies,
        "households": seeding.households,
        "exact": mfdiffusion.estimate_exact(villages),
        "coefficients": welfare.coefficients,
        "demand": welfare.demand,
        "bounds": welfare.bounds,
        "reception": pd.DataFrame(
            mfdiffusion.reception_probabilities(nx.petersen_graph(), [0, 7], 0.3).items(),
            columns=["node", "chance"],
        ),
    }
    return {name: frame.to_dict("list") for name, frame in frames.items()}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(frame)}" for name, frame in results().items())
    print("{\n" + ",\n".join(lines) + "\n}")
