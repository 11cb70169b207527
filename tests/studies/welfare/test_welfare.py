from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit

import mfdiffusion
from mfdiffusion.importing.formats.sheet import sheet_from_frame
from mfdiffusion.studies.welfare import bednets, results, single_index
from mfdiffusion.studies.welfare.equilibrium import Response
from mfdiffusion.studies.welfare.exhibits.tables import logit_tables
from mfdiffusion.studies.welfare.fixed_point_logit import FixedPointLogit
from mfdiffusion.studies.welfare.policy import Policy, apply_policy
from mfdiffusion.studies.welfare.specifications import LOGISTIC, SPECIFICATIONS, Assumptions, logit
from mfdiffusion.studies.welfare.synthetic import TRUTH, synthetic_experiment
from mfdiffusion.studies.welfare.variation import Change

NAMES, POLICY, ASSUMED = bednets.ColumnNames(), Policy(250, 50, 8000), Assumptions()


def experiment(villages=11, households=200):
    frame = synthetic_experiment(0, villages, households)
    return bednets.parse_experiment(sheet_from_frame(frame, "test", NAMES.keys), NAMES)


@pytest.mark.parametrize("split", [0, 0.3, 1])
@pytest.mark.parametrize(
    ("new_price", "new_take_up"),
    [(50, 0.6), (250, 0.6), (50, 0.1), (230, 0.05), (250, 0.1), (300, 0.1)],
)
def test_formulas_agree_with_simulated_utilities(new_price, new_take_up, split):
    """Take-up starts at 0.4, so it falls in most cases, and the two ends change order in some."""
    b1, b0, a, wealth, price, take_up = 0.015, 0.011, 2.5, 300, 250, 0.4
    a1, a0 = split * a, (split - 1) * a
    noise = np.random.default_rng(0).gumbel(size=(2, 200_000))

    def utility(income, cost, share):
        buying = 1.0 + b1 * (income - cost) + a1 * share + noise[0]
        return np.maximum(buying, b0 * income + a0 * share + noise[1])

    target, low, high = (
        utility(wealth, price, take_up),
        np.full(200_000, -2e3),
        np.full(200_000, 2e3),
    )
    for _halving in range(35):
        middle = (low + high) / 2
        enough = utility(wealth + middle, new_price, new_take_up) >= target
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)

    index = 1.0 - b1 * price + (b1 - b0) * wealth + a * take_up
    arrays = np.array([[index], [new_price - price], [new_take_up - take_up]])
    change = Change(*arrays, b1, b0, a, a1, LOGISTIC)
    assert change.mean_gain()[0] == pytest.approx(-high.mean(), abs=4 * high.std() / 447 + 1e-6)
    for s in np.linspace(high.min() - 5, high.max() + 5, 12):
        assert change.cdf(s)[0] == pytest.approx((high <= s).mean(), abs=0.005)


def test_without_interaction_the_gain_is_the_log_sum_surplus():
    data = experiment()
    demand = SPECIFICATIONS["logit_no_spillover"](data, ASSUMED)
    slope, welfare = demand.coefficients["price"], apply_policy(data, demand, POLICY).welfare()
    new, old = (np.logaddexp(0, demand.rest + slope * price) for price in (50, 250))
    surplus = ((new - old) / -slope)[data.wealth <= 8000].mean()
    assert [welfare["eligible"][f"gain_{end}"] for end in ("lower", "upper")] == pytest.approx(
        [surplus] * 2
    )
    assert welfare["others"]["gain_lower"] == 0
    assert welfare["all"]["deadweight_lower"] > 0


def test_all_equilibria_are_found_warned_of_and_bounded_over():
    low, middle, high = Response(np.array([-4.0]), 8, LOGISTIC).equilibria()
    assert (middle, low + high, expit(8 * low - 4)) == pytest.approx((0.5, 1, low))
    data = experiment(3)
    fitted = logit(data, ASSUMED)
    strong = replace(
        fitted, coefficients=fitted.coefficients | {"village take-up": 8}, rest=fitted.rest - 1.5
    )
    outcome = apply_policy(data, strong, Policy(150, 140, 8000))
    assert "Several equilibria in villages 1, 2, 3" in results.cautions(outcome)[0]
    everyone = outcome.welfare()["all"]
    assert (
        everyone["any_lower"]
        < everyone["gain_lower"]
        < everyone["gain_upper"]
        < everyone["any_upper"]
    )


@pytest.mark.parametrize("name", [name for name in SPECIFICATIONS if name != "logit_no_spillover"])
@pytest.mark.slow
def test_specifications_recover_the_interaction_relative_to_price(name):
    data = experiment(30, 1500)
    demand = SPECIFICATIONS[name](data, Assumptions(similar_villages=("1", "30")))
    found = demand.interaction / demand.coefficients["price"]
    error = np.nan_to_num(
        demand.errors["village take-up"] / abs(demand.coefficients["price"]), nan=6
    )
    assert found == pytest.approx(TRUTH["village take-up"] / TRUTH["price"], abs=4 * error)


def test_the_fixed_point_logits_score_is_its_gradient():
    data = experiment(4)
    model = FixedPointLogit(
        data, np.column_stack([np.ones(800), data.price / 100]), np.full(4, 0.8)
    )
    point = np.array([0.2, -1.4, 2.2])
    assert model.score(point) == pytest.approx(approx_fprime(point, model.loglike), rel=1e-4)


def test_binned_kernel_means_equal_direct_ones():
    rng = np.random.default_rng(0)
    index = rng.normal(size=300)
    outcome = rng.random(300) < expit(2 * index)
    kernel = np.exp(
        -0.5 * ((index - index[:, None]) / (index.std() * 300 ** (-1 / 6.5))) ** 2
    ) - np.eye(300)
    assert single_index.leave_one_out(outcome, index) == pytest.approx(
        kernel @ outcome / kernel.sum(1), abs=1e-3
    )
    index = rng.normal(size=20_000)
    link = single_index.fit_link(rng.random(20_000) < expit(2 * index), index)
    assert link.cdf(np.linspace(-2, 2, 9)) == pytest.approx(expit(np.linspace(-4, 4, 9)), abs=0.03)


def test_a_common_participation_share_only_rescales_the_interaction():
    frame, columns = synthetic_experiment(0), vars(NAMES) | vars(POLICY)
    whole = mfdiffusion.analyse_welfare(frame, **columns)
    half = mfdiffusion.analyse_welfare(
        frame, **columns, participation=dict.fromkeys(range(1, 12), 0.5)
    )
    assert half.coefficients["estimate"].iloc[-1] == pytest.approx(
        2 * whole.coefficients["estimate"].iloc[-1]
    )
    assert half.bounds["gain_lower"].to_numpy() == pytest.approx(whole.bounds["gain_lower"])


def test_a_policy_that_the_data_does_not_reach_gets_cautions():
    data = experiment(3)
    demand = logit(data, ASSUMED)
    (always,) = results.cautions(apply_policy(data, demand, Policy(150, 100, 8000)))
    assert "shocks pass as interaction" in always
    prices, nobody, before, _, _ = results.cautions(apply_policy(data, demand, Policy(1e3, 100, 0)))
    assert "Extrapolation before the policy: 100% of households" in before
    assert "outside the observed" in prices
    assert "No household" in nobody


def test_a_negative_interaction_gives_demand_but_no_bounds():
    data = experiment(3)
    fitted = logit(data, ASSUMED)
    outcome = apply_policy(
        data, replace(fitted, coefficients=fitted.coefficients | {"village take-up": -1}), POLICY
    )
    assert results.demand_by_group(outcome)["spillover_effect"].max() < 0
    for table in logit_tables(outcome, ASSUMED, [0.5], 2, 0):
        assert table.data.empty
        assert "interaction of 0 or more" in " ".join(table.notes)


def test_the_public_bednet_sample(inventory):
    data = bednets.read_experiment(inventory.get(bednets.FILE), NAMES)
    outcomes, failures = results.fit_all(data, ASSUMED, POLICY)
    outcome, slopes = outcomes["logit"], outcomes["logit"].demand.coefficients
    assert (len(data.price), data.incomplete) == (1116, 4)
    assert (
        f"{slopes['price']:.6f} {slopes['wealth']:.3e} {slopes['village take-up']:.4f}"
        == "-0.017243 4.817e-06 1.9928"
    )
    assert [outcome.purchases()[when].mean() for when in ("before", "after")] == pytest.approx(
        [0.0285, 0.1734], abs=5e-5
    )
    gains = results.bounds(outcome)[["gain_lower", "gain_upper"]].to_numpy()[:2]
    assert gains.ravel() == pytest.approx([24.8, 42.3, -15.9, 0.56], abs=0.05)
    assert list(failures) == ["random_effects_probit"]
    assert "6 villages cannot identify" in failures["random_effects_probit"]
