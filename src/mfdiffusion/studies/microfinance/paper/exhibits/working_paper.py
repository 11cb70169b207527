"""The working paper's reduced-form tables."""

from functools import partial

import numpy as np
import pandas as pd

from mfdiffusion.core.frames import stack
from mfdiffusion.reporting.regression_table import regression_table
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.paper import departures, working_paper
from mfdiffusion.studies.microfinance.paper.dynamics import WORKING_PAPER_POINT
from mfdiffusion.studies.microfinance.paper.exhibits.departures import (
    departures_table,
    with_reproduction,
)
from mfdiffusion.studies.microfinance.paper.exhibits.labels import LABELS
from mfdiffusion.studies.microfinance.paper.regression_noise import (
    regress_resampled,
    regress_simulated,
)
from mfdiffusion.studies.microfinance.paper.working_paper import NETWORK_MEASURES

DESCRIBED = (
    *NETWORK_MEASURES, "leader_degree", "leader_degree_outward", "leader_eigenvector",
    "leader_betweenness", "taking_leader_degree", "taking_leader_eigenvector",
    "taking_leader_betweenness", "take_up", "leader_take_up", "age", "education", "rooms", "beds",
    "self_help_group", "savings", "caste_quarter", "savings_answered", "general_or_obc",
)  # fmt: skip
ROBUST = "Robust (HC1) errors in parentheses."
TAKE_UP = f"The outcome is the take-up of non-leader households. {ROBUST}"
PANEL = (
    "The outcome is take-up in a village and period. Each term is multiplied by the period. "
    "Village and period effects; errors clustered by village."
)
RESAMPLED = "Errors in parentheses, from resampling the villages; the CSV file adds HC1 to HC3."
STATED = "the paper's stated q_n = {q_n:g} and q_p = {q_p:g} a trimester, not at our estimate"


def working_paper_tables(
    villages: pd.DataFrame,
    households: pd.DataFrame,
    panel: pd.DataFrame,
    draws: int = 1000,
    seed: int = 1,
) -> list[Table]:
    """Where the authors depart from their paper, the CSV file adds `_reproduced` columns."""
    resampled = partial(regress_resampled, draws=draws, seed=seed)
    theirs = departures.authors_villages(villages, households)
    served, their_served = villages[villages["lender"]], theirs[theirs["lender"]]
    # Table 4 alone codes savings as 1 for yes and 0 for no.
    their_panel = departures.to_five_digits(panel).assign(savings_code=panel["savings"])
    regressions = {
        "wp_table2": (
            "Table 2: Explaining the leaders' eigenvector centrality and degree",
            working_paper.explaining_leaders(served, resampled),
            f"The outcome is eigenvector centrality in (1) to (4), then degree. {RESAMPLED}",
        ),
        "wp_table3": (
            "Table 3: Leaders as injection points",
            working_paper.injection_points(served),
            TAKE_UP,
        ),
        "wp_table4": (
            "Table 4: Leader characteristics that matter over time",
            working_paper.leaders_over_time(panel),
            PANEL,
        ),
        "wp_table5": (
            "Table 5: Network characteristics and take-up",
            working_paper.network_characteristics(served, resampled),
            f"The outcome is the take-up of non-leader households. {RESAMPLED}",
        ),
        "wp_table8": (
            "Table 8: Leader characteristics over time, simulated and observed",
            working_paper.simulated_over_time(panel, regress_simulated),
            f"{PANEL} (1) to (3) are simulated at {STATED.format(**WORKING_PAPER_POINT)}. (4) is "
            "observed. (3) and (4) start in period 2.",
        ),
        "wp_table_a3": (
            "Table A-3: Distance to the leaders, on household characteristics",
            working_paper.distance_to_leaders(households),
            "Non-leaders in the giant components; survey answers are the first respondent's. "
            "Classical errors. paper_departures has the authors' version beside this one.",
        ),
    }
    reproduced = {
        "wp_table2": working_paper.explaining_leaders(their_served, resampled),
        "wp_table4": working_paper.leaders_over_time(their_panel),
        "wp_table5": working_paper.network_characteristics(their_served, resampled),
        "wp_table_a3": working_paper.distance_to_leaders(departures.authors_households(households)),
    }
    tables = {
        name: regression_table(name, title, fits, LABELS, note)
        for name, (title, fits, note) in regressions.items()
    }
    for name, fits in reproduced.items():
        tables[name] = with_reproduction(tables[name], stack(fits, "column"))
    correlations, components = (
        table(their_served).data.select_dtypes(float) for table in (_correlations, _components)
    )
    # The first two rows, of eigenvalues, were rounded only once.
    components.iloc[2:] = departures.rounded_twice(components.iloc[2:])
    return [
        with_reproduction(_descriptive(villages), _descriptive(theirs).data),
        with_reproduction(_correlations(served), departures.rounded_twice(correlations)),
        with_reproduction(_components(served), components),
        *tables.values(),
        departures_table(villages, households, resampled),
    ]


def _descriptive(villages: pd.DataFrame) -> Table:
    groups = {"lender": villages[villages["lender"]], "other": villages[~villages["lender"]]}
    statistics = {
        f"{group}_{label}": rows[list(DESCRIBED)].agg(function)
        for group, rows in groups.items()
        for label, function in (("mean", "mean"), ("sd", "std"))
    }
    note = (
        f"{len(groups['lender'])} villages that the lender entered, and {len(groups['other'])} "
        "others. Degree is among surveyed households; clustering and path length are corrected for "
        "the links that the survey misses. The paper's 'fraction GM or OBC' is the mean caste code "
        "over 4. That and savings count a non-answer as the code 0; the last two rows are the "
        "shares themselves."
    )
    return _by_variable(
        "wp_table1", "Table 1: Descriptive statistics", pd.DataFrame(statistics), note
    )


def _correlations(villages: pd.DataFrame) -> Table:
    matrix = villages[list(NETWORK_MEASURES)].corr()
    matrix = matrix.where(np.tri(len(matrix), dtype=bool))
    matrix.columns = [str(number + 1) for number in range(len(matrix))]
    title = "Table A-1: Correlation of network characteristics"
    return _by_variable("wp_table_a1", title, matrix, "Columns are in the order of the rows.")


def _components(villages: pd.DataFrame) -> Table:
    summary, loadings = working_paper.principal_components(villages)
    return _by_variable(
        "wp_table_a2",
        "Table A-2: Principal components of the network characteristics",
        pd.concat([summary.T, loadings]),
        "The first four rows describe the components; the others are their eigenvectors.",
    )


def _by_variable(name: str, title: str, frame: pd.DataFrame, note: str) -> Table:
    data = frame.rename_axis("variable").reset_index()
    labels = [LABELS.get(variable, variable.capitalize()) for variable in data["variable"]]
    return Table(name, title, data, [note], shown=data.assign(variable=labels))
