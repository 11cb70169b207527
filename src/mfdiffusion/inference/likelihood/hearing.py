"""What a fit by the likelihood says of a barrier to hearing, in plain words."""

import pandas as pd

from mfdiffusion.inference.likelihood.chains import SIMILARITY, UNHEARD
from mfdiffusion.inference.likelihood.posterior import NO_BARRIER

FAST_TALK = "That does not show that nobody talked: fast talk would look the same."


def shows_barrier(estimates: pd.DataFrame) -> bool:
    """Whether the interval of `unheard` rules out that all but a few households heard."""
    return bool(estimates.set_index("parameter")["ci_low"][UNHEARD] > NO_BARRIER)


def hides_rates(estimates: pd.DataFrame) -> bool:
    """Whether so few were unheard that the chains did not wait for the rates."""
    return "awaited" in estimates and not estimates.set_index("parameter")["awaited"]["q_p"]


def worst_r_hat(estimates: pd.DataFrame) -> float:
    """The largest R-hat of what the chains waited for."""
    return float(estimates["r_hat"][estimates["awaited"]].max())


def hearing_note(estimates: pd.DataFrame) -> str:
    """Say whether hearing about it mattered. It is empty for a fit that has no row `unheard`."""
    rows = estimates.set_index("parameter")
    if UNHEARD not in rows.index:
        return ""
    mean, low, high = rows.loc[UNHEARD, ["estimate", "ci_low", "ci_high"]]
    share = f"{mean:.1%} of households ({low:.1%} to {high:.1%}) did not hear in time to decide"
    if hides_rates(estimates):
        return (
            f"Nearly everyone had heard: only {share}. So the outcomes cannot show the rates, and "
            f"whom one tells first cannot matter much. {FAST_TALK}"
        )
    if not shows_barrier(estimates):
        return f"These outcomes do not need a barrier to hearing: {share}. {FAST_TALK}"
    if SIMILARITY in rows.index:
        return f"Hearing about it mattered, even if neighbours share a taste: {share}."
    return f"If neighbours are alike only in their covariates, {share}."
