"""A warm cache never gives another kernel's numbers, and a failure is one clear message."""

import os
import sys

import numpy as np
import pytest
from support.workflow import ROOT, run

from mfdiffusion.native.arguments import pack
from mfdiffusion.native.cache import read_cached, write_cached

FILES = {
    "records.py": """
from typing import NamedTuple
class Pair(NamedTuple):
    first: float
    second: float
""",
    "elsewhere/tools.py": """
from mfdiffusion.native.jit import helper
SCALE = 10.0
@helper
def scaled(value):
    return SCALE * value
""",
    "kernels/toy.py": """
from elsewhere import tools
from mfdiffusion.native import lanes
from mfdiffusion.native.jit import kernel
@kernel
def gap(pair, out):
    out[0] = tools.scaled(pair.first - pair.second)
@kernel
def put(out, place, row):
    out[place] = 1.0
    lanes.store(out, row, lanes.fill(2.0))
""",
}
GAP = """
import numpy as np
from kernels.toy import gap
from records import Pair
import mfdiffusion
{before}
try:
    gap(Pair(first=3.0, second=1.0), out := np.zeros(1))
    print(out[0])
except mfdiffusion.MfdiffusionError as error:
    print(error)
"""


@pytest.fixture
def toy(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def last_line(folder, program=GAP, before="", flags=(), **env):
    env |= {
        "PYTHONDONTWRITEBYTECODE": "",
        "NUMBA_CACHE_DIR": str(folder / "cache"),
        "PYTHONPATH": os.pathsep.join([str(ROOT / "src"), str(folder)]),
        "TMPDIR": str(folder),
    }
    words = [sys.executable, "-B", *flags, "-c", program.replace("{before}", before)]
    return run(words, folder, env=env).splitlines()[-1]


def edit(file, old, new):
    """As if within the same second, when Python cannot tell that its bytecode is stale."""
    before = file.stat()
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.slow
def test_the_key_follows_fields_constants_and_helpers_wherever_they_are(toy):
    assert last_line(toy) == "20.0"
    edit(toy / "records.py", "first: float\n    second: float", "second: float\n    first: float")
    assert last_line(toy) == "20.0"
    edit(toy / "elsewhere/tools.py", "10.0", "30.0")
    assert last_line(toy) == "60.0"
    edit(toy / "elsewhere/tools.py", "SCALE * value", "SCALE + value")
    assert last_line(toy) == "32.0"
    edit(toy / "elsewhere/tools.py", "@helper", "# A comment.\n@helper")
    assert last_line(toy) == "32.0"
    assert len(list(toy.glob("cache/*"))) == 4


@pytest.mark.slow
def test_the_compiler_follows_the_flags_that_change_bytecode(toy):
    edit(toy / "elsewhere/tools.py", "    return", '    """Python -OO drops this."""\n    return')
    assert last_line(toy, flags=["-OO"]) == "20.0"
    assert not list(toy.rglob("*.pyc"))


@pytest.mark.slow
def test_what_the_compiler_prints_does_not_reach_the_code(toy):
    (toy / "sitecustomize.py").write_text("print('Welcome to the cluster.')\n")
    assert last_line(toy, NUMBA_DUMP_IR="1", NUMBA_DISABLE_JIT="1") == "20.0"
    (toy / "sitecustomize.py").unlink()
    assert last_line(toy) == "20.0"
    assert len(list(toy.glob("cache/*"))) == 1


@pytest.mark.slow
def test_source_that_changes_after_its_import_is_not_cached_under_the_old_key(toy):
    rewrite = "import elsewhere.tools as t; open(t.__file__, 'a').write('SCALE = 1.0')"
    assert "its source has changed since it was imported" in last_line(toy, before=rewrite)
    assert not list(toy.glob("cache/*"))


@pytest.mark.parametrize("package", ["numba", "llvmlite"])
def test_a_broken_installation_gives_one_message(toy, package):
    (toy / package).mkdir()
    (toy / package / "_version.py").write_text("")
    (toy / package / "__init__.py").write_text("raise ImportError('built for another Python')")
    message = last_line(toy)
    assert message.startswith("the kernel gap cannot be loaded on this machine")
    assert "built for another Python" in message


@pytest.mark.slow
def test_the_switch_checks_indexes_and_rows_of_lanes(toy):
    program = """
import numpy as np
from kernels.toy import put
def fails(*places):
    try:
        put(np.zeros(200)[:70], *places)
    except IndexError:
        return True
    return False
print(fails(69, 1), fails(70, 1), fails(0, 2))
"""
    assert last_line(toy, program) == "False False False"
    assert last_line(toy, program, NUMBA_BOUNDSCHECK="1") == "False True True"


def test_signatures_tell_apart_what_numba_compiles_apart():
    values = [1, 2**63, True, 1.0, np.zeros(1), np.zeros((1, 1)), np.zeros(1, np.int64)]
    assert len({pack((value,))[0] for value in values}) == len(values)
    with pytest.raises(TypeError, match="contiguous"):
        pack((np.zeros(4)[::2],))


def test_a_damaged_cache_file_is_not_run(tmp_path):
    (tmp_path / "taken").write_text("")
    files = [tmp_path / "taken" / "some.kernel", tmp_path / "some.kernel"]
    write_cached(files, b"machine code")
    assert read_cached(files) == b"machine code"
    files[1].write_bytes(files[1].read_bytes()[:-1])
    assert read_cached(files) is None
