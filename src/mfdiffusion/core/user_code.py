"""A digest of a user's module, so that the workflow notices an edit of it."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path


@cache
def digest_of_module(name: str) -> str:
    """Of a module that has been imported, and of all that it imports from beside it."""
    file = Path(str(sys.modules[name].__file__)).resolve()
    root = file.parents[name.count(".") + (file.name == "__init__.py")]
    # Beside an installed package lie all the others, which are not the user's.
    prefix = name.partition(".")[0] if root.name.endswith("-packages") else ""
    found, waiting = {file}, [file]
    while waiting:
        importer = waiting.pop()
        for module in _imported_names(importer, root):
            if module.startswith(prefix) and module.partition(".")[0] != "mfdiffusion":
                new = set(_files_of(module, root)) - found
                found |= new
                waiting += new
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(found))).hexdigest()[:12]


def _imported_names(file: Path, root: Path) -> Iterator[str]:
    """In full, whether or not each is a module."""
    if file.suffix != ".py":
        return
    package = file.relative_to(root).parts[:-1]
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else ()
            for alias in node.names:
                yield ".".join(filter(None, [*above, node.module, alias.name]))


def _files_of(module: str, root: Path) -> Iterator[Path]:
    """The files under the root that importing this name would run."""
    path = root
    for part in module.split("."):
        path /= part
        yield from filter(Path.is_file, (path.with_suffix(".py"), path / "__init__.py"))
