from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import mfdiffusion
from mfdiffusion.importing.formats.sheet import sheet_from_frame
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.studies.welfare import bednets, fragility, results, single_index
from mfdiffusion.studies.welfare.exhibits import robustness, tables
from mfdiffusion.studies.welfare.policy import Policy, apply_policy
from mfdiffusion.studies.welfare.specifications import (
    LOGISTIC,
    NORMAL,
    SPECIFICATIONS,
    Assumptions,
    logit,
)
from mfdiffusion.studies.welfare.synthetic import synthetic_experiment
from mfdiffusion.studies.welfare.variation import Change

NAMES, POLICY, ASSUMED = bednets.ColumnNames(), Policy(250, 50, 8000), Assumptions()
FRAME = synthetic_experiment(0, 8, 80)


def parsed(frame, names=NAMES):
    return bednets.parse_experiment(sheet_from_frame(frame, "test", names.keys), names)


@pytest.mark.parametrize("specification", SPECIFICATIONS)
def test_a_controls_origin_and_unit_change_nothing(specification):
    def fit(shift, factor):
        data = parsed(FRAME.assign(bg_children=shift + factor * FRAME["bg_children"]))
        outcome = apply_policy(data, SPECIFICATIONS[specification](data, ASSUMED), POLICY)
        terms = results.coefficients(outcome).set_index("term").drop("constant", errors="ignore")
        terms.loc[terms.index.str.endswith("bg_children")] *= [factor, abs(factor), factor]
        return np.append(terms, results.bounds(outcome).drop(columns="group"))

    expected = fit(0, 1)
    # A year, a latitude, a negative factor, and extreme units.
    for shift, factor in ((2007, 1), (12.97, 1e-4), (5, -3), (-1e12, 1e9), (0, 1e-12)):
        assert fit(shift, factor) == pytest.approx(expected, rel=1e-5, abs=1e-9, nan_ok=True)


@pytest.mark.parametrize(
    "name", ["wealth", "Price", "constant", "village take-up", "village 2", "mean price", "village"]
)
def test_a_control_named_like_one_of_our_terms_is_a_control(name):
    def fit(control):
        frame = FRAME.rename(columns={"price": "cost", "bg_children": control})
        data = parsed(frame, replace(NAMES, price="cost", controls=(control,)))
        fits = (
            SPECIFICATIONS[s](data, ASSUMED) for s in ("village_effects", "random_effects_probit")
        )
        numbers = [value for demand in fits for value in demand.coefficients.values()]
        columns = vars(NAMES) | vars(POLICY) | {"price": "cost", "controls": [control]}
        bounds = mfdiffusion.analyse_welfare(frame, **columns).bounds["gain_lower"]
        return [*numbers, *bounds, *tables.data_tables(data)[0].data["mean"]]

    assert fit(name) == pytest.approx(fit("children"))


@pytest.mark.parametrize("price_change", [-3e5, -4e3, -200, 0, 150, 2e4])
def test_the_mean_gain_holds_for_any_change_of_price(price_change):
    rng = np.random.default_rng(0)
    seen = rng.normal(size=300)
    for link in (LOGISTIC, NORMAL, single_index.fit_link(seen > rng.normal(size=300), seen)):
        arrays = np.array([[-0.4], [price_change], [0.2]])
        change = Change(*arrays, 0.017, 0.012, 2, 0.5, link)
        low, high = sorted([change.if_buying[0], change.if_not_buying[0]])
        steep = np.clip([low + 50, low + 2000, high - 2000, high - 50], low, high)
        area, *_ = quad(
            lambda s, c=change: c.cdf(s)[0], low, high, points=steep, epsabs=1e-3, full_output=True
        )
        assert change.mean_gain()[0] == pytest.approx(area - high, abs=5e-3)


def test_each_pairs_interaction_is_its_gap_in_effects_over_its_gap_in_take_up():
    data = parsed(synthetic_experiment(0, 4, 150))
    dummies = {str(v): (data.village == v) * 1.0 for v in (1, 2, 3)}
    free = SPECIFICATIONS["logit_no_spillover"](
        replace(data, controls=data.controls | dummies), ASSUMED
    )
    effects = [0, *(free.coefficients[name] for name in dummies)]
    take_up, pairs = (
        data.village_means(data.purchased),
        fragility.by_village_pair(data, ASSUMED, POLICY),
    )
    assert len(pairs) == 6
    for row in pairs.itertuples():
        a, b = int(row.village_a) - 1, int(row.village_b) - 1
        assert row.interaction == pytest.approx(
            (effects[a] - effects[b]) / (take_up[a] - take_up[b])
        )


def test_coordinates_are_optional_unless_named(tmp_path):
    path = tmp_path / "own.csv"
    FRAME.rename(columns={"Long_home": "x", "Lat_home": "y"}).assign(utm=5e5).to_csv(path)
    data = bednets.read_experiment(RawFile(path), NAMES)
    outcome = apply_policy(data, logit(data, ASSUMED), POLICY)
    for table in robustness.spatial_tables(outcome, ASSUMED, [0.1]):
        assert table.data.empty
        assert "has no coordinates" in table.notes[0]
    named = bednets.read_experiment(RawFile(path), NAMES, None, ("x", "y"))
    assert named.location == pytest.approx(FRAME[list(bednets.COORDINATES)].to_numpy())
    for second, message in (("north", "lacks north"), ("utm", "row 2: utm is 500000")):
        with pytest.raises(mfdiffusion.InputError, match=message):
            bednets.read_experiment(RawFile(path), NAMES, None, ("x", second))


def test_what_the_six_public_villages_cannot_bear(inventory):
    data = bednets.read_experiment(inventory.get(bednets.FILE), NAMES)
    before, _after, shocks = results.cautions(apply_policy(data, logit(data, ASSUMED), POLICY))
    assert all(text in before for text in ("97%", "0.028", "0.27 to 0.75"))
    assert "6 villages" in shocks
    pairs = fragility.by_village_pair(data, ASSUMED, POLICY)[["interaction", "all_lower"]]
    assert [*pairs.min(), *pairs.max()] == pytest.approx([0.53, -14.5, 36.6, 10.6], abs=0.06)
    plain = apply_policy(data, SPECIFICATIONS["logit_no_spillover"](data, ASSUMED), POLICY)
    none, _, large = fragility.under_village_shocks(plain, ASSUMED, 2, 40, 0)[
        "share_rejecting_zero"
    ]
    assert none < 0.25 < 0.5 < large
