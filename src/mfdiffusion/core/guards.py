"""The apostrophe that keeps a spreadsheet from running a cell's text as a formula."""

import math
import re

# Text that a spreadsheet would run, and text that would look as if it had been guarded.
NEEDS_GUARD = re.compile(r"'*[=+@\t\r-]")
IS_GUARDED = r"^'+[=+@\t\r-]"
# Python also takes -inf, +nan, -1_000 and other scripts' digits for numbers. Spreadsheets do not.
SIGNED_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def guarded(text: str) -> str:
    """The text after an apostrophe, if a spreadsheet would run it."""
    if not NEEDS_GUARD.match(text):
        return text
    is_number = SIGNED_NUMBER.fullmatch(text) and math.isfinite(float(text))
    return text if is_number else f"'{text}"


def unguarded(cell: str) -> str:
    """The text that `guarded` was given."""
    return cell[1:] if cell.startswith("'") and NEEDS_GUARD.match(cell) else cell
