"""The placebo check: an outcome that cannot spread should not seem to."""

from collections.abc import Sequence

from mfdiffusion.inference.checks.basic import Check, pattern_check, with_widest_intervals
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.convergence import chains_disagree
from mfdiffusion.inference.likelihood.hearing import shows_barrier
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import Q_N, Q_P, Point
from mfdiffusion.model.prepared import PreparedVillage, on_other_draws

# If slow talk keeps the news from under this share of households, nearly everyone had heard.
FEW_HELD_BACK = 0.05
HISTORIES = 20


def placebo_check(name: str, placebo: Fit) -> Check:
    """Judge the fit of the placebo. The value is its q_p or, without talk, its first parameter.

    It seems to spread only if its outcomes follow the network, its interval leaves out 0, and the
    fit needs households that did not hear. Rates so high that everyone had heard are what the
    working paper's own placebo test expects of an outcome that does not spread (its page 28).
    """
    model = placebo.options.model
    parameter = Q_P.name if model.has_rates else model.names[0]
    row = with_widest_intervals(placebo.estimates).set_index("parameter").loc[parameter]
    opening = f"The placebo {name} gets {parameter} = {row['estimate']:.3f}."

    def passes(cause: str) -> Check:
        note = f"{opening} That is no sign of spreading: {cause}."
        return Check("placebo", row["estimate"], True, note)

    if not pattern_check(placebo.villages, placebo.options, placebo.seed).passed:
        return passes("its outcomes do not follow the network")
    if chains_disagree(placebo.estimates):
        verdict = "Its chains have not converged, so it is not known whether it seems to spread."
        return Check("placebo", row["estimate"], False, f"{opening} {verdict}")
    if model.has_tastes:
        if not shows_barrier(placebo.estimates):
            return passes("it needs no barrier to hearing")
    elif model.has_rates:
        unheard = unheard_for_slow_talk(placebo.prepare_own(), placebo.point, placebo.seed)
        if unheard < FEW_HELD_BACK:
            return passes(f"in its fit, slow talk keeps the news from only {unheard:.1%}")
    if row["low"] <= 0 <= row["high"]:
        return passes(f"{parameter} may be 0")
    verdict = "It seems to spread too, so this fit cannot tell talk from neighbours being alike."
    return Check("placebo", row["estimate"], False, f"{opening} {verdict}")


def unheard_for_slow_talk(
    prepared_villages: Sequence[PreparedVillage], point: Point, seed: int
) -> float:
    """The share of households that do not hear in time, but would if everyone always told."""

    def hearing(rates: Point) -> float:
        total = 0.0
        for prepared in prepared_villages:
            fresh = on_other_draws(prepared, seed, "placebo")
            total += simulate_histories(fresh, rates, HISTORIES).informed_by(prepared.periods).sum()
        return total / HISTORIES

    households = sum(prepared.graph.size for prepared in prepared_villages)
    return (hearing({**point, Q_N.name: 1.0, Q_P.name: 1.0}) - hearing(point)) / households
