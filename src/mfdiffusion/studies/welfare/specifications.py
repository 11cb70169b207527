"""The six specifications of demand. One that the data cannot identify raises EstimationError."""

import warnings
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
from scipy.linalg import block_diag
from scipy.special import expit, ndtr
from statsmodels.tools.sm_exceptions import ModelWarning

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import ConfigError, EstimationError
from mfdiffusion.inference.regression.binary import Family, fit_binary
from mfdiffusion.inference.regression.identification import require_identified
from mfdiffusion.inference.regression.standard import Standard, standardise
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.demand import PRICE, TAKE_UP, WEALTH, Demand, Link, normal_density
from mfdiffusion.studies.welfare.fixed_point_logit import FixedPointLogit
from mfdiffusion.studies.welfare.single_index import fit_index, fit_link

LOGISTIC = Link(expit, lambda x: np.logaddexp(0, x), 1 / 4)
NORMAL = Link(ndtr, lambda x: x * ndtr(x) + normal_density(x), (2 * np.pi) ** -0.5)
Terms = dict[str, Floats]


@dataclass(frozen=True)
class Assumptions:
    """`participation` is by village, 1 if not named. `similar_villages` share one effect."""

    participation: dict[str, float] = field(default_factory=dict)
    similar_villages: tuple[str, ...] | None = None


def logit_no_spillover(data: Experiment, assumed: Assumptions) -> Demand:
    """A logit on price, wealth and the controls."""
    return _fit(data, assumed, _household_terms(data))


def logit(data: Experiment, assumed: Assumptions, check: bool = True) -> Demand:
    """A logit that adds the village's observed take-up. `check` tests that it is identified."""
    return _fit(data, assumed, terms_with_take_up(data, assumed), check=check)


def redrawn_logit(data: Experiment, assumed: Assumptions) -> Demand:
    """The logit for one of many draws. Its own warnings stand in for the slow check."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ModelWarning)
            return logit(data, assumed, check=False)
    except (ModelWarning, np.linalg.LinAlgError) as error:
        raise EstimationError(f"the demand model has no fit: {error}") from None


def village_effects(data: Experiment, assumed: Assumptions, check: bool = True) -> Demand:
    """The logit with an effect for each village, but for two that are taken to share one."""
    terms = terms_with_take_up(data, assumed)
    pair = assumed.similar_villages or pairs_by_likeness(data)[0]
    for number, name in enumerate(data.villages):
        if name not in pair:
            terms[f"village {name}"] = (data.village == number).astype(float)
    remark = f"The interaction rests wholly on villages {' and '.join(pair)} having one effect."
    return replace(_fit(data, assumed, terms, check=check), remark=remark)


def random_effects_probit(data: Experiment, assumed: Assumptions) -> Demand:
    """A probit with the village means of the households' terms, as correlated random effects."""
    varying = {name: values for name, values in _household_terms(data).items() if np.ptp(values)}
    means = {f"mean {name}": data.village_means(v)[data.village] for name, v in varying.items()}
    if len(data.villages) <= len(means) + 2:
        raise EstimationError(
            f"{len(data.villages)} villages cannot identify it: its {len(means) + 2} village-level "
            "terms would fit any village effects exactly, with or without an interaction."
        )
    return _fit(data, assumed, terms_with_take_up(data, assumed) | means, "probit")


def klein_spady(data: Experiment, assumed: Assumptions) -> Demand:
    """A single index with an unknown link. The price coefficient, the logit's, sets its scale."""
    start = logit(data, assumed)
    terms = terms_with_take_up(data, assumed)
    del terms["constant"]
    design = np.column_stack(list(terms.values()))
    slopes = fit_index(data.purchased, design, np.array([start.coefficients[n] for n in terms]))
    link = fit_link(data.purchased, design @ slopes)
    return make_demand(data, assumed, terms, slopes, np.full(len(slopes), np.nan), link)


def fixed_point_logit(data: Experiment, assumed: Assumptions) -> Demand:
    """The logit with the model's own equilibrium in place of observed take-up."""
    start, terms = logit(data, assumed), terms_with_take_up(data, assumed)
    own = standardise(np.column_stack(list(terms.values()))[:, :-1])
    whole = Standard(own.design, block_diag(own.back, 1))
    first = np.asarray(np.linalg.solve(whole.back, list(start.coefficients.values())), float)
    estimates, covariance = FixedPointLogit(data, own.design, start.participation).maximise(first)
    return make_demand(
        data, assumed, terms, whole.back @ estimates, whole.errors(covariance), LOGISTIC
    )


SPECIFICATIONS = {
    function.__name__: function
    for function in (
        logit_no_spillover,
        logit,
        village_effects,
        random_effects_probit,
        klein_spady,
        fixed_point_logit,
    )
}


def participation(data: Experiment, assumed: Assumptions) -> Floats:
    """The share of each village that is in the experiment."""
    named = {*assumed.participation, *(assumed.similar_villages or ())}
    if absent := named - set(data.villages):
        raise ConfigError(f"config welfare: the experiment has no village {min(absent)}.")
    return np.array([assumed.participation.get(name, 1.0) for name in data.villages])


def _household_terms(data: Experiment) -> Terms:
    constant = np.ones(len(data.price))
    return {"constant": constant, PRICE: data.price, WEALTH: data.wealth, **data.controls}


def terms_with_take_up(data: Experiment, assumed: Assumptions) -> Terms:
    """The households' own terms, and then their village's take-up times its participation."""
    if len(data.villages) < 2:
        raise EstimationError("one village cannot identify the effect of village take-up.")
    take_up = participation(data, assumed) * data.village_means(data.purchased)
    return _household_terms(data) | {TAKE_UP: take_up[data.village]}


def pairs_by_likeness(data: Experiment) -> list[tuple[str, ...]]:
    """All pairs of villages, the most alike first.

    Likeness is in the standardised means of wealth and the controls. Price is left out, as it was
    set at random.
    """
    traits = (data.wealth, *data.controls.values())
    means = np.column_stack([data.village_means(values) / values.std() for values in traits])
    pairs = combinations(range(len(means)), 2)
    ordered = sorted(pairs, key=lambda pair: np.linalg.norm(means[pair[0]] - means[pair[1]]))
    return [(data.villages[first], data.villages[second]) for first, second in ordered]


def _fit(
    data: Experiment,
    assumed: Assumptions,
    terms: Terms,
    family: Family = "logit",
    check: bool = True,
) -> Demand:
    design = np.column_stack(list(terms.values()))
    if check:
        require_identified(data.purchased, design, list(terms), "the demand model")
    fit = fit_binary(data.purchased, design, "the demand model", family)
    link = LOGISTIC if family == "logit" else NORMAL
    return make_demand(data, assumed, terms, fit.coefficients, fit.errors, link)


def make_demand(
    data: Experiment, assumed: Assumptions, terms: Terms, slopes: Floats, errors: Floats, link: Link
) -> Demand:
    """The demand function with these coefficients and errors, one for each term."""
    coefficients = dict(zip(terms, slopes.tolist(), strict=True))
    kept = [coefficients[name] * terms[name] for name in terms if name not in (PRICE, TAKE_UP)]
    by_term = dict(zip(terms, errors.tolist(), strict=True))
    return Demand(coefficients, by_term, np.sum(kept, axis=0), participation(data, assumed), link)
