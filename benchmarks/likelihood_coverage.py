"""How often the likelihood's 95% intervals cover planted rates, and its precision by the moments'.

Usage: python benchmarks/likelihood_coverage.py DATA_DIR [DATA_SETS]

Take-up is simulated on Karnataka's first twelve giant components, with the leaders' logit of all
43, and fitted without dates. Every data set counts, converged or not. About 10 minutes on one core.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import print_header, print_row
from likelihood import read_giants

from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.inference.moments.logit import fit_on_giants
from mfdiffusion.inference.moments.planted import plant, refit
from mfdiffusion.model.models import WITH_OUTSIDE
from mfdiffusion.model.prepared import PreparedVillage, prepare_giants, with_model
from mfdiffusion.model.specification import Analysis
from mfdiffusion.pipeline.load import load_config

VILLAGES, DATA_SETS, SEED, MOMENT_DRAWS = 12, 100, 1, 200
EFFORT = Effort(chains=2, effective_size=60, max_sweeps=4_000)
# In the first, the model of the moments is true. The second is the likelihood's fit to Karnataka.
TRUTHS = {
    "talk alone": {"q_n": 0.06, "q_p": 0.24, "outside": 0.0},
    "with outside": {"q_n": 0.001, "q_p": 0.18, "outside": 0.078},
}


def fits(
    prepared_villages: Sequence[PreparedVillage],
    truth: Mapping[str, float],
    analysis: Analysis,
    count: int,
) -> Iterator[dict[str, Any]]:
    for number in range(count):
        cases = ((with_model(each, WITH_OUTSIDE), truth) for each in prepared_villages)
        planted = plant(cases, "adopted", SEED, number)
        by_moments = refit(planted, analysis, MOMENT_DRAWS).surfaces[0].point()
        setup = make_setup([each.village for each in planted], Variant(analysis.options))
        for row in Posterior(setup, sample(setup, EFFORT, SEED + number)).estimates():
            name = row["parameter"]
            yield row | {"data_set": number, "moments": by_moments.get(name, np.nan)}


def precision(estimates: pd.Series, rate: float) -> str:
    if estimates.isna().all():
        return ""
    error = np.sqrt(((estimates - rate) ** 2).mean())
    return f"{estimates.mean():.3f}, {estimates.std():.3f}, {error:.3f}"


if __name__ == "__main__":
    giants, count = read_giants(Path(sys.argv[1])), int([*sys.argv, DATA_SETS][2])
    analysis = load_config().analyses["main"].specification()
    coefficients = fit_on_giants(giants, "adopted").coefficients
    prepared_villages = prepare_giants(giants[:VILLAGES], coefficients, analysis.options, SEED)
    print(
        f"{sum(each.graph.size for each in prepared_villages):,} households; mean, s.d. and RMSE."
    )
    print_header("design", "rate", "planted", "covered", "likelihood", "moments", "capped short")
    for design, truth in TRUTHS.items():
        rows = pd.DataFrame(fits(prepared_villages, truth, analysis, count))
        for name, rate in truth.items():
            own = rows[rows["parameter"] == name]
            covered = ((own["ci_low"] <= rate) & (rate <= own["ci_high"])).sum()
            short = ((own["ess"] < EFFORT.effective_size) | (own["r_hat"] >= R_HAT_LIMIT)).sum()
            methods = (precision(own[column], rate) for column in ("estimate", "moments"))
            print_row([design, name, rate, f"{covered} of {count}", *methods, short])
