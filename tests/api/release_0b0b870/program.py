"""A user's program, written against release 0b0b870. `numbers.json` is what it returned there.

It makes its own data, so that no generator of ours can change under it. It works in the current
folder.
"""

import random
from pathlib import Path

import networkx as nx
import pandas as pd

import mfdiffusion
from mfdiffusion.cli.main import main  # What the command `mfdiffusion` runs.

SETTINGS = """\
analyses:
  main:
    draws: 30
    grid: {q_n: [0.02, 0.05, 0.1, 0.15, 0.2, 0.4], q_p: [0.1, 0.2, 0.3, 0.4, 0.6, 0.9]}
bootstrap: {draws: 20}
"""
SEEDING_SETTINGS = "seeding: {choice_draws: 20, scoring_draws: 40, parameter_draws: 4}\n"
SEEDING = {"choice_draws": 20, "scoring_draws": 40, "parameter_draws": 4, "threads": 1}
OLD = ("007", "7", "Alur east", "ಹಳ್ಳಿ", "1.10", "B&B", "São Tomé")
NEW = ("Teak", "08")
WORK = {"farming": 0.0, "trade": 0.2, "daily labour": -0.1}
SIZE, YEARS = 40, 4
COMMANDS = (
    "import survey.csv --out old --village village --household id --nominations friend? "
    "--leader told --adoption-period joined --never 9999 --start 2018 --periods 2021 "
    "--covariates rooms,work,roof --encoding utf-8",
    "import new_survey.csv --out new --village village --household id --edges new_links.csv "
    "--periods 4 --covariates rooms,work",
    "estimate old --out by_moments --covariates rooms,work --configfile settings.yaml --seed 3 "
    "--model information --moments case1 --weighting identity --draws 25 --bootstrap-draws 15 "
    "--placebo roof --validate --threads 1 --quiet",
    "estimate old --out by_likelihood --method likelihood --covariates rooms,work "
    "--effective-size 1000 --max-sweeps 125 --threads 1 --quiet",
    "seed by_likelihood --out advice --villages new -k 2 --seeds seeds.csv "
    "--configfile seeding.yaml --threads 1 --quiet",
    "verify advice",
)


def household_id(number):
    """A third of the ids are numbers, and a third are not in Latin letters."""
    return (f"{number // 3 + 1}", f"H-{number:02}", f"ಮನೆ{number}")[number % 3]


def survey(villages, seed):
    draw, rows = random.Random(seed).random, []
    for village in villages:
        named = [[int(draw() * one) for _ in range(2)] if one else [] for one in range(SIZE)]
        links = [(one, other) for one in range(SIZE) for other in named[one]]
        rooms = [1 + int(5 * draw()) for _ in range(SIZE)]
        work = [list(WORK)[int(3 * draw())] for _ in range(SIZE)]
        willing = [draw() < 0.25 + 0.08 * rooms[one] + WORK[work[one]] for one in range(SIZE)]
        heard = dict.fromkeys(range(0, SIZE, 5), 1)
        for period in range(1, YEARS):
            for teller, hearer in links + [link[::-1] for link in links]:
                if heard.get(teller, 99) <= period and draw() < (0.35 if willing[teller] else 0.1):
                    heard.setdefault(hearer, period + 1)
        for one in range(SIZE):
            friends = {f"friend{n}": household_id(other) for n, other in enumerate(named[one], 1)}
            rows.append(
                {
                    "village": village,
                    "id": household_id(one),
                    "told": "yes" if one % 5 == 0 else "no",
                    "joined": 2017 + heard[one] if willing[one] and one in heard else 9999,
                    "rooms": None if draw() < 0.15 else rooms[one],
                    "work": work[one],
                    "roof": int(draw() < 0.4),
                    **friends,
                }
            )
    return pd.DataFrame(rows)


def write_inputs():
    survey(OLD, 0).to_csv("survey.csv", index=False)
    new = survey(NEW, 1)
    new[["village", "id", "rooms", "work"]].to_csv("new_survey.csv", index=False)
    links = new.melt(["village", "id"], ["friend1", "friend2"], value_name="target").dropna()
    links = links.rename(columns={"id": "source"})[["village", "source", "target"]]
    links.to_csv("new_links.csv", index=False)
    Path("seeds.csv").write_text("village,household\nTeak,1\nTeak,H-04\n08,H-01\n08,2\n")
    Path("settings.yaml").write_text(SETTINGS)
    Path("seeding.yaml").write_text(SEEDING_SETTINGS)


def run_commands():
    for command in COMMANDS:
        assert main(command.split()) == 0, command
    files = (
        "by_moments/estimates/main.csv",
        "by_moments/tables/logit.csv",
        "by_moments/tables/prediction.csv",
        "by_likelihood/estimates/main.csv",
        "by_likelihood/tables/logit.csv",
        "by_likelihood/tables/adoption_by_period.csv",
        "advice/tables/seeding_strategies.csv",
        "advice/seeding/households.csv",
    )
    return {file: pd.read_csv(file, dtype={"village": str, "household": str}) for file in files}


def use_saved_files():
    """All that needs only the folders which the commands wrote."""
    old, new = mfdiffusion.read_villages("old"), mfdiffusion.read_villages("new")
    frames = {"exact": mfdiffusion.estimate_exact(old, max_distance=2, weighted=True)}
    for folder in ("by_moments", "advice"):
        fit = mfdiffusion.load_estimation(folder)
        frames |= {f"{folder}: estimates": fit.estimates, f"{folder}: logit": fit.logit}
        frames[f"{folder}: draws"] = fit.draws.describe().reset_index()
        for where, villages in (("its own", None), ("new", new)):
            seeding = mfdiffusion.choose_seeds(fit, 2, villages=villages, **SEEDING)
            greedy = seeding.households.query("strategy == 'greedy'")
            frames[f"{folder}: strategies in {where} villages"] = seeding.strategies
            frames[f"{folder}: seeds in {where} villages"] = greedy
    return frames


def use_frames_and_graphs():
    tables = mfdiffusion.import_survey(
        survey(OLD[:3], 2), household="id", village="village", nominations="friend?",
        leader="told", adoption_period="joined", never=9999, start=2018, periods=2021,
        covariates=["rooms", "work"],
    )  # fmt: skip
    short = {"method": "likelihood", "effective_size": 1000, "max_sweeps": 100, "threads": 1}
    villages = mfdiffusion.villages_from_frames(**tables, covariates="work")
    fit = mfdiffusion.estimate(villages, seed=5, progress=False, **short)
    club = nx.Graph(list(nx.karate_club_graph().edges))
    for node in club:
        club.nodes[node].update(leader=node == 0, adopted=node in (0, 1, 2, 3, 7, 13, 19))
    on_graph = mfdiffusion.estimate(mfdiffusion.villages_from_graphs({"club": club}, 3), **short)
    own = pd.DataFrame({"village": ["club"], "household": [33]})
    shapes = (nx.complete_graph(3), nx.cycle_graph(4))
    return {
        "sizes": pd.DataFrame({name: [len(table)] for name, table in tables.items()}),
        "from frames": fit.estimates,
        "from a graph": on_graph.estimates,
        "own seeds": mfdiffusion.choose_seeds(on_graph, 1, seeds=own, **SEEDING).strategies,
        "quilts": pd.DataFrame(
            {
                "quilt": [mfdiffusion.is_social_quilt(graph, 2) for graph in shapes],
                "critical": [mfdiffusion.is_transitively_critical(graph, 2) for graph in shapes],
            }
        ),
    }


def results():
    write_inputs()
    return run_commands() | use_saved_files() | use_frames_and_graphs()
