"""The models of the target likelihood, by name."""

from dataclasses import replace

from mfdiffusion.inference.likelihood.specification import Prior, Variant, similarity_variant
from mfdiffusion.model.specification import SimulationOptions

MAIN, PLACEBO = "main", "placebo"
# In place of a chain's number, for a job that runs them all.
ALL = "all"
LABELS = {
    MAIN: "likelihood",
    "leader": "with a leader term",
    "leader_degree": "with leader and log degree terms",
    PLACEBO: "placebo: tiled roof",
}
SIMILAR_LABELS = {MAIN: "take-up", PLACEBO: LABELS[PLACEBO]}


def variants(options: SimulationOptions, placebo: bool) -> dict[str, Variant]:
    """Return the target's models. Only Karnataka's data has the placebo's outcome."""
    models = {
        MAIN: Variant(options),
        "leader": Variant(options, terms=("leader",)),
        "leader_degree": Variant(options, terms=("leader", "log degree")),
    }
    return models | ({PLACEBO: Variant(replace(options, outcome="tile_roof"))} if placebo else {})


def similar_variants(options: SimulationOptions, placebo: bool, prior: Prior) -> dict[str, Variant]:
    """Return the target's similarity models."""
    models = {MAIN: similarity_variant(options, prior)}
    if placebo:
        models[PLACEBO] = similarity_variant(replace(options, outcome="tile_roof"), prior)
    return models
