"""The household census, individual survey and village tables of `datav4.0`."""

import pandas as pd

from mfdiffusion.core.errors import InputError
from mfdiffusion.data.inventory import Inventory, RawFile
from mfdiffusion.data.karnataka import file_name
from mfdiffusion.data.stata import read_stata, require_columns
from mfdiffusion.data.text import read_rows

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
NO_ANSWER = ("", "NAN", "DO NOT KNOW", "REFUSE TO SAY")
NO_EDUCATION = 16


def read_census(inventory: Inventory) -> pd.DataFrame:
    file = inventory.get(file_name("census"))
    frame = read_stata(file, CENSUS_COLUMNS)
    for column in ("leader", "hhSurveyed", "rooftype2"):
        for row in frame.index[~frame[column].isin([0, 1])][:1]:
            raise InputError(f"{file}, row {row + 1}: {column} is not 0 or 1.")
    census = frame[list(CENSUS_COLUMNS)].rename(columns=CENSUS_COLUMNS)
    return census.sort_values(["village", "row"], ignore_index=True)


def read_survey(inventory: Inventory) -> pd.DataFrame:
    """One row a respondent, from the Stata file or from its export with labels as text."""
    if inventory.has(file_name("survey_export")) and not inventory.has(file_name("survey")):
        codes = _codes_from_export(inventory.get(file_name("survey_export")))
    else:
        codes = read_stata(inventory.get(file_name("survey")), SURVEY_COLUMNS)
    codes = codes[list(SURVEY_COLUMNS)].astype(float)
    codes = codes.where(codes >= 0)  # -888 and -999 are refusals and "do not know".
    return pd.DataFrame(
        {
            "village": codes["village"],
            "hhid": codes["hhid"],
            "age": codes["age"],
            "head": codes["resp_status"] == 1,
            "education": codes["educ"].replace(NO_EDUCATION, 0),
            "caste_code": codes["caste"],
            "general_or_obc": codes["caste"]
            .isin([3, 4])
            .astype(float)
            .where(codes["caste"].notna()),
            "savings": 2 - codes["savings"],
            "self_help_group": (codes["shgparticipate"] == 1).astype(float),
        }
    )


def read_cross_section(inventory: Inventory) -> pd.DataFrame:
    needed = ("village", "savings", "fracGM_survey")
    return _by_village(inventory.get(file_name("cross_section")), needed)


def read_panel(inventory: Inventory) -> pd.DataFrame:
    """Observed take-up by village and trimester."""
    needed = ("village", "t", "dynamicMF_empirical")
    panel = _by_village(inventory.get(file_name("panel")), needed).astype({"t": int})
    return panel.rename(columns={"dynamicMF_empirical": "observed"})


def _by_village(file: RawFile, needed: tuple[str, ...]) -> pd.DataFrame:
    return read_stata(file, needed)[list(needed)].astype(float).astype({"village": int})


def _codes_from_export(file: RawFile) -> pd.DataFrame:
    rows = read_rows(file, encoding="latin-1")  # The columns that we use are ASCII.
    names = [[cell.lower() for cell in cells] for cells in rows.cells[:20]]
    start = next((number for number, cells in enumerate(names) if "village" in cells), 0)
    header = names[start]
    body = [(cells + [""] * len(header))[: len(header)] for cells in rows.cells[start + 1 :]]
    frame = pd.DataFrame(body, rows.lines[start + 1 :], header)
    require_columns(frame, SURVEY_COLUMNS, file)
    codes = pd.DataFrame()
    for column in SURVEY_COLUMNS:
        text = frame[column].str.upper()
        labels = {label: code for code, label in enumerate(SURVEY_LABELS.get(column, ()), 1)}
        codes[column] = text.map(labels).fillna(pd.to_numeric(text, errors="coerce"))
        for line in text.index[codes[column].isna() & ~text.isin(NO_ANSWER)][:1]:
            raise InputError(f"{file}, line {line}: {column} has the unknown value {text[line]!r}.")
    return codes.reset_index(drop=True)
