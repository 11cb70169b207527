"""The memory that a job asks of a cluster, with room for the kernels' compiler."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from mfdiffusion.core.layout import PACKAGE
from mfdiffusion.pipeline.code import dependencies

# The part of every request in workflow/resources.yaml that is for the node's own Snakemake.
SNAKEMAKE_MB = 300
# By the rule that measures their compiler: the folder of these kernels.
KERNELS = {
    "compile_kernel": PACKAGE / "native",
    "compile_sampler": PACKAGE / "inference" / "likelihood" / "kernels",
}


def memory_of(rule: str, script: Path | None, measured: Mapping[str, Sequence[float]]) -> int:
    """In MB. Jobs are measured with their kernels in the cache.

    On another type of processor, any job that imports a kernel may compile it, in a process of
    its own. So it also asks for as much as the rule that compiles such kernels. A script
    that is not known, as one of another workflow's, may import any.
    """
    own = int(measured[rule][0])
    if rule in KERNELS:
        return own
    folders = {module.parent for module in dependencies(script)} if script else KERNELS.values()
    compilers = [measured[name][0] for name, folder in KERNELS.items() if folder in folders]
    return own + int(max(compilers, default=SNAKEMAKE_MB)) - SNAKEMAKE_MB
