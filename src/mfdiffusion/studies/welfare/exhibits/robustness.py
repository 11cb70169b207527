"""Tables on what the welfare results rest on: village pairs, village shocks and space."""

from collections.abc import Mapping, Sequence
from math import comb

import numpy as np
import pandas as pd

from mfdiffusion.core.errors import EstimationError, warn
from mfdiffusion.reporting.regression_table import significant
from mfdiffusion.reporting.tables import Table, number, with_error
from mfdiffusion.studies.welfare import fragility, growth, spatial
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.exhibits.tables import describe
from mfdiffusion.studies.welfare.game import MIN_DISTANCE_KM
from mfdiffusion.studies.welfare.policy import Outcome, Policy
from mfdiffusion.studies.welfare.specifications import Assumptions

CONLEY = (
    "Conley's errors use the residuals, with the same correlation as a kernel. With few villages "
    "they are too small at long ranges, since the fit absorbs what a village has in common."
)


def pairs_table(data: Experiment, assumed: Assumptions, policy: Policy) -> Table:
    pairs, total = fragility.by_village_pair(data, assumed, policy), comb(len(data.villages), 2)
    names = pairs["village_a"] + " and " + pairs["village_b"]
    shown = pd.DataFrame(
        {
            "villages": names,
            "take-up gap": pairs["take_up_gap"],
            "interaction (s.e.)": _with_errors(pairs["interaction"], pairs["se"], 2),
            **_gain_ranges(pairs),
            "several_equilibria": pairs["several_equilibria"].fillna(""),
        }
    )
    note = (
        f"{describe(policy)} The logit with village effects, for {len(pairs)} of the {total} pairs "
        "that might share one, the most alike first. All fit the data equally well. Of several "
        "equilibria, results start from the lowest."
    )
    title = "Welfare for each pair of villages that might share an effect"
    return Table("welfare_pairs", title, pairs, [note, *_remarks(names, pairs)], shown=shown)


def shocks_table(
    outcomes: Mapping[str, Outcome], assumed: Assumptions, draws: int, seed: int
) -> Table:
    estimate, no_spillover = outcomes["logit"].demand.interaction, outcomes["logit_no_spillover"]
    data = fragility.under_village_shocks(no_spillover, assumed, estimate, draws, seed)
    note = (
        "Purchases are drawn from the logit without spillover, with a normal shock to each "
        "village's index. The true interaction is 0, so a 5% test should reject in 5% of samples. "
        f"The estimate on the data is {estimate:.2f}."
    )
    return Table("welfare_shocks", "Village shocks that pass as interaction", data, [note], 2)


def spatial_tables(logit: Outcome, assumed: Assumptions, ranges: Sequence[float]) -> list[Table]:
    """The finite-player estimates, and the logit's errors, at each range.

    Both are empty, and say why, if the experiment has no coordinates or is too large.
    """
    fits_heading = ("welfare_finite_player", "The finite-player estimator")
    errors_heading = ("welfare_spatial_errors", "Errors under spatial correlation, logit")
    ranges = sorted(set(map(float, ranges)))
    try:
        fits = spatial.finite_player_by_range(logit.data, assumed, logit.policy, ranges)
    except EstimationError as error:
        warn(f"{fits_heading[0]} and {errors_heading[0]} are left blank: {error}")
        notes = [f"No result: {error}"]
        return [
            Table(*fits_heading, pd.DataFrame(columns=spatial.FIT_COLUMNS), notes),
            Table(*errors_heading, pd.DataFrame(columns=spatial.ERROR_COLUMNS), notes),
        ]
    errors = spatial.logit_errors_by_range(logit, assumed, ranges)
    unplaced = int(np.isnan(np.asarray(logit.data.location)).any(axis=1).sum())
    model = (
        f"{describe(logit.policy)} Within a village, errors have correlation exp(-distance / "
        f"range), at a distance of at least {1000 * MIN_DISTANCE_KM:g} m; {unplaced} households "
        "without coordinates are correlated with none. The range is given, not estimated, and "
        f"s.e. takes it to be true. {CONLEY}"
    )
    fits_note = (
        "Coefficients are a probit's. The last two columns are the correlation of residuals "
        "between nearest neighbours: a range that implies far more than is observed is too long. "
        "The bounds put the estimates into the model with constant beliefs."
    )
    errors_note = (
        "Cells are s.e. (Conley's). They count village take-up as estimated, which the logit's own "
        "errors do not, and hold the households' traits fixed, which the bootstrap does not."
    )
    labels = fits["range_km"].map("{:g} km".format)
    fits_notes = [model, fits_note, *_remarks(labels, fits)]
    return [
        Table(*fits_heading, fits, fits_notes, 2, shown=_shown_fits(labels, fits)),
        Table(*errors_heading, errors, [model, errors_note], shown=_shown_errors(errors)),
    ]


def growth_table(samples: int, seed: int) -> Table:
    note = (
        f"Simulated, whatever the data: {len(growth.MEAN_PRICES)} villages with "
        f"{growth.CELL_KM**-2:.0f} households a square km, a range of {growth.RANGE_KM:g} km and "
        f"an interaction of {growth.INTERACTION:g}. Belief gap: the mean distance of beliefs from "
        "the constant ones of a village with independent errors. Estimator gap: that between the "
        "finite-player estimate of the interaction and the probit's on observed take-up. Errors: "
        "their mean distances from the truth. Samples counts those that gave both estimates."
    )
    title = "Theorems 1 and 2, as simulated villages grow"
    return Table("welfare_growth", title, growth.as_villages_grow(samples, seed), [note])


def _shown_fits(labels: pd.Series, fits: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "range": labels,
            "price": fits["price"].map(significant),
            "interaction (s.e.)": _with_errors(fits["interaction"], fits["interaction_se"], 3),
            "Conley's s.e.": [number(value) for value in fits["interaction_se_conley"]],
            **_gain_ranges(fits),
            "implied_correlation": fits["implied_correlation"],
            "observed_correlation": fits["observed_correlation"],
        }
    )


def _shown_errors(errors: pd.DataFrame) -> pd.DataFrame:
    known = errors.dropna(subset="estimate").set_index("quantity")
    cells = known["se"].map(significant) + " (" + known["se_conley"].map(significant) + ")"
    columns = {f"{km:g} km": column for km, column in cells.groupby(known["range_km"].to_numpy())}
    estimates = known["estimate"].groupby("quantity", sort=False).first().map(significant)
    shown = pd.DataFrame({"estimate": estimates, **columns})
    return shown.rename(index=lambda name: name.replace("_", ", ")).reset_index()


def _gain_ranges(rows: pd.DataFrame) -> dict[str, list[str]]:
    return {
        f"gain, {group}": [
            "" if np.isnan(low) else f"{number(low, 2)} to {number(high, 2)}"
            for low, high in zip(rows[f"{group}_lower"], rows[f"{group}_upper"], strict=True)
        ]
        for group in ("eligible", "others", "all")
    }


def _with_errors(estimates: pd.Series, errors: pd.Series, digits: int) -> list[str]:
    return [with_error(*pair, digits) for pair in zip(estimates, errors, strict=True)]


def _remarks(labels: pd.Series, rows: pd.DataFrame) -> list[str]:
    return [f"{labels[row]}: {text}" for row, text in rows["remark"].dropna().items()]
