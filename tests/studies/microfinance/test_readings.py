"""The diffusion paper's readings."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.inference.moments.search import search_grid, simulate_divergences
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.studies.microfinance.paper import reading_fits
from mfdiffusion.studies.microfinance.paper.exhibits.reading_tables import (
    counterfactual_readings_table,
    table8_readings_table,
)
from mfdiffusion.studies.microfinance.paper.reading_dynamics import implied_by_reading
from mfdiffusion.studies.microfinance.paper.readings import (
    OUR_ESTIMATE,
    PANELS,
    STATED_RATES,
    Weighting,
    name_under,
    readings_of,
)
from mfdiffusion.studies.microfinance.paper.science_weights import estimate_weighted

CONFIG = load_config()
READINGS = CONFIG.readings.of_working_paper()
GRID = Grid({"q_n": (0.05, 0.1, 0.2), "q_p": (0.2, 0.4, 0.8)})
SMALL = Analysis(SimulationOptions(20), GRID, MomentSet(), "identity")
WORDED = MomentSet(
    second_neighbour_takeup=True, overlapping_leader_sets=True, centred_covariances=True
)


@pytest.fixture(scope="module")
def coefficients(small_villages):
    return fit_leader_logit(small_villages).coefficients


def test_a_reading_changes_only_what_can_matter():
    analyses = {name: CONFIG.analyses[name].specification() for name in PANELS}
    read = {name: READINGS["worded_fewer"].of(each) for name, each in analyses.items()}
    changed = {name: (each.moments, each.options.extra_periods) for name, each in read.items()}
    assert changed["wp_information"] == (WORDED, -1)
    assert changed["distance"] == (WORDED, 0)
    assert changed["alternative_moments"] == (MomentSet("alternative"), -1)
    assert all(READINGS["coded"].of(each) == each for each in analyses.values())


def test_released_analyses_keep_their_names_and_our_variants_have_one_reading():
    assert [name_under("nested", name) for name in ("coded", "worded")] == [
        "nested",
        "nested_worded",
    ]
    assert list(readings_of("single_q", READINGS)) == ["coded"]
    assert readings_of("nested", READINGS) == READINGS


@pytest.mark.parametrize(
    ("readings", "message"),
    [
        ({"working_paper": {"coded": {"extra_periods": 1}}}, "stands for the analyses"),
        ({"working_paper": {"mine": {"label": "As coded"}}}, "two readings have the label"),
        ({"working_paper": {"worded": {"switches": {"centred": True}}}}, "centred is none of"),
        ({"science": {"fixed": {"weighting": "identity"}}}, "needs the weighting two_step"),
    ],
)
def test_a_faulty_reading_is_refused(readings, message):
    with pytest.raises(ConfigError, match=message):
        load_config({"readings": readings})


def test_shared_sweeps_give_each_reading_the_fit_that_it_has_alone(
    small_villages, coefficients, monkeypatch
):
    sweeps = []

    def counted(*arguments):
        sweeps.append(len(arguments[2]))
        return simulate_divergences(*arguments)

    monkeypatch.setattr(reading_fits, "simulate_divergences", counted)
    fits = reading_fits.fit_readings(small_villages, coefficients, SMALL, READINGS, 20, 30, 1)
    assert set(fits) == set(READINGS) - {"coded"}
    assert sweeps == [2, 3]

    prepared_villages = prepare_giants(
        small_villages, coefficients, SimulationOptions(20, extra_periods=-1), 1
    )
    (alone,) = simulate_divergences(prepared_villages, GRID, [WORDED], 20)
    expected, (found, _) = search_grid(alone, "identity", 30, 1), fits["worded_fewer"]
    assert found.surface.criteria == pytest.approx(expected.surface.criteria)
    assert np.array_equal(found.draws["q_p"], expected.draws["q_p"])


def test_fixed_weights_are_those_of_the_given_point(small_villages, coefficients):
    analysis = replace(SMALL, moments=MomentSet("case2"), weighting="two_step")
    prepared_villages = prepare_giants(small_villages, coefficients, analysis.options, 1)
    (sweep,) = simulate_divergences(prepared_villages, GRID, [analysis.moments], 20)
    fixed = Weighting("", "two_step", {"q_n": 0.2, "q_p": 0.8})
    found = estimate_weighted(prepared_villages, analysis, sweep, fixed, 4, 10, 1)

    there, mean = sweep.values[:, -1], sweep.values.mean(axis=0)
    weights = np.linalg.inv(there.T @ there / len(there))
    assert found.search.surface.criteria[-1] == pytest.approx([d @ weights @ d for d in mean])
    assert found.refined.first_step == fixed.first_step

    plain = estimate_weighted(
        prepared_villages, analysis, sweep, Weighting("", "identity"), 4, 10, 1
    )
    assert plain.search.surface.criteria[-1] == pytest.approx((mean**2).sum(axis=1))


def test_the_counterfactual_is_run_at_each_readings_estimate_and_periods(
    small_villages, coefficients
):
    villages = [replace(one, name=str(number)) for number, one in enumerate(small_villages)]
    panel = pd.DataFrame(
        {"village": number, "t": t, "observed": 0.1, "simulated_wp": 0.0}
        | dict.fromkeys(["leader_eigenvector", "leader_degree", "households"], 1.0)
        | dict.fromkeys(["savings_code", "caste_code"], 1.0)
        for number in range(len(villages))
        for t in (1, 2)
    )
    readings = {name: READINGS[name] for name in ("worded", "coded", "coded_fewer")}
    estimates = {
        "worded": {"q_n": 0.0, "q_p": 0.0},
        "coded": {"q_n": 0.3, "q_p": 0.0},
        "coded_fewer": {"q_n": 0.3, "q_p": 0.0},
    }
    implied = implied_by_reading(villages, coefficients, SMALL, readings, estimates, panel, 20, 1)
    assert implied["worded", STATED_RATES] is implied["coded", STATED_RATES]
    rows = counterfactual_readings_table(implied, readings).data.set_index(["reading", "rates"])
    assert rows["distinct"].tolist() == [True, True, True, True, False, True]

    silent, talking, fewer = (rows.loc[name, OUR_ESTIMATE] for name in readings)
    # With q_p = 0, silencing the non-takers leaves only the leaders.
    assert silent["informed_fall"] == 0
    assert talking["informed_silenced"] == pytest.approx(silent["informed"])
    assert talking["informed_fall"] == pytest.approx(
        100 * (1 - silent["informed"] / talking["informed"])
    )
    assert silent["informed"] < fewer["informed"] < talking["informed"]


@pytest.mark.parametrize("unseen_periods", [0, 1])
def test_table8_says_that_the_last_period_changes_nothing_only_if_it_is_unseen(
    small_villages, coefficients, unseen_periods
):
    villages = [
        replace(one, name=str(number), periods=5) for number, one in enumerate(3 * small_villages)
    ]
    traits = ["leader_eigenvector", "leader_degree", "households", "savings_code", "caste_code"]
    rng = np.random.default_rng(1)
    by_village = pd.DataFrame(rng.random((len(villages), len(traits))), columns=traits)
    periods = pd.DataFrame({"t": range(1, 6 - unseen_periods)})
    panel = by_village.reset_index(names="village").merge(periods, how="cross")
    panel = panel.assign(observed=rng.random(len(panel)), simulated_wp=0.0)
    readings = {name: READINGS[name] for name in ("coded", "coded_fewer")}
    estimates = {name: {"q_n": 0.1, "q_p": 0.5} for name in readings}
    implied = implied_by_reading(villages, coefficients, SMALL, readings, estimates, panel, 20, 1)
    table = table8_readings_table(implied, readings)
    assert table.data["estimate"].notna().all()
    assert ("changes nothing" in table.notes[0]) == bool(unseen_periods)
