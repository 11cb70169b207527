"""The working paper's regressions. Each function gives a table's columns, by their number."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.inference.regression.least_squares import regress

Columns = dict[str, pd.DataFrame]
# `regress`, or one that is called like it.
Fitter = Callable[..., pd.DataFrame]
NETWORK_MEASURES = (
    "households", "degree", "clustering", "eigenvector", "betweenness", "path_length",
    "giant_share", "first_eigenvalue", "second_eigenvalue", "spectral_gap",
)  # fmt: skip
CONTROLS = ("households", "savings_code", "caste_code")


def explaining_leaders(villages: pd.DataFrame, fit: Fitter = regress) -> Columns:
    people, finance = ["age", "education", "caste_code"], ["savings_code", "self_help_group"]
    housing = ["beds", "electricity", "latrine"]
    return numbered(
        [
            fit(villages, outcome, terms)
            for outcome in ("leader_eigenvector", "leader_degree")
            for terms in (people, people + finance, housing, people + finance + housing)
        ]
    )


def injection_points(villages: pd.DataFrame) -> Columns:
    eigenvector, degree = "leader_eigenvector", "leader_degree"
    takers = ["leader_take_up", "taking_leader_eigenvector"]
    models = (
        [eigenvector, "households"],
        ["households", degree],
        [eigenvector, "households", degree],
        [eigenvector, degree, *CONTROLS],
        [eigenvector, "households", *takers],
        [eigenvector, *takers, *CONTROLS],
    )
    return numbered([regress(villages, "take_up", terms) for terms in models])


def leaders_over_time(panel: pd.DataFrame) -> Columns:
    terms, rows = ["leader_eigenvector", "leader_degree_outward"], panel[panel["t"] > 0]
    return numbered([over_time(rows, "observed", [*terms, *more]) for more in ((), CONTROLS)])


def simulated_over_time(panel: pd.DataFrame, fit: Fitter = regress) -> Columns:
    """On the periods in which take-up was observed."""
    terms = ["leader_eigenvector", "leader_degree"]
    rows = panel[(panel["t"] > 0) & panel["observed"].notna()]
    later = rows[rows["t"] > 1]
    return numbered(
        [
            over_time(rows, "simulated_wp", terms, fit=fit),
            over_time(rows, "simulated_wp", [*terms, *CONTROLS], fit=fit),
            over_time(later, "simulated_wp", terms, fit=fit),
            over_time(later, "observed", terms),
        ]
    )


def over_time(
    panel: pd.DataFrame,
    outcome: str,
    trends: Sequence[str],
    levels: Sequence[str] = (),
    fit: Fitter = regress,
) -> pd.DataFrame:
    """With village and period effects, and each of the `trends` multiplied by the period."""
    scaled = panel.assign(**{name: panel[name] * panel["t"] for name in trends})
    return fit(scaled, outcome, [*levels, *trends], effects=("village", "t"))


def network_characteristics(villages: pd.DataFrame, fit: Fitter = regress) -> Columns:
    terms = [
        "households", "degree", "clustering", "path_length", "first_eigenvalue",
        "second_eigenvalue",
    ]  # fmt: skip
    return numbered([fit(villages, "take_up", model) for model in (*([t] for t in terms), terms)])


def principal_components(villages: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of the correlation matrix. As in Stata, each vector's entries sum to more than zero."""
    correlation = villages[list(NETWORK_MEASURES)].corr().fillna(0).to_numpy()
    values, vectors = np.linalg.eigh(correlation)
    values, vectors = values[::-1].clip(min=0), vectors[:, ::-1]
    names = pd.Index([f"Comp{number + 1}" for number in range(len(values))])
    summary = pd.DataFrame(
        {
            "eigenvalue": values,
            "difference": -np.diff(values, append=np.nan),
            "proportion": values / values.sum(),
            "cumulative": values.cumsum() / values.sum(),
        },
        names,
    )
    # The last component is empty, since the spectral gap is 1 less the second eigenvalue.
    kept = (vectors * np.sign(vectors.sum(axis=0)))[:, :-1]
    loadings = pd.DataFrame(kept, NETWORK_MEASURES, names[:-1])
    return summary, loadings.assign(unexplained=(1 - kept**2 @ values[:-1]).round(12))


def distance_to_leaders(households: pd.DataFrame) -> Columns:
    rows = households[households["lender"] & households["in_giant"] & (households["leader"] == 0)]
    traits = (
        "degree", "clustering", "betweenness", "eigenvector", "rooms", "beds", "electricity",
        "latrine", "education", "tenure", "general_or_obc", "savings", "self_help_group",
    )  # fmt: skip
    return numbered([regress(rows, "distance", [trait], "nonrobust") for trait in traits])


def numbered(columns: Sequence[pd.DataFrame]) -> Columns:
    return {str(number): column for number, column in enumerate(columns, 1)}
