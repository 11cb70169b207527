"""The working paper's reduced-form tables."""

import numpy as np
import pandas as pd

from mfdiffusion.exhibits.paper.labels import LABELS
from mfdiffusion.exhibits.regression_table import regression_table
from mfdiffusion.exhibits.tables import Table
from mfdiffusion.paper import working_paper
from mfdiffusion.paper.working_paper import NETWORK_MEASURES

DESCRIBED = (
    *NETWORK_MEASURES, "leader_degree", "leader_degree_outward", "leader_eigenvector",
    "leader_betweenness", "taking_leader_degree", "taking_leader_eigenvector",
    "taking_leader_betweenness", "take_up", "leader_take_up", "age", "education", "rooms", "beds",
    "self_help_group", "savings", "caste_quarter", "general_or_obc",
)  # fmt: skip
ROBUST = "Robust (HC1) errors in parentheses."
TAKE_UP = f"The outcome is the take-up of non-leader households. {ROBUST}"
PANEL = (
    "The outcome is take-up in a village and period. Each term is multiplied by the period. "
    "Village and period effects; errors clustered by village."
)


def working_paper_tables(
    villages: pd.DataFrame, households: pd.DataFrame, panel: pd.DataFrame
) -> list[Table]:
    served = villages[villages["lender"]]
    regressions = {
        "wp_table2": (
            "Table 2: Explaining the leaders' eigenvector centrality and degree",
            working_paper.explaining_leaders(served),
            f"The outcome is eigenvector centrality in (1) to (4), then degree. {ROBUST}",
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
            working_paper.network_characteristics(served),
            f"{TAKE_UP} The CSV file adds HC2 and HC3.",
        ),
        "wp_table8": (
            "Table 8: Leader characteristics over time, simulated and observed",
            working_paper.simulated_over_time(panel),
            f"{PANEL} (1) to (3) are simulated at the estimate of wp_information, and (4) is "
            "observed. (3) and (4) start in period 2.",
        ),
        "wp_table_a3": (
            "Table A-3: Distance to the leaders, on household characteristics",
            working_paper.distance_to_leaders(households),
            "Non-leaders in the giant components; survey answers are the head's. Classical errors.",
        ),
    }
    return [
        _descriptive(villages),
        _correlations(served),
        _components(served),
        *(
            regression_table(n, title, fits, LABELS, note)
            for n, (title, fits, note) in regressions.items()
        ),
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
        "others. Degree and path length are among surveyed households, and clustering is corrected "
        "for the links that the survey misses. The paper's 'fraction GM or OBC' is the mean caste "
        "code over 4; the last row is the fraction itself."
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
