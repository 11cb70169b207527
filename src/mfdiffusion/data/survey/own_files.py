"""Finding a researcher's three tables in a folder."""

from pathlib import Path

from mfdiffusion.core.errors import InputError

TABLES = {
    "households": ("village", "household"),
    "edges": ("village", "source", "target"),
    "villages": ("village", "periods"),
}
# A workbook or an R file is often the source of the CSV file beside it, which then comes first.
FIRST_CHOICE = (".csv", ".dta", ".parquet")
SECOND_CHOICE = (".xlsx", ".xls", ".ods", ".rds", ".rdata", ".rda")


def is_present(folder: Path) -> bool:
    return any(_candidates(folder, table, FIRST_CHOICE) for table in TABLES) or all(
        _candidates(folder, table, SECOND_CHOICE) for table in TABLES
    )


def table_file(folder: Path, table: str) -> Path:
    found = _candidates(folder, table, FIRST_CHOICE) or _candidates(folder, table, SECOND_CHOICE)
    if not found:
        raise InputError(
            f"{folder}: has no {table}.csv (nor a Stata, parquet, Excel or R file of that name)."
        )
    if len(found) > 1:
        raise InputError(f"{folder}: has both {found[0].name} and {found[1].name}. Keep one.")
    return found[0]


def passed_over(folder: Path, table: str) -> list[Path]:
    return [
        path
        for path in _candidates(folder, table, SECOND_CHOICE)
        if path != table_file(folder, table)
    ]


def _candidates(folder: Path, table: str, endings: tuple[str, ...]) -> list[Path]:
    names = [table + ending for ending in endings]
    return sorted(path for path in folder.iterdir() if path.name.lower() in names)
