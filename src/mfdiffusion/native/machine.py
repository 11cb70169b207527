"""What kernels are compiled for. numba's own environment variables choose it."""

import os
from functools import cache
from typing import Any

# The name of the one function in a kernel's machine code.
ENTRY = "mfdiffusion_kernel"
# The only variables of numba's that reach the compiler. Each is part of a kernel's key.
VARIABLES = ("NUMBA_BOUNDSCHECK", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")


def checks_bounds() -> bool:
    return os.getenv("NUMBA_BOUNDSCHECK", "") not in ("", "0")


@cache
def processor() -> tuple[str, str]:
    """Its name and its features."""
    from llvmlite import binding

    name = os.getenv("NUMBA_CPU_NAME")
    own_features = "" if name == "generic" else binding.get_host_cpu_features().flatten()
    return name or binding.get_host_cpu_name(), os.getenv("NUMBA_CPU_FEATURES", own_features)


def target_machine() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    name, features = processor()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(name, features, opt=3, jit=True)
