"""The placebo check: an outcome that cannot spread should not seem to."""

from collections.abc import Sequence

from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.models import Q_N, Q_P, Point
from mfdiffusion.diffusion.setting import Setting, on_other_draws
from mfdiffusion.fitting.checks import Check, pattern_check, with_widest_intervals
from mfdiffusion.fitting.fitted import Fitted
from mfdiffusion.fitting.hearing import shows_barrier, worst_r_hat
from mfdiffusion.likelihood.diagnostics import R_HAT_LIMIT

# If slow talk keeps the news from under this share of households, nearly everyone had heard.
FEW_HELD_BACK = 0.05
HISTORIES = 20


def placebo_check(name: str, placebo: Fitted) -> Check:
    """Judge the fit of the placebo. The value is its q_p or, without talk, its first parameter.

    It seems to spread only if its outcomes follow the network, its interval leaves out 0, and the
    fit needs households that did not hear. Rates so high that everyone had heard are what the
    working paper's own placebo test expects of an outcome that does not spread (its page 28).
    """
    model = placebo.process.model
    parameter = Q_P.name if model.has_talk else model.names[0]
    row = with_widest_intervals(placebo.estimates).set_index("parameter").loc[parameter]
    opening = f"The placebo {name} gets {parameter} = {row['estimate']:.3f}."

    def passes(cause: str) -> Check:
        note = f"{opening} That is no sign of spreading: {cause}."
        return Check("placebo", row["estimate"], True, note)

    if not pattern_check(placebo.villages, placebo.process, placebo.seed).passed:
        return passes("its outcomes do not follow the network")
    if model.has_tastes:
        if not shows_barrier(placebo.estimates):
            if worst_r_hat(placebo.estimates) < R_HAT_LIMIT:
                return passes("it needs no barrier to hearing")
            return passes("some of its chains need no barrier to hearing, though they disagree")
    elif model.has_talk:
        unheard = unheard_for_slow_talk(placebo.own_settings(), placebo.point, placebo.seed)
        if unheard < FEW_HELD_BACK:
            return passes(f"nearly everyone had heard, as slow talk holds back only {unheard:.1%}")
    if row["low"] <= 0 <= row["high"]:
        return passes(f"{parameter} may be 0")
    verdict = "It seems to spread too, so this fit cannot tell talk from neighbours being alike."
    return Check("placebo", row["estimate"], False, f"{opening} {verdict}")


def unheard_for_slow_talk(settings: Sequence[Setting], point: Point, seed: int) -> float:
    """The share of households that do not hear in time, but would if everyone always told."""

    def hearing(rates: Point) -> float:
        total = 0.0
        for setting in settings:
            fresh = on_other_draws(setting, seed, "placebo")
            total += simulate_histories(fresh, rates, HISTORIES).informed_by(setting.periods).sum()
        return total / HISTORIES

    households = sum(setting.graph.size for setting in settings)
    return (hearing({**point, Q_N.name: 1.0, Q_P.name: 1.0}) - hearing(point)) / households
