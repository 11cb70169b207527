"""The household census, individual survey and village tables of `datav4.0`."""

import pandas as pd

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.stata_codes import read_stata, require_columns
from mfdiffusion.importing.formats.text import read_rows
from mfdiffusion.importing.inventory import Inventory, RawFile
from mfdiffusion.studies.microfinance.raw.karnataka import file_name

CENSUS_COLUMNS = {
    "village": "village",
    "adjmatrix_key": "row",
    "hhid": "hhid",
    "leader": "leader",
    "hhSurveyed": "surveyed",
    "rooftype2": "tile_roof",
    "room_no": "rooms",
    "bed_no": "beds",
    "electricity": "electricity",
    "latrine": "latrine",
    "ownrent": "tenure",
}
EDUCATION = (
    *(f"{grade} STANDARD" for grade in ("1ST", "2ND", "3RD", *(f"{n}TH" for n in range(4, 10)))),
    *("S.S.L.C.", "1ST P.U.C.", "2ND P.U.C.", "UNCOMPLETED DEGREE", "DEGREE OR ABOVE"),
    *("OTHER DIPLOMA", "NONE"),
)
# Value labels in the order of their codes, from 1.
SURVEY_LABELS = {
    "resp_status": ("HEAD OF HOUSEHOLD", "SPOUSE OF HEAD OF HOUSEHOLD", "OTHER"),
    "educ": EDUCATION,
    "caste": ("SCHEDULED CASTE", "SCHEDULED TRIBE", "OBC", "GENERAL"),
    "savings": ("YES", "NO"),
    "shgparticipate": ("YES", "NO"),
}
SURVEY_COLUMNS = ("village", "hhid", "age", *SURVEY_LABELS)
BLANK = ("", "NAN")
NO_ANSWER = {"DO NOT KNOW": -999, "REFUSE TO SAY": -888}
RESPONDENT = "resp_id"
NO_EDUCATION = 16


def read_census(inventory: Inventory) -> pd.DataFrame:
    file = inventory.get(file_name("census"))
    frame = read_stata(file, CENSUS_COLUMNS)
    for column in ("leader", "hhSurveyed", "rooftype2"):
        others = frame.index[~frame[column].isin([0, 1])]
        if len(others):
            raise InputError(f"{file}, row {others[0] + 1}: {column} is not 0 or 1.")
    census = frame[list(CENSUS_COLUMNS)].rename(columns=CENSUS_COLUMNS)
    return census.sort_values(["village", "row"], ignore_index=True)


def read_survey(inventory: Inventory) -> pd.DataFrame:
    """One row a respondent, from the Stata file or from its export with labels as text."""
    if inventory.has(file_name("survey_export")) and not inventory.has(file_name("survey")):
        codes = _codes_from_export(inventory.get(file_name("survey_export")))
    else:
        codes = read_stata(inventory.get(file_name("survey")), SURVEY_COLUMNS)
    first = codes.get(RESPONDENT, codes["resp_status"]) == 1
    raw = codes[list(SURVEY_COLUMNS)].astype(float)
    codes = raw.where(raw >= 0)
    return pd.DataFrame(
        {
            "village": codes["village"],
            "hhid": codes["hhid"],
            "age": codes["age"],
            "head": codes["resp_status"] == 1,
            "first_respondent": first,
            "education": codes["educ"].replace(NO_EDUCATION, 0),
            "caste_code": codes["caste"],
            "general_or_obc": codes["caste"]
            .isin([3, 4])
            .astype(float)
            .where(codes["caste"].notna()),
            "savings": 2 - codes["savings"],
            "self_help_group": (codes["shgparticipate"] == 1).astype(float),
            # The authors' village means count a refusal or "do not know" as the code 0.
            "savings_as_coded": raw["savings"].clip(lower=0),
            "caste_as_coded": raw["caste"].clip(lower=0),
        }
    )


def read_cross_section(inventory: Inventory) -> pd.DataFrame:
    """The authors' village table. Their simulated column is blank where the file lacks it."""
    needed = ("village", "savings", "fracGM_survey")
    simulated = {"communication_centrality_leader": "authors_communication_centrality"}
    return _by_village(inventory.get(file_name("cross_section")), needed, simulated)


def read_panel(inventory: Inventory) -> pd.DataFrame:
    """Observed take-up by village and trimester, and the authors' simulation of it."""
    needed = ("village", "t", "dynamicMF_empirical")
    simulated = {"dynamicMF_simulated": "authors_simulated"}
    panel = _by_village(inventory.get(file_name("panel")), needed, simulated).astype({"t": int})
    return panel.rename(columns={"dynamicMF_empirical": "observed"})


def _by_village(file: RawFile, needed: tuple[str, ...], optional: dict[str, str]) -> pd.DataFrame:
    frame = read_stata(file, needed).reindex(columns=[*needed, *optional])
    return frame.astype(float).astype({"village": int}).rename(columns=optional)


def _codes_from_export(file: RawFile) -> pd.DataFrame:
    rows = read_rows(file, encoding="latin-1")  # The columns that we use are ASCII.
    names = [[cell.lower() for cell in cells] for cells in rows.cells[:20]]
    start = next((number for number, cells in enumerate(names) if "village" in cells), 0)
    header = names[start]
    body = [(cells + [""] * len(header))[: len(header)] for cells in rows.cells[start + 1 :]]
    frame = pd.DataFrame(body, rows.lines[start + 1 :], header)
    require_columns(frame, SURVEY_COLUMNS, file)
    codes = pd.DataFrame()
    for column in frame.columns.intersection([*SURVEY_COLUMNS, RESPONDENT]):
        text = frame[column].str.upper()
        labels = {label: code for code, label in enumerate(SURVEY_LABELS.get(column, ()), 1)}
        codes[column] = text.map(labels | NO_ANSWER).fillna(pd.to_numeric(text, errors="coerce"))
        unread = text.index[codes[column].isna() & ~text.isin(BLANK)]
        if len(unread):
            line = unread[0]
            raise InputError(f"{file}, line {line}: {column} has the unknown value {text[line]!r}.")
    return codes.reset_index(drop=True)
