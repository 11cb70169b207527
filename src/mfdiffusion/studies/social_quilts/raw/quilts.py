"""`Raw_csv` of Jackson, Rodriguez-Barraquer and Tan (2012): its files and their columns."""

from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES

ARCHIVE = "IndianVillagesDataFiles.zip"
LAYOUT = "2010-0760_Data/Data/Raw_csv/{part}{village}.csv"
QUESTIONS = (
    "visitgo", "visitcome", "keroricego", "keroricecome", "borrowmoney", "lendmoney",
    "helpdecision", "giveadvice", "nonrel", "medic", "rel", "templecompany", "locleader",
)  # fmt: skip
PRIVATE_QUESTIONS = ("tvgo", "tvcome", "coworker")
REQUIRED_PARTS = ("village", "survey", "gps", "localleader", *QUESTIONS)
PARTS = (*REQUIRED_PARTS, "bss", *PRIVATE_QUESTIONS)
# The parquet files of a village.
TABLES = ("people", "survey", "households", "leaders", "members", "nominations", "quality")
PADDING = 0
NOT_PEOPLE = (5555555, 7777777, 9999999)
NO_ANSWER = (888, 999, -888, -999)
NO_EDUCATION = 16

# Each table's columns after its ids, with the lowest and highest valid code.
ANY = (float("-inf"), float("inf"))
CENSUS = {"gender": (1, 2), "age": (0, 120)}
HOUSEHOLD = {
    "x": ANY,
    "y": ANY,
    "rooms": (0, 50),
    "beds": (0, 50),
    "electricity": (1, 3),
    "latrine": (1, 3),
}
SURVEY = {
    "age": (0, 120),
    "education": (1, 16),
    "native": (1, 2),
    "caste": (1, 6),
    "subcaste": (1, 887),
    "works": (1, 2),
    "occupation": (1, 887),
    "employer": (1, 3),
    "works_outside": (1, 2),
    "self_help_group": (1, 2),
    "loan": (1, 2),
    "savings": (1, 2),
    "election_card": (1, 3),
    "ration_card": (1, 3),
    "ration_card_colour": (1, 4),
}
LEADER = dict.fromkeys(
    (
        "elder", "self_help_group", "panchayat", "priest", "doctor", "headmaster", "anganwadi",
        "shop", "other_community", "other_organisation",
    ),
    (0, 1),
)  # fmt: skip
MEMBER = {"group_first_row": ANY, "group_last_row": ANY}


def file_name(part: str, village: str) -> str:
    return f"Raw_csv/{part}{village}.csv"


def required_files(village: str) -> list[str]:
    return [file_name(part, village) for part in REQUIRED_PARTS]


def is_present(inventory: Inventory) -> bool:
    return any(inventory.has(name) for village in ALL_VILLAGES for name in required_files(village))
