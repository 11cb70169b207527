# What each named target builds.

from functools import cache

from mfdiffusion.pipeline.checks import check_target
from mfdiffusion.studies.registry import PUBLISHED, TARGETS
from mfdiffusion.provenance.manifest import recorded_targets


def target(name):
    def files(wildcards):
        for each in (name, *named_targets()):
            or_stop(check_target, PLAN, each)
        return products(name) + ([result("manifest.json")] if name in named_targets() else [])

    return files


def everything(wildcards):
    for name in (*PLAN.targets, "all"):
        or_stop(check_target, PLAN, name)
    return [*recorded(wildcards), result("manifest.json")]


def products(name):
    return EXHIBITS[name] + estimates_of(name) + scorecards([name])


def estimates_of(name):
    return [result(f"estimates/{analysis}.csv") for analysis in PLAN.analyses_of(name)]


def scorecards(names):
    return [result(f"scorecards/{name}.csv") for name in names if TARGETS[name].published]


def scorecards_to_join(wildcards):
    """Where the run also has the target that reproduces some numbers, the scores that use it."""
    names = [name for name in covered() if TARGETS[name].published]
    lenders = {name: TARGETS[name].borrows_from for name in names}
    names = [f"{name}+{lender}" if lender in names else name for name, lender in lenders.items()]
    return [result(f"scorecards/{name}.csv") for name in names]


def scored_tables(wildcards):
    """The tables of each target that the scorecard's name has, as in `main+paper`."""
    return csv_tables(wildcards.targets.split("+"))


def csv_tables(names):
    return [file for name in names for file in EXHIBITS[name] if file.endswith(".csv")]


def scored_target(wildcards):
    return wildcards.targets.split("+")[0]


def named_targets():
    return [] if "all" in asked_for() else [name for name in TARGETS if name in asked_for()]


@cache
def covered():
    """What was asked for, and what was built before on these settings. Only the local rules
    `scorecard`, `claims`, `article` and `manifest` may use this, since a cluster's node would
    differ."""
    wanted = named_targets() + recorded_targets(RESULTS, CONFIG) if named_targets() else None
    return [name for name in PLAN.targets if wanted is None or name in wanted]


def recorded(wildcards):
    """All that the manifest vouches for."""
    files = [file for name in covered() for file in products(name)]
    files += estimates_of("all") if covered() == PLAN.targets else []
    return files + (EXHIBITS["scorecard"] if scorecards(covered()) else [])
