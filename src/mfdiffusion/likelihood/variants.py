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
    models = {
        MAIN: Model(process),
        "leader": Model(process, terms=("leader",)),
        "leader_degree": Model(process, terms=("leader", "log degree")),
    }
    return models | ({PLACEBO: Model(replace(process, outcome="tile_roof"))} if placebo else {})


def leads(process: Process) -> dict[str, Model]:
    """Structural models that might predict better than the plain one."""
    both = ("leader", "log degree")
    return {
        "an intercept for each village": Model(process, village_intercepts=True),
        "an outside rate for each village": Model(process, "village"),
        "outside in proportion to degree": Model(process, "degree"),
        "leader and log degree terms": Model(process, terms=both),
        "village intercepts, leader and log degree": Model(process, "common", both, True),
    }
