"""The models' records."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support.villages import random_prepared

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.model.grid_moments import simulate_moments
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import INFORMATION, MODELS, PARAMETERS, Parameter
from mfdiffusion.model.prepared import prepare_whole, with_model
from mfdiffusion.model.reach import Spread
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions, as_points
from mfdiffusion.model.tastes import smoothing_of, with_tastes
from mfdiffusion.model.warm_up import toy_village
from mfdiffusion.seeding.tracing import take_up_of

RATES = {"q_n": 0.1, "q_p": 0.4}
SIMULATORS = {
    "histories": lambda prepared, point: simulate_histories(prepared, point, 1),
    "moments": lambda prepared, point: simulate_moments(
        prepared, as_points(point), [MomentSet()], 1
    ),
    "reach": lambda prepared, point: Spread(prepared, point, 1),
    "seeding": lambda prepared, point: take_up_of(prepared, [np.array([0])], point, 1),
}
RADIO = Parameter("radio", "$r$", "a household hears it on the radio", is_probability=True)


@pytest.mark.parametrize("simulate", SIMULATORS.values(), ids=SIMULATORS)
@pytest.mark.parametrize(
    ("model", "point", "message"),
    [
        ("information", RATES | {"lambda": 1.0}, "has no parameter lambda"),
        ("information", RATES | {"outside": 0.1}, "has no parameter outside"),
        ("information", {"q_n": 0.1}, "needs q_p"),
        ("nested", RATES, "needs rho"),
        ("single_q", RATES, "q_p must equal q_n"),
        ("information", RATES | {"q_p": 1.5}, "q_p must be a probability between 0 and 1, not 1.5"),
        ("information", RATES | {"q_n": -0.1}, "q_n must be a probability"),
        ("nested", RATES | {"rho": np.inf}, "rho must be a finite number"),
    ],
)
def test_a_point_of_another_model_is_refused(simulate, model, point, message):
    with pytest.raises(ConfigError, match=message):
        simulate(random_prepared(0, model=model), point)


@pytest.mark.parametrize("simulate", SIMULATORS.values(), ids=SIMULATORS)
def test_no_kernel_ignores_a_new_parameter(simulate):
    model = replace(INFORMATION, parameters=(*INFORMATION.parameters, RADIO))
    with pytest.raises(ConfigError, match="radio, which this kernel does not simulate"):
        simulate(with_model(random_prepared(0), model), RATES | {"radio": 0.5})


def test_a_grid_must_suit_its_model():
    with pytest.raises(ConfigError, match="does not suit the nested model"):
        Analysis(
            SimulationOptions(1, model=MODELS["nested"]),
            Grid({"q_n": (0,), "q_p": (0,)}),
            MomentSet(),
        )


def test_a_new_village_is_refused_by_a_model_that_needs_its_take_up():
    with pytest.raises(ConfigError, match=r"new villages lack\. Fit the information or single_q"):
        prepare_whole(toy_village(), np.zeros(1), SimulationOptions(1, model=MODELS["nested"]), 0)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_record_agrees_with_its_kernels(model):
    prepared, point = random_prepared(1, model=model.name), dict.fromkeys(model.names, 0.5)
    assert [PARAMETERS[name] for name in model.names] == list(model.parameters)
    assert (prepared.taker_distance is not None) == model.uses_taker_distance
    if model.has_tastes:
        prepared, point = with_tastes(prepared, point, 1.0, smoothing_of(prepared.village))

    nobody_told = replace(prepared, first_told=np.zeros(prepared.graph.size, bool))
    somebody_hears = simulate_histories(nobody_told, point, 5).informed_in.any()
    assert somebody_hears == (model.has_outside_news or not model.has_talk)
    if model.supports_seeding:
        seeded = take_up_of(prepared, [np.flatnonzero(prepared.first_told)], point, 5)
        assert list(seeded) == [simulate_histories(prepared, point, 5).takes.mean()]


def test_the_records_load_no_kernel_and_no_large_library():
    program = "import sys, mfdiffusion.model.models; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"mfdiffusion.native", "llvmlite", "pandas", "scipy", "pyarrow"} & set(loaded)
