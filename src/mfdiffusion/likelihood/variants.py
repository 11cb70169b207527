"""The models of the target likelihood, by name."""

from dataclasses import replace

from mfdiffusion.diffusion.specification import Process
from mfdiffusion.likelihood.specification import Model, similarity_model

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


def variants(process: Process, placebo: bool) -> dict[str, Model]:
    """Return the target's models. Only Karnataka's data has the placebo's outcome."""
    models = {
        MAIN: Model(process),
        "leader": Model(process, terms=("leader",)),
        "leader_degree": Model(process, terms=("leader", "log degree")),
    }
    return models | ({PLACEBO: Model(replace(process, outcome="tile_roof"))} if placebo else {})


def similar_variants(process: Process, placebo: bool) -> dict[str, Model]:
    """Return the target's similarity models."""
    models = {MAIN: similarity_model(process)}
    if placebo:
        models[PLACEBO] = similarity_model(replace(process, outcome="tile_roof"))
    return models
