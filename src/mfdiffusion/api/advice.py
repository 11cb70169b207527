"""From a fit to advice on whom to tell first, for the Python API and the commands alike."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

from mfdiffusion.core.errors import say
from mfdiffusion.core.parallel import in_threads
from mfdiffusion.data.formats.sheet import Sheet
from mfdiffusion.data.names import natural_order
from mfdiffusion.data.survey.recoding import coding_of, recode
from mfdiffusion.data.survey.seed_list import read_seed_list
from mfdiffusion.data.village import Village
from mfdiffusion.exhibits.seeding import Advice
from mfdiffusion.fitting.fitted import MOMENTS, Fitted
from mfdiffusion.fitting.reading import describe_villages
from mfdiffusion.seeding.advice import advise, beside_point
from mfdiffusion.seeding.comparison import SeedingPlan, compare_strategies


def advise_on(
    fitted: Fitted,
    plan: SeedingPlan,
    villages: Sequence[Village] | None,
    seeds: Sheet | None,
    threads: int | None,
    progress: bool,
    tell: Callable[[str], None] = say,
) -> Advice:
    """On new villages or, without any, on those of the fit."""
    fitted.process.model.require_seeding()
    if villages is None:
        advised, settings, reading = fitted.villages, fitted.own_settings(), []
    else:
        fitted.process.model.require_forecasts()
        advised = sorted(
            recode(villages, coding_of(fitted.villages)), key=lambda v: natural_order(v.name)
        )
        settings = fitted.whole_settings(advised)
        reading = [describe_villages(advised, verb="Advising on"), *villages[0].source.notes]
        tell(reading[0])
    plan.require_room(max(setting.graph.size for setting in settings))
    own = None if seeds is None else read_seed_list(seeds, advised, [s.village for s in settings])
    each_village = in_threads(threads, "Choosing" if progress else None)
    comparison = advise(settings, fitted.draws, plan, fitted.seed, each_village, own)
    if fitted.method == MOMENTS and villages is None:
        each_village = in_threads(threads, "At the estimate" if progress else None)
        at_point = compare_strategies(settings, fitted.point, plan, fitted.seed, each_village, own)
        comparison = beside_point(at_point, comparison)
    failed = fitted.checks[~fitted.checks["passed"]]
    return Advice(
        comparison, plan.k, tuple(failed["check"]), advised[0], tuple(reading), asdict(plan)
    )
