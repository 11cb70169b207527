"""What the authors did, beside the correct result."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from mfdiffusion.core.frames import stack
from mfdiffusion.estimation.regression import regress
from mfdiffusion.exhibits.paper.labels import LABELS
from mfdiffusion.exhibits.regression_table import with_stars
from mfdiffusion.exhibits.tables import Table
from mfdiffusion.paper import departures, science, working_paper
from mfdiffusion.paper.village_table import HOUSING
from mfdiffusion.paper.working_paper import Columns, Fitter

LEVEL = 0.05
UNSCORED = ["p", "se_hc1", "se_hc2", "se_hc3"]


def with_reproduction(ours: Table, theirs: pd.DataFrame) -> Table:
    """Add `<column>_reproduced` to the CSV file, from the same table made the authors' way."""
    copied = theirs.select_dtypes(float).drop(columns=UNSCORED, errors="ignore")
    names = {name: f"{name}_reproduced" for name in copied} | {"se_noise": "se_reproduced_noise"}
    return replace(ours, data=ours.data.join(copied.rename(columns=names)))


def departures_table(villages: pd.DataFrame, households: pd.DataFrame, resampled: Fitter) -> Table:
    served = villages[villages["lender"]]
    theirs, answered = (
        departures.authors_villages(served, households),
        departures.without_non_answers(served),
    )
    coded = ["leader_eigenvector", "diffusion_centrality", "savings_code", "caste_code"]
    parts = [
        _compared(
            "distance_zero, village_48",
            "Table A-3",
            *map(
                working_paper.distance_to_leaders,
                (departures.authors_households(households), households),
            ),
        ),
        _compared(
            "village_48",
            "Table 2",
            *(working_paper.explaining_leaders(each, resampled) for each in (theirs, served)),
            terms=HOUSING,
        ),
        *(
            _compared("non_answers", title, table(served), table(answered), column, coded)
            for title, table, column in (
                ("Table 3", working_paper.injection_points, "4"),
                ("Science Table 3", _on_diffusion_centrality, "2"),
            )
        ),
    ]
    data = pd.concat(parts, ignore_index=True)
    shown = data[["departure", "exhibit", "column"]].assign(term=data["term"].map(LABELS))
    for side, heading in (("authors", "as the authors did"), ("corrected", "corrected")):
        cells = data[[f"{side}_{name}" for name in ("estimate", "se", "p")]]
        shown[heading] = [" ".join(with_stars(*row)) for row in cells.to_numpy()]
    shown["finding changes"] = data["finding_changes"]
    note = (
        "Errors in parentheses; * p < 0.1, ** p < 0.05, *** p < 0.01. A finding changes if a "
        "coefficient gains or loses significance at 5%, or keeps it with the other sign. "
        "distance_zero: every distance is 0 in a village with a leader outside the giant "
        "component. village_48: its housing columns are shifted by one. non_answers: village "
        "means of savings and caste count a non-answer as the code 0, as our other tables do too."
    )
    return Table(
        "paper_departures", "The authors' departures, corrected", data, [note], shown=shown
    )


def _on_diffusion_centrality(villages: pd.DataFrame) -> Columns:
    return {"2": regress(villages, "take_up", ["diffusion_centrality", *science.CONTROLS])}


def _compared(
    departure: str,
    exhibit: str,
    authors: Columns,
    corrected: Columns,
    column: str = "",
    terms: Sequence[str] = (),
) -> pd.DataFrame:
    sides = {"authors": stack(authors, "column"), "corrected": stack(corrected, "column")}
    rows = sides["authors"][["column", "term"]]
    found = {
        side: (fit["p"] < LEVEL) * (2 * (fit["estimate"] > 0) - 1) for side, fit in sides.items()
    }
    cells = {
        f"{side}_{name}": fit[name]
        for side, fit in sides.items()
        for name in ("estimate", "se", "p")
    }
    frame = pd.DataFrame({"departure": departure, "exhibit": exhibit, **rows, **cells})
    frame["finding_changes"] = found["authors"] != found["corrected"]
    keep = rows["term"].isin(terms or list(LABELS))
    return frame[keep & (rows["column"] == column) if column else keep]
