"""Settings that make a fit take a moment."""

import yaml

from mfdiffusion.cli.main import main

GRID = {"q_n": [0.01, 0.05, 0.1, 0.2, 0.5], "q_p": [0.05, 0.2, 0.4, 0.6, 1.0]}
BRIEF = {"threads": 1, "similarity_check": False}
MOMENTS = {"draws": 20, "bootstrap_draws": 20, "grid": GRID, **BRIEF}
LIKELIHOOD = {"method": "likelihood", "effective_size": 20, "max_sweeps": 100, **BRIEF}
SEEDING = {"choice_draws": 20, "scoring_draws": 50, "parameter_draws": 4}
CONFIG = {
    "analyses": {"main": {"draws": 20, "grid": GRID}},
    "bootstrap": {"draws": 20},
    "likelihood": {"effective_size": 20, "max_sweeps": 100, "similarity_check": False},
    "seeding": SEEDING,
}


def quickly(command, folder, out, *words):
    """`estimate` or `seed` in this process, with the settings above. Gives the exit status."""
    config = folder.parent / "quick.yaml"
    config.write_text(yaml.safe_dump(CONFIG))
    flags = ["--out", out, "--configfile", config, "--threads", "1", "--quiet"]
    return main(list(map(str, [command, folder, *flags, *words])))
