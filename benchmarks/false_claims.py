"""How often each estimator claims a barrier to hearing, how often it covers, and checks' alarms.

    python benchmarks/false_claims.py RESULTS_FOLDER --run DATA_DIR    # fit, then report
    python benchmarks/false_claims.py RESULTS_FOLDER                   # report what is there

`worlds.py` makes 40 data sets in each of eight worlds, on Karnataka's giant components. Each
fit is stored as it ends, and is not run again, so the run can be stopped and resumed. The worlds
take turns. All of it needs over two hours of one core. To use more, start a process on the same
folder for each share of the `--worlds`.

An estimator claims a barrier if its 95% interval for the share unheard lies above NO_BARRIER. The
moments have no such interval, so theirs is simulated under their bootstrap's draws. To save time
every fit has less effort than the default: see KEYWORDS and `fit_with_tastes`. The similarity
model is fitted once more with a fifth of the households asked whether they had heard. Keep each
number of `--villages` in a folder of its own.

In the world of talk alone the models without tastes are true, so a check that fails there raises a
false alarm. Its fits therefore also get a placebo and held-out villages, and the likelihood is
fitted once more with dates.
"""

import argparse
import json
import time
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import print_header, print_row
from likelihood import read_giants
from worlds import SEED, WORLDS, make_data

from mfdiffusion.api.fitting import fit_as_requested
from mfdiffusion.api.request import request_fit
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.files import write_text
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.checks import similarity
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.posterior import NO_BARRIER, TAILS
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import similarity_variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.village import Village

DATA_SETS = 40
DATED = "likelihood with dates"
ASKED, SHARE_ASKED = "similarity with answers", 0.2
METHODS = ("moments", "likelihood", "similarity", ASKED, DATED)
# Other shares that the interval of `unheard` might have had to lie above.
RULES = (0.02, 0.05, 0.1, 0.15)
# An interval comes near the truth if it misses it by no more than this.
NEAR = 0.05
# The placebo's outcome does not spread, and neighbours do not share it, but it rises with degree.
TRUE_WORLD, PLACEBO_WORLD = "talk", "degree"
KEYWORDS = {
    "moments": {"draws": 200, "bootstrap_draws": 200},
    "likelihood": {"effective_size": 50, "max_sweeps": 300},
}
UNHEARD_DRAWS = 40
COVERED = ("unheard", "q_n", "q_p")


def fit_without_tastes(villages: Sequence[Village], method: str, **more: Any) -> dict[str, Any]:
    """Fit and check as `estimate` does. The check `similarity` is added when reporting."""
    keywords = KEYWORDS[method] | {"seed": SEED, "similarity_check": False}
    request = request_fit(keywords, method, **more)
    try:
        fitted = fit_as_requested(villages, request, Execution(threads=1, tell=lambda _line: None))
    except EstimationError as error:
        return {"refused": str(error)}
    found = {"estimates": fitted.estimates.to_dict("records")}
    if method == "moments":
        found["simulated"] = [unheard_by_simulation(fitted)]
    return found | {"checks": fitted.checks.to_dict("records")}


def unheard_by_simulation(fitted: Fit) -> dict[str, Any]:
    draws, unheard = fitted.draws.thinned(UNHEARD_DRAWS), np.zeros(UNHEARD_DRAWS)
    prepared_villages = fitted.prepare_own()
    for prepared in prepared_villages:
        for number, case in enumerate(draws.applied(prepared, SEED, "unheard")):
            unheard[number] += (~simulate_histories(*case, 1).informed_by(prepared.periods)).sum()
    shares = unheard / sum(prepared.graph.size for prepared in prepared_villages)
    low, high = np.quantile(shares, TAILS)
    return {"parameter": "unheard", "estimate": shares.mean(), "ci_low": low, "ci_high": high}


def fit_with_tastes(villages: Sequence[Village]) -> dict[str, Any]:
    """Run the check's short chains."""
    setup = make_setup(villages, similarity_variant(SimulationOptions(1)))
    posterior = similarity.short_chains(setup, SEED)
    short = similarity.summarise_briefly(posterior)
    return {"estimates": posterior.estimates(), "short": asdict(short)}


def fit_one(networks: Sequence[Village], world: str, number: int, method: str) -> dict[str, Any]:
    asked = SHARE_ASKED if method == ASKED else 0
    villages, truth = make_data(networks, world, number, method == DATED, asked)
    started = time.process_time()
    if method in ("similarity", ASKED):
        found = fit_with_tastes(villages)
    elif method == DATED:
        found = fit_without_tastes(villages, "likelihood")
    elif world == TRUE_WORLD:
        others, _truth = make_data(networks, PLACEBO_WORLD, number)
        villages = [
            replace(village, outcomes=village.outcomes | {"placebo": other.outcome()})
            for village, other in zip(villages, others, strict=True)
        ]
        found = fit_without_tastes(villages, method, placebo="placebo", validate=True)
    else:
        found = fit_without_tastes(villages, method)
    found |= {"world": world, "number": number, "method": method, "truth": truth}
    return found | {"seconds": time.process_time() - started}


def run(
    folder: Path,
    networks: Sequence[Village],
    worlds: Sequence[str],
    methods: Sequence[str],
    data_sets: int,
) -> None:
    for number, world, method in product(range(data_sets), worlds, methods):
        path = folder / f"{world}-{number}-{method}.json"
        if not path.exists() and (method != DATED or world == TRUE_WORLD):
            found = fit_one(networks, world, number, method)
            write_text(path, json.dumps(found, default=np.generic.item))


def judge(fit: dict[str, Any]) -> dict[str, Any]:
    """Say whether one fit claims a barrier, and which of its intervals cover the truth."""
    verdicts = {"world": fit["world"], "method": fit["method"], "refused": "refused" in fit}
    if verdicts["refused"]:
        return verdicts | {"claims": False}
    rows = pd.DataFrame(fit["estimates"] + fit.get("simulated", [])).set_index("parameter")
    verdicts["claims"] = rows["ci_low"]["unheard"] > NO_BARRIER
    verdicts["mean unheard"], verdicts["truth"] = (
        rows["estimate"]["unheard"],
        fit["truth"]["unheard"],
    )
    low, high = rows.loc["unheard", ["ci_low", "ci_high"]]
    verdicts["low"], verdicts["near"] = low, low - NEAR <= fit["truth"]["unheard"] <= high + NEAR
    verdicts["size"] = rows["ess"]["unheard"] if "ess" in rows else np.nan
    for name in (name for name in COVERED if name in fit["truth"]):
        verdicts[name] = rows["ci_low"][name] <= fit["truth"][name] <= rows["ci_high"][name]
    return verdicts


def alarms(fits: Sequence[dict[str, Any]]) -> pd.DataFrame:
    """Return a row for each check of each fit without tastes."""
    short = {(f["world"], f["number"]): f["short"] for f in fits if f["method"] == "similarity"}
    grid, rows = request_fit(KEYWORDS["moments"]).config.analyses["main"].specification().grid, []
    for fit in (fit for fit in fits if "checks" in fit):
        checks = list(fit["checks"])
        found = short.get((fit["world"], fit["number"]))
        if found and fit["method"] != DATED:
            check = similarity.similarity_check(
                pd.DataFrame(fit["estimates"]),
                similarity.ShortFit(**found),
                grid if fit["method"] == "moments" else None,
            )
            checks.append(check._asdict())
        rows += [{"world": fit["world"], "method": fit["method"], **check} for check in checks]
    return pd.DataFrame(rows)


def share(flags: pd.Series) -> str:
    flags = flags.dropna().astype(bool)  # As objects, numpy's booleans would sum to at most 1.
    return f"{int(flags.sum())} of {len(flags)}" if len(flags) else ""


def report(folder: Path) -> None:
    fits = [json.loads(path.read_text()) for path in sorted(folder.glob("*.json"))]
    if not fits:
        raise SystemExit(f"{folder} holds no fits. Add --run DATA_DIR.")
    columns = ["world", "method", "refused", "claims", "mean unheard", "truth", "size", *COVERED]
    columns += ["low", "near"]
    verdicts = pd.DataFrame(map(judge, fits), columns=columns)
    covers = [f"covers {name}" for name in COVERED]
    print_header(
        "world", "method", "claims a barrier", "refused", "true unheard", "mean estimate", *covers,
        "median effective size",
    )  # fmt: skip
    for world, method in product(WORLDS, METHODS):
        own = verdicts[(verdicts["world"] == world) & (verdicts["method"] == method)]
        if len(own):
            counts = [share(own["claims"]), own["refused"].sum()]
            means = [f"{own[column].mean():.3f}" for column in ("truth", "mean unheard")]
            size = "" if method == "moments" else f"{own['size'].median():.0f}"
            print_row([world, method, *counts, *means, *(share(own[n]) for n in COVERED), size])

    rules = [f"lies above {rule}" for rule in RULES]
    print_header("world", "method", *rules, f"comes within {NEAR} of the truth")
    for (world, method), own in verdicts.groupby(["world", "method"]):
        above = [share(own["low"] > rule) for rule in RULES]
        print_row([world, method, *above, share(own["near"])])

    if len(checks := alarms(fits)):
        print_header("failures of the check", "method", *WORLDS)
        for (check, method), own in checks.groupby(["check", "method"]):
            failures = [share(~own["passed"][own["world"] == world]) for world in WORLDS]
            print_row([check, method, *failures])
    print(f"\n{len(fits)} fits took {sum(fit['seconds'] for fit in fits):,.0f} processor seconds.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="where each fit's result is stored")
    parser.add_argument("--run", type=Path, metavar="DATA_DIR", help="run the missing fits")
    parser.add_argument("--worlds", nargs="+", choices=WORLDS, default=WORLDS)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--data-sets", type=int, default=DATA_SETS, help="in each world")
    parser.add_argument("--villages", type=int, help="only the first so many of the 43")
    options = parser.parse_args()
    if options.run:
        networks = read_giants(options.run)[: options.villages]
        run(options.folder, networks, options.worlds, options.methods, options.data_sets)
    report(options.folder)
