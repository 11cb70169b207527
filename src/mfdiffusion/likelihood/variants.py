"""The models of the target likelihood, by name."""

from dataclasses import replace

from mfdiffusion.diffusion.specification import Process
from mfdiffusion.likelihood.specification import Model

MAIN, PLACEBO = "main", "placebo"
# In place of a chain's number, for a job that runs them all.
ALL = "all"
LABELS = {
    MAIN: "likelihood",
    "leader": "with a leader term",
    "leader_degree": "with leader and log degree terms",
    PLACEBO: "placebo: tiled roof",
}


def variants(process: Process, placebo: bool) -> dict[str, Model]:
    """Return the target's models. Only Karnataka's data has the placebo's outcome."""
    models = {
        MAIN: Model(process),
        "leader": Model(process, terms=("leader",)),
        "leader_degree": Model(process, terms=("leader", "log degree")),
    }
    return models | ({PLACEBO: Model(replace(process, outcome="tile_roof"))} if placebo else {})
