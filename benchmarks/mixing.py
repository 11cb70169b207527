"""The similarity model's effective draws a processor second, as a ratio to release 0e85630's.

    python benchmarks/mixing.py DATA_DIR RELEASE_PYTHON

RELEASE_PYTHON is the interpreter of an environment in which that release is installed. On each
data set of the worlds of talk, the release runs one chain and then this version does, for the same
processor time after a warm-up. Both have the flat prior, so that they sample the same posterior,
and both are judged by this version's effective size of the bulk.
"""

import argparse
import pickle
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import mfdiffusion

WORLDS = ("talk", "talk and communities", "weak talk")
WARM_UP = 100


def make_sampler(villages: list) -> Any:
    """Release 0e85630 has the same parts under other names."""
    if find_spec("mfdiffusion.inference"):
        from mfdiffusion.inference.likelihood.chains import Sampler
        from mfdiffusion.inference.likelihood.setup import make_setup
        from mfdiffusion.inference.likelihood.specification import Variant
    else:
        from mfdiffusion.likelihood.chains import Sampler
        from mfdiffusion.likelihood.model import make_problem as make_setup
        from mfdiffusion.likelihood.specification import Model as Variant
    variant = Variant(terms=("leader", "log degree"), similarity=True)
    return Sampler(make_setup(villages, variant), 0, 0)


def run_chain(graphs: dict, periods: dict, seconds: float) -> tuple[float, list]:
    """Return the processor time, and the draws of `unheard` and q_p. Either version runs this."""
    sampler = make_sampler(mfdiffusion.villages_from_graphs(graphs, periods=periods))
    sampler.run(WARM_UP)
    started = time.process_time()
    while (spent := time.process_time() - started) < seconds:
        sampler.run()
    chain = sampler.chain()
    return spent, [chain.unheard[WARM_UP:].tolist(), chain.draws[WARM_UP:, 1].tolist()]


def compare(data_dir: Path, release: str, villages: int, data_sets: int, seconds: float) -> None:
    # The release, which runs this file too, has none of these.
    import networkx as nx
    from common import machine, print_header, print_row
    from likelihood import read_giants
    from worlds import make_data

    from mfdiffusion.inference.likelihood.diagnostics import bulk_size
    from mfdiffusion.inference.likelihood.specification import Variant
    from mfdiffusion.model.prepared import count_periods

    networks = read_giants(data_dir)[:villages]
    periods = {each.name: count_periods(each, Variant().options) for each in networks}
    print(machine())
    print_header("world", "data set", "of", "release", "now", "ratio")
    for number in range(data_sets):
        for world in WORLDS:
            graphs = {}
            for village in make_data(networks, world, number)[0]:
                graph = graphs[village.name] = nx.Graph(village.links.pairs.tolist())
                for one, traits in graph.nodes.items():
                    traits.update(
                        leader=bool(village.leader[one]), adopted=bool(village.outcome()[one])
                    )
            task, speeds = pickle.dumps((graphs, periods, seconds)), []
            for python in (release, sys.executable):
                answer = subprocess.check_output([python, __file__], input=task)
                spent, series = pickle.loads(answer)
                speeds.append([bulk_size([np.array(draws)]) / spent for draws in series])
            for name, then, now in zip(("unheard", "q_p"), *speeds, strict=True):
                print_row([world, number, name, f"{then:.2f}", f"{now:.2f}", f"{now / then:.1f}"])


if __name__ == "__main__":
    if len(sys.argv) == 1 and not sys.stdin.isatty():
        sys.stdout.buffer.write(pickle.dumps(run_chain(*pickle.load(sys.stdin.buffer))))
    else:
        parser = argparse.ArgumentParser(
            description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        parser.add_argument("data_dir", type=Path)
        parser.add_argument("release", help="the release's Python interpreter")
        parser.add_argument("--villages", type=int, default=43, help="the first so many")
        parser.add_argument("--data-sets", type=int, default=3, help="in each world")
        parser.add_argument("--seconds", type=float, default=60, help="of each chain")
        compare(**vars(parser.parse_args()))
