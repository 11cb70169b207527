"""Users' text in figures, in any script."""

import logging
import re
import unicodedata
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from mfdiffusion.core.errors import warn

HOUSE_FONTS = ("STIXGeneral", "DejaVu Sans")
MOST_LETTERS = 40
# From Devanagari to Malayalam, with the sign that may follow.
INDIC_LETTER = re.compile("([\u0900-\u0d7f])(?=(.?))")


def legible(text: str) -> tuple[str, list[str]]:
    """The text, and fonts that have all its letters. If none does, it is in Latin letters."""
    text, fonts = " ".join(text.split())[:MOST_LETTERS], list(HOUSE_FONTS)
    letters = [] if text.isascii() else list(dict.fromkeys(text))
    for letter in letters:
        if any(_has(_family_file(name), letter) for name in fonts):
            continue
        found = _font_with(letter)
        if found is None:
            return _in_latin_letters(text), fonts
        fonts.append(found)
    return text.replace("$", r"\$"), fonts


def _font_with(letter: str) -> str | None:
    installed = _installed()
    return next((entry.name for entry in installed if _has(entry.fname, letter)), None)


@cache
def _installed() -> list[font_manager.FontEntry]:
    """Every upright font, regular ones first. matplotlib's own list misses newer ones."""
    manager = font_manager.fontManager
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    for file in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        try:
            manager.addfont(file)
        except (OSError, RuntimeError):
            continue
    usable = [
        e for e in manager.ttflist if e.style == "normal" and not e.name.startswith("Last Resort")
    ]
    return sorted(usable, key=lambda entry: (entry.weight not in (400, "normal"), entry.name))


@cache
def _family_file(name: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=[name]))


@cache
def _has(file: str, letter: str) -> bool:
    try:
        return bool(FT2Font(file).get_char_index(ord(letter)))
    except (OSError, RuntimeError):
        return False


def _in_latin_letters(text: str) -> str:
    from anyascii import anyascii

    _advise_fonts()
    return anyascii(INDIC_LETTER.sub(_with_own_vowel, text)).replace("$", r"\$")


def _with_own_vowel(found: re.Match[str]) -> str:
    """A consonant carries an a, which anyascii drops, unless a sign replaces it."""
    letter, following = (unicodedata.name(each or " ", "") for each in found.groups())
    is_consonant = re.search("LETTER [^AEIOU ]+A$", letter)
    is_replaced = re.search("VOWEL SIGN|VIRAMA|NUKTA", following)
    return f"{found[1]}a" if is_consonant and not is_replaced else found[1]


@cache
def _advise_fonts() -> None:
    """Say once why ids are spelled in Latin letters."""
    warn(
        "no installed font has the script of some ids, so figures spell them in Latin letters. The "
        "Noto fonts have most scripts."
    )
