"""Finding a researcher's three tables in a folder."""

from pathlib import Path

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.known import FORMATS, table_format_names

TABLES = {
    "households": ("village", "household"),
    "edges": ("village", "source", "target"),
    "villages": ("village", "periods"),
}
TYPES_FILE = "columns.json"


def is_present(folder: Path) -> bool:
    """Whether the folder is meant to hold the tables. A lone villages.xlsx may be anything."""
    return any(_candidates(folder, table, preferred=True) for table in TABLES) or all(
        _candidates(folder, table, preferred=False) for table in TABLES
    )


def input_files(folder: Path) -> list[Path]:
    """All that reading the folder depends on: the tables, and their types if `import` left any."""
    tables = [table_file(folder, table) for table in TABLES]
    return [*tables, folder / TYPES_FILE] if is_types_file(folder / TYPES_FILE) else tables


def is_types_file(path: Path) -> bool:
    """Whether the file is there and is ours, and not a user's own of the same name."""
    return path.is_file() and b'"mfdiffusion"' in path.read_bytes()[:100]


def table_file(folder: Path, table: str) -> Path:
    found = _candidates(folder, table, True) or _candidates(folder, table, False)
    if not found:
        raise InputError(
            f"{folder}: has no {table}.csv (a table may be a {table_format_names()} file)."
        )
    if len(found) > 1:
        raise InputError(f"{folder}: has both {found[0].name} and {found[1].name}. Keep one.")
    return found[0]


def passed_over(folder: Path, table: str) -> list[Path]:
    """The table's files in other formats, which are not read."""
    chosen = table_file(folder, table)
    return [path for path in _candidates(folder, table, preferred=False) if path != chosen]


def _candidates(folder: Path, table: str, preferred: bool) -> list[Path]:
    formats = [each for each in FORMATS if each.preferred == preferred and not each.only_links]
    names = [table + ending for each in formats for ending in each.endings]
    return sorted(path for path in folder.iterdir() if path.name.lower() in names)
