"""Real data, against the values that an independent trial of the same model gave.

The trial got one effective draw in 100 sweeps, so its means are taken to rest on 25 of them. A
tolerance is three times the two Monte Carlo errors together, plus the trial's rounding.
"""

import warnings

import numpy as np
import pytest

from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.likelihood.variants import MAIN, PLACEBO, variants
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

pytestmark = pytest.mark.slow
TRIAL_SIZE = 25


def fit(villages, model, size):
    setup = make_setup(villages, model)
    rows = Posterior(setup, sample(setup, Effort(2, size, 20_000), 0)).estimates()
    return {row["parameter"]: row for row in rows}


def assert_agrees(row, mean, spread):
    """`mean` is as printed. A standard deviation's relative error is 1 / sqrt(2 x size)."""
    rounding, noise = 0.5 / 10 ** len(mean.split(".")[1]), np.sqrt(1 / row["ess"] + 1 / TRIAL_SIZE)
    assert row["estimate"] == pytest.approx(float(mean), abs=3 * spread * noise + rounding)
    assert row["posterior_sd"] == pytest.approx(spread, abs=3 * spread * noise / np.sqrt(2) + 5e-4)


def read_study(data_dir, name, place, nominations, periods):
    import rdata

    path = data_dir.parent / "outside" / f"{name}.rdata"
    if not path.is_file():
        pytest.skip(f"{path} is absent")
    with warnings.catch_warnings(action="ignore"):
        (people,) = rdata.read_rda(path).values()
    villages = []
    for village, own in people.groupby(place):
        ids, dates = own["id"].to_numpy(int), own["toa"].to_numpy(int)
        named = own.filter(regex=nominations).to_numpy(float, na_value=np.nan)
        namer, _, target = np.nonzero(named[:, :, None] == ids)
        links, takes = Links.among(np.column_stack([namer, target])), dates <= periods
        villages.append(
            Village(
                str(village), ids, links, takes & False, {}, {"adopted": takes}, dates * takes,
                periods=periods,
            )
        )  # fmt: skip
    return villages


@pytest.mark.parametrize(
    ("name", "q_p", "outside"),
    [(MAIN, ("0.18", 0.025), ("0.078", 0.007)), (PLACEBO, ("0.26", 0.016), ("0.050", 0.003))],
)
def test_karnataka(real_villages, name, q_p, outside):
    model = variants(SimulationOptions(1), placebo=True)[name]
    found = fit(list(map(giant_component, real_villages)), model, 60)
    assert_agrees(found["q_p"], *q_p)
    assert_agrees(found["outside"], *outside)
    assert found["q_n"]["ci_low"] == 0 < found["q_n"]["ci_high"] < 0.005
    # Villages differ more than the model allows: the trial's clustered error is near twice its own.
    assert found["outside"]["se"] > 1.3 * found["outside"]["posterior_sd"]


@pytest.mark.parametrize(
    ("study", "links", "q_p", "outside"),
    [
        (("kfamily", "village", "^net1[1-5]$", 10), 2_161, ("0.049", 0.007), ("0.069", 0.006)),
        (("medInnovations", "city", "^net", 17), 240, ("0.022", 0.012), ("0.099", 0.016)),
    ],
)
def test_studies_without_leaders(data_dir, study, links, q_p, outside):
    villages = read_study(data_dir, *study)
    assert sum(len(village.links) for village in villages) == links
    found = fit(villages, Variant(), 200)
    assert_agrees(found["q_p"], *q_p)
    assert_agrees(found["outside"], *outside)
    assert not found["q_n"]["identified"]
