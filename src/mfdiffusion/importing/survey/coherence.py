"""Whether the options of `import` fit together. No file is read for that."""

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.words import either
from mfdiffusion.importing.survey.checks import CHECKS
from mfdiffusion.importing.survey.declared import DIRECTIONS
from mfdiffusion.importing.survey.options import (
    CELLS,
    FIRST_POSITION,
    IDS,
    LAYER_FROM,
    WEIGHT_FROM,
    Options,
)
from mfdiffusion.importing.survey.periods import parse_length

# Each option beside another that it cannot do without.
NEEDS = (
    *((name, "adoption_period") for name in ("never", "start", "period_length", "date_format")),
    *((name, "edges") for name in ("source", "target", "linked", "no_header", "edges_village")),
    *((name, "edges") for name in ("weight", "layer", "layer_from", "ends", "node_id")),
    ("source", "target"),
    ("target", "source"),
    ("edges_village", "village"),
    ("target_village", "village"),
)
CHOICES: dict[str, tuple[str, ...]] = {
    "direction": DIRECTIONS,
    "weight_from": WEIGHT_FROM,
    "layer_from": LAYER_FROM,
}
CHOICES |= {"ends": (IDS, *FIRST_POSITION)}


def require_coherent(options: Options, has_edges: bool) -> None:
    """Refuse options that lack what they describe, since they would have no effect."""
    if not options.household:
        raise ConfigError("name the column of ids with --household.")
    has_columns = bool(options.nominations or options.tick_boxes or options.layer_columns)
    if not (has_columns or has_edges):
        raise ConfigError(
            "name the columns of links with --nominations, or their file with --edges."
        )
    given = {name for name, value in vars(options).items() if value is not None and value != ()}
    if not options.no_header:
        given.remove("no_header")
    if has_edges:
        given.add("edges")
    for name, needed in NEEDS:
        dated_by_waves = options.wave and needed == "adoption_period" and name != "never"
        if name in given and needed not in given and not dated_by_waves:
            flag, other = (each.replace("_", "-") for each in (name, needed))
            raise ConfigError(f"--{flag} needs --{other}, which is not given.")
    if others := set(options.allow) - set(CHECKS):
        raise ConfigError(f"--allow takes {', '.join(CHECKS)}; not {min(others)}.")
    if options.period_length:
        parse_length(options.period_length)
    for name, choices in CHOICES.items():
        if (value := getattr(options, name)) not in (None, *choices):
            raise ConfigError(f"--{name.replace('_', '-')} takes {either(choices)}; not {value!r}.")
    for name in ("weight", "layer"):
        if {name, f"{name}_from"} <= given:
            raise ConfigError(f"pass --{name} or --{name}-from, not both.")
    if options.ends in FIRST_POSITION and (options.members or options.wave or options.node_id):
        raise ConfigError(
            f"--ends {options.ends} needs one row for each household, and ends without ids. So it "
            "cannot go with --members, --wave or --node-id."
        )
    _require_of_every_link(options, has_columns, has_edges)


def require_own_roles(options: Options) -> None:
    """Refuse a column in two roles that exclude each other, once the lists have been split."""
    if options.heard in (*options.covariates, options.surveyed or ""):
        raise ConfigError(f"{options.heard} says who heard, so it can have no other role.")
    if options.wave in (*options.village, *options.household):
        raise ConfigError(f"{options.wave} is the wave, so it cannot be part of an id.")


def _require_of_every_link(options: Options, has_columns: bool, has_edges: bool) -> None:
    """Links may come from the survey's columns and from tables, and all need what is declared."""
    if has_columns and (options.weight or options.weight_from == CELLS):
        raise ConfigError(
            "nominations in the survey's own columns state no weights. Take all links from "
            "--edges, or count the nominations with --weight-from repeats."
        )
    if options.declared.layer and has_columns and not options.layer_columns:
        raise ConfigError("give the columns of nominations their layers too, with --layer-columns.")
    if options.layer_columns and has_edges and not (options.layer or options.layer_from):
        raise ConfigError("give --edges its layers too, with --layer or --layer-from.")
