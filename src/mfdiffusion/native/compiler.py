"""Compiling a kernel to machine code. `loader` runs this file as a program, so that only it imports
numba.

Usage: python -P compiler.py REQUEST_FILE CODE_FILE
"""

import ctypes
import gc
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.extending import register_jitable

from mfdiffusion.native.arguments import pack
from mfdiffusion.native.jit import HELPERS
from mfdiffusion.native.key import kernel_key
from mfdiffusion.native.lanes_type import define_lanes
from mfdiffusion.native.machine import ENTRY, target_machine
from mfdiffusion.native.packed_type import Packed

# Without reference counts, passing arrays around costs nothing. The rewrites serve expressions of
# whole arrays, which kernels do not have, and take time.
OPTIONS = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
    "no_rewrites": True,
}
LONG_HELPER = 1_500  # Lines of LLVM's assembly.


def main(request: Path, answer: Path) -> None:
    kernel, examples, key = pickle.loads(request.read_bytes())
    function = kernel.__wrapped__
    # This process has imported the source anew, and must not store other code under the key.
    if kernel_key(function, pack(examples)[0]) != key:
        sys.exit("its source has changed since it was imported")
    module, machine = _translate(function, examples), target_machine()
    _optimise(module, machine, sprawls=hasattr(function, "sprawls"))
    _require_standalone(module)
    answer.write_bytes(machine.emit_object(module))


def _translate(function: Callable[..., None], arguments: tuple[Any, ...]) -> Any:
    """An LLVM module whose function ENTRY takes one pointer, to the arguments' words."""
    define_lanes()
    for helper in HELPERS:
        register_jitable(**OPTIONS)(helper)
    packed = Packed(tuple(f"_{number}" for number in range(len(arguments))), arguments)
    # numba needs source with one name for each argument, so this is written out as text.
    fields = ", ".join(f"words.{name}" for name in packed.fields)
    scope = {"function": register_jitable(**OPTIONS)(function)}
    compiled = numba.njit(**OPTIONS)(eval(f"lambda words: function({fields})", scope))
    compiled.compile((packed,))
    module = binding.parse_assembly(compiled.inspect_llvm((packed,)))
    module.get_function(compiled.overloads[(packed,)].fndesc.mangled_name).name = ENTRY
    return module


def _optimise(module: Any, machine: Any, sprawls: bool) -> None:
    for function in module.functions:
        if function.is_declaration or function.name == ENTRY:
            continue
        function.linkage = "internal"
        stays_apart = sprawls and str(function).count("\n") > LONG_HELPER
        function.add_function_attribute("noinline" if stays_apart else "alwaysinline")
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    if sprawls:
        tuning.loop_vectorization = tuning.loop_unrolling = tuning.loop_interleaving = False
    passes = binding.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)


def _require_standalone(module: Any) -> None:
    """The code may call only LLVM's own functions and the C library's."""
    c_library = ctypes.CDLL(None)
    for function in module.functions:
        is_foreign = function.is_declaration and not function.name.startswith("llvm.")
        if is_foreign and not hasattr(c_library, function.name):
            sys.exit(f"it needs {function.name}, which only numba has")


if __name__ == "__main__":
    # numba keeps nearly all that it makes, so collecting, now or at exit, would only take time.
    gc.disable()
    main(Path(sys.argv[1]), Path(sys.argv[2]))
    gc.freeze()
