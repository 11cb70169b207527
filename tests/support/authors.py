"""The authors' own Stata tables, under our column names."""

from mfdiffusion.importing.formats.stata_codes import read_stata
from mfdiffusion.studies.microfinance.raw import karnataka

NAMES = {
    "mf": "take_up",
    "degree_leader": "leader_degree",
    "between_centrality_leader": "betweenness_centrality",
    "numHH": "households",
    "fractionLeaders": "leader_share",
    "savings": "savings_code",
    "shgparticipate": "self_help_group",
    "fracGM_survey": "caste_code",
    "dynamicMF_empirical": "observed",
    "dynamicMF_simulated": "simulated",
}


def authors_table(inventory, part):
    frame = read_stata(inventory.get(karnataka.file_name(part))).astype(float)
    return frame.rename(columns=lambda name: NAMES.get(name, name.removesuffix("_leader")))
