"""What a fit by the likelihood says of a barrier to hearing, in plain words."""

import pandas as pd

from mfdiffusion.inference.likelihood.chains import SIMILARITY, UNHEARD
from mfdiffusion.inference.likelihood.convergence import chains_disagree
from mfdiffusion.inference.likelihood.posterior import NO_BARRIER

BARRIER, NO_NEED, UNDECIDED = "a barrier to hearing", "that nearly everyone heard", "neither"
# Nearly everyone heard if the interval of `unheard` ends at or below this.
NEARLY_ALL = 0.05
FAST_TALK = "That does not show that nobody talked: fast talk would look the same."


def conclusion(low: float, high: float) -> str:
    """What an interval of `unheard` points to."""
    if low > NO_BARRIER:
        return BARRIER
    return NO_NEED if high <= NEARLY_ALL else UNDECIDED


def shows_barrier(estimates: pd.DataFrame) -> bool:
    """Whether the interval of `unheard` rules out that all but a few households heard."""
    return bool(estimates.set_index("parameter")["ci_low"][UNHEARD] > NO_BARRIER)


def hides_rates(estimates: pd.DataFrame) -> bool:
    """Whether so few were unheard that the chains did not wait for the rates."""
    return "awaited" in estimates and not estimates.set_index("parameter")["awaited"]["q_p"]


def hearing_note(estimates: pd.DataFrame, measured: bool = False) -> str:
    """Say whether hearing about it mattered. It is empty for a fit that has no row `unheard`.

    Unless hearing was `measured`, that is only what the model suggests.
    """
    rows = estimates.set_index("parameter")
    if UNHEARD not in rows.index:
        return ""
    mean, low, high = rows.loc[UNHEARD, ["estimate", "ci_low", "ci_high"]]
    share = f"{mean:.1%} of households ({low:.1%} to {high:.1%}) did not hear in time to decide"
    if chains_disagree(estimates):
        return f"The chains have not converged, so this is no finding. As they stand, {share}."
    found = conclusion(low, high)
    if found == UNDECIDED:
        note = f"The data leaves open whether hearing about it mattered. In this fit, {share}."
    elif measured:
        verdict = "many had not heard" if found == BARRIER else "nearly everyone had heard"
        note = f"With the households' answers, the fit finds that {verdict}: {share}."
    else:
        alike = "share a smooth taste" if SIMILARITY in rows.index else "share their covariates"
        note = (
            f"The model suggests {found}. If it is right, and neighbours are alike only in that "
            f"they {alike}, {share}."
        )
    if hides_rates(estimates):
        note += (
            " With so few unheard, the outcomes cannot show the rates, and whom one tells first "
            "could not matter much."
        )
    return note if found == BARRIER else f"{note} {FAST_TALK}"
