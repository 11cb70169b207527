"""What the authors did, beside the correct result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from mfdiffusion.core.frames import stack
from mfdiffusion.inference.regression.least_squares import regress
from mfdiffusion.reporting.regression_table import with_stars
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.paper import departures, science, working_paper
from mfdiffusion.studies.microfinance.paper.exhibits.labels import LABELS
from mfdiffusion.studies.microfinance.paper.village_table import HOUSING
from mfdiffusion.studies.microfinance.paper.working_paper import Columns, Fitter

LEVEL = 0.05
SIDES = {"authors": "as the authors did", "corrected": "corrected"}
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
    distances = map(
        working_paper.distance_to_leaders, (departures.authors_households(households), households)
    )
    leaders = (working_paper.explaining_leaders(each, resampled) for each in (theirs, served))
    parts = [
        _compared("distance_zero, village_48", "Table A-3", distances, list(LABELS)),
        _compared("village_48", "Table 2", leaders, HOUSING),
        _compared("non_answers", "Table 3", map(_with_controls, (served, answered)), coded),
        _compared("non_answers", "Science Table 3", map(_on_diffusion, (served, answered)), coded),
    ]
    data = pd.concat(parts, ignore_index=True)
    shown = data[["departure", "exhibit", "column"]].assign(term=data["term"].map(LABELS))
    for side, heading in SIDES.items():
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


def _with_controls(villages: pd.DataFrame) -> Columns:
    return {"4": working_paper.injection_points(villages)["4"]}


def _on_diffusion(villages: pd.DataFrame) -> Columns:
    return {"2": regress(villages, "take_up", ["diffusion_centrality", *science.CONTROLS])}


def _compared(
    departure: str, exhibit: str, versions: Iterable[Columns], terms: Sequence[str]
) -> pd.DataFrame:
    """`versions` are the authors' regressions, and then the corrected ones."""
    sides = {side: stack(fits, "column") for side, fits in zip(SIDES, versions, strict=True)}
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
    return frame[rows["term"].isin(terms)]
