"""A fit and its advice, on the terminal."""

import textwrap

import pandas as pd

from mfdiffusion.inference.checks.comparison import Gain
from mfdiffusion.inference.evidence import fit_evidence, is_measured
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.hearing import hearing_note
from mfdiffusion.model.network import LAYER
from mfdiffusion.reporting.fit.grid_tables import NOT_IDENTIFIED
from mfdiffusion.reporting.fit.methods import PRESENTATIONS
from mfdiffusion.reporting.fit.tables import LAYER_MEANING, MEANINGS
from mfdiffusion.reporting.seeding import Advice

WIDTH = 100
SHOWN_VILLAGES = 5


def print_fit(fit: Fit) -> None:
    print("", textwrap.fill(fit_evidence(fit), WIDTH), sep="\n")
    rows = fit.estimates
    shown = rows[["parameter", "estimate", "se", "ci_low", "ci_high"]]
    shown = shown.assign(**PRESENTATIONS[fit.method].terminal_columns(rows))
    if not rows["identified"].all():
        shown[""] = ["" if identified else NOT_IDENTIFIED for identified in rows["identified"]]
    print("", as_text(shown), "", sep="\n")
    for name in rows["parameter"]:
        if name in MEANINGS:
            print(f"{name}: {MEANINGS[name]}.")
    if fit.layer_strengths:
        print(f"{LAYER}NAME: {LAYER_MEANING}.")
    print()
    if note := hearing_note(rows, is_measured(fit)):
        print(textwrap.fill(note, WIDTH), end="\n\n")
    for check in fit.checks.itertuples():
        line = f"{'passed' if check.passed else 'FAILED'}  {check.check}: {check.note}"
        print(textwrap.fill(line, WIDTH, subsequent_indent=" " * 8, break_on_hyphens=False))


def print_advice(advice: Advice) -> None:
    print("", textwrap.fill(advice.evidence, WIDTH), sep="\n")
    if advice.caution:
        print("", textwrap.fill(f"CAUTION: {advice.caution}", WIDTH), sep="\n")
    counts = {
        name: advice.strategies[name].map("{:.1f}".format) for name in ("told", "random_seeds")
    }
    print(f"\nThe share expected to take up, and the gain over {advice.base}, with 95% ranges.")
    print("random_seeds is how many households, told at random, would do as well.")
    print(as_text(advice.strategies.assign(**counts)))
    print("\nWhom to tell first, with the share of parameter draws in which each is chosen:")
    by_village = list(advice.recommended.groupby("village", sort=False))
    for village, rows in by_village[:SHOWN_VILLAGES]:
        listed = ", ".join(f"{row.household} ({row.share_chosen:.0%})" for row in rows.itertuples())
        print(textwrap.shorten(f"{village}: {listed}", 2 * WIDTH))
    if len(by_village) > SHOWN_VILLAGES:
        print(
            f"... and {len(by_village) - SHOWN_VILLAGES:,} more villages, in "
            "seeding/households.csv."
        )


def print_comparison(gain: Gain, names: tuple[str, str]) -> None:
    print(
        f"Held-out log score of {names[0]}, less that of {names[1]}: {gain.gain:+z.1f} (s.e. "
        f"{gain.se:.1f}; 95% interval {gain.ci_low:+z.1f} to {gain.ci_high:+z.1f})."
    )
    if gain.ci_low > 0 or gain.ci_high < 0:
        print(f"{names[gain.gain < 0]} predicts better.")
    else:
        print("Neither predicts clearly better.")


def print_curves(curves: pd.DataFrame, draws: int) -> None:
    print(f"\nThe shares that have heard and adopted, with the ranges of 95% of {draws:,} draws.")
    print(as_text(curves))


def as_text(frame: pd.DataFrame, digits: int = 3) -> str:
    text = frame.to_string(index=False, na_rep="", float_format=f"{{:z.{digits}f}}".format)
    return "\n".join(map(str.rstrip, text.splitlines()))
