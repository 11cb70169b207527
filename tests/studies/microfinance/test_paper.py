from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.authors import authors_table
from support.villages import as_networkx, random_prepared

from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.inference.regression.least_squares import regress
from mfdiffusion.reporting.scorecard.published import read_published
from mfdiffusion.reporting.scorecard.verdicts import score
from mfdiffusion.studies.microfinance.paper import dynamics, network_measures
from mfdiffusion.studies.microfinance.paper.departures import authors_mean_age
from mfdiffusion.studies.microfinance.paper.exhibits.science import science_tables
from mfdiffusion.studies.microfinance.paper.exhibits.working_paper import working_paper_tables
from mfdiffusion.studies.microfinance.paper.illustration import illustrative_run
from mfdiffusion.studies.microfinance.paper.science import shift_to_first_period
from mfdiffusion.studies.microfinance.paper.selection import criterion_difference
from mfdiffusion.studies.microfinance.paper.village_table import (
    measure_villages,
    with_answers,
    with_demographics,
)
from mfdiffusion.studies.microfinance.published import OF_PAPER
from mfdiffusion.studies.microfinance.raw.census import (
    read_census,
    read_cross_section,
    read_panel,
    read_survey,
)
from mfdiffusion.studies.microfinance.raw.karnataka import realigned
from mfdiffusion.studies.social_quilts.raw.quilt_village import (
    mean_age_of_heads,
    read_raw_quilt_village,
)

SCIENCE_POINT = {"q_n": 0.05, "q_p": 0.35}


def scores(tables, source):
    cells = {t.name: t.data.astype(object).fillna("").map(str).to_dict("records") for t in tables}
    found = [score(value, cells) for value in read_published(OF_PAPER) if source in value.source]
    return pd.DataFrame(map(vars, found))


@pytest.fixture(scope="module")
def measured(inventory, real_villages):
    survey = read_survey(inventory)
    villages, households = measure_villages(real_villages, read_census(inventory))
    villages = with_demographics(villages, survey, read_cross_section(inventory), {})
    return villages, with_answers(households, survey)


def test_robust_and_clustered_errors_by_their_formulas():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"village": np.repeat(range(8), 5), "t": np.tile(range(5), 8)})
    frame["x"], frame["y"] = rng.normal(size=(2, 40))
    for effects in ((), ("village", "t")):
        dummies = [pd.get_dummies(frame[name], drop_first=True) for name in effects]
        design = np.column_stack([frame["x"], np.ones(40), *dummies])
        to_slope, terms = np.linalg.pinv(design), design.shape[1]
        pulls = to_slope[0] * (frame["y"] - design @ to_slope @ frame["y"])
        clustered = (pulls.groupby(frame["village"]).sum() ** 2).sum() * 8 / 7 * 39
        variance = (clustered if effects else (pulls**2).sum() * 40) / (40 - terms)
        row = regress(frame, "y", ["x"], effects=effects).iloc[0]
        assert (row["estimate"], row["se"]) == pytest.approx(
            (to_slope[0] @ frame["y"], variance**0.5)
        )
    assert regress(frame[:2], "y", ["x"])["estimate"].isna().all()


def test_the_clustering_correction_undoes_sampling():
    rng = np.random.default_rng(0)
    whole = nx.watts_strogatz_graph(6000, 8, 0.2, seed=0)
    surveyed = rng.random(6000) < 0.46
    seen = nx.Graph((a, b) for a, b in whole.edges if surveyed[a] or surveyed[b])
    corrected = nx.transitivity(seen) / network_measures._seen_share_of_transitivity(
        surveyed.mean()
    )
    assert corrected == pytest.approx(nx.transitivity(whole), rel=0.03)


def test_closeness_is_networkx_harmonic_centrality():
    village = replace(random_prepared(2).village, name="1")
    ours = network_measures.leader_centralities(
        village, network_measures.household_measures(village)
    )
    harmonic = nx.harmonic_centrality(as_networkx(village), np.flatnonzero(village.leader).tolist())
    assert ours["closeness_centrality"] == pytest.approx(
        (np.mean(list(harmonic.values())) + 0.5) / village.size
    )


def test_the_simulated_series_is_shifted_to_observed_first_take_up():
    series = pd.DataFrame(
        {"t": range(4), "observed": [0, 0.1, 0.2, 0.2], "simulated": [0, 0.05, 0.12, 0.3]}
    )
    shifted = shift_to_first_period(series)["simulated"]
    assert shifted.tolist()[1:] == pytest.approx([0.12, 0.3, np.nan], nan_ok=True)
    assert shift_to_first_period(series.assign(observed=0.9))["simulated"].isna().all()


def test_criterion_difference_by_hand():
    first, second = np.array([[1.0, 0], [3, 0]]), np.array([[0, 3.0], [0, 3]])
    weights = np.array([[1.0, 1], [0, 2]])
    assert criterion_difference(first, second, weights) == pytest.approx([4 - 9, 0])


@pytest.mark.parametrize("seed", range(3))
def test_the_illustration_has_an_arrow_to_each_newly_told_household(seed):
    run = illustrative_run({"q_n": 0.2, "q_p": 0.6}, seed)
    for period, told in run.told.items():
        assert set(told[:, 1]) == set(np.flatnonzero(run.informed_in == period + 1)) != set()


def test_leader_measures_equal_the_authors_village_table(inventory, measured):
    theirs, ours = authors_table(inventory, "cross_section"), measured[0]
    exact = (
        "take_up",
        "leader_degree",
        "eigenvector_centrality",
        "diffusion_centrality",
        "bonacich_centrality",
    )
    others = ("closeness_centrality", "betweenness_centrality", "decay_centrality", "leader_share")
    for name in (*exact, *others, "self_help_group", "savings_code", "caste_code"):
        assert ours[name].to_numpy() == pytest.approx(theirs[name], rel=1e-4), name


def test_communication_centrality_is_take_up_and_dynamics_are_the_authors(inventory, real_prepared):
    ours = dynamics.simulated_panel(real_prepared, SCIENCE_POINT, SCIENCE_POINT, 400)
    theirs = authors_table(inventory, "panel")
    assert np.array_equal(ours[["village", "t"]], theirs[["village", "t"]])
    assert (ours["simulated"] - theirs["simulated"]).abs().mean() < 0.003
    assert (
        ours["communication_centrality"] - theirs["communication_centrality"]
    ).abs().max() < 0.006


def test_the_science_values_are_what_the_authors_files_give(inventory):
    tables = science_tables(
        *(authors_table(inventory, part) for part in ("cross_section", "panel"))
    )
    assert set(scores(tables, "Science, from")["verdict"]) == {"matches"}
    # The only cells that we have seen from elsewhere check the recipe of all the others.
    assert list(scores(tables, "Science, as Omodei")["verdict"]) == ["matches"] * 3


def test_the_working_papers_regressions_match_or_are_reproduced(inventory, measured):
    villages, households = measured
    quilts = {v: mean_age_of_heads(inventory, str(v)) for v in villages["village"]}
    disputed = authors_mean_age(read_raw_quilt_village(inventory, "72"), read_survey(inventory))
    villages = villages.assign(authors_age=villages["village"].map(quilts | {72: disputed}))
    panel = read_panel(inventory).merge(villages, on="village").assign(simulated_wp=np.nan)
    found = scores(working_paper_tables(villages, households, panel), "Working")
    exact = {
        "Table 3": "[1-5],",
        "Table 4": "1,",
        "Table 5": "[12346],.*estimate",
        "Table 8": "4, (?!leader_eig.*estimate)",
    }
    for exhibit, pattern in exact.items():
        rows = found[(found["exhibit"] == exhibit) & found["quantity"].str.match(pattern)]
        assert set(rows["verdict"]) == {"matches"}, exhibit
    whole = found["exhibit"].str.fullmatch(r"Table ([2-5]|A-\d)")
    lenders = (found["exhibit"] == "Table 1") & found["quantity"].str.contains("lender")
    differing = found[(whole | lenders) & (found["verdict"] == "differs")]
    assert len(differing) > 100
    assert differing["explained"].all()


def test_only_village_48_is_realigned_and_its_logit_is_the_known_one(inventory, real_villages):
    census = {name: column.to_numpy() for name, column in read_census(inventory).items()}
    repaired = [realigned(village, census) for village in real_villages]
    assert [village.name for village in repaired if village] == ["48"]
    logit = fit_leader_logit([new or old for new, old in zip(repaired, real_villages, strict=True)])
    known = [-1.1911, 0.0566, -0.3834, 0.1733, 0.1627, -1.2183, 1.5449]
    assert logit.coefficients == pytest.approx(known, abs=1e-4)
