"""`help()` is enough: every public name says what it takes and gives, with an example that runs."""

import dataclasses
import doctest
import inspect
import re
from types import FunctionType

import pytest

import mfdiffusion

OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def public_members(owner, kind):
    members = vars(owner).items()
    return {name: each for name, each in members if name[0] != "_" and isinstance(each, kind)}


def public_objects():
    """The names at the top of the package, and their classes' methods."""
    found = {name: getattr(mfdiffusion, name) for name in mfdiffusion.__all__}
    for owner in filter(inspect.isclass, list(found.values())):
        for name, method in public_members(owner, FunctionType).items():
            found[f"{owner.__name__}.{name}"] = method
    return found


PUBLIC = public_objects()


def section(documented, heading):
    """The text under a heading of a docstring in numpy's style, or nothing."""
    text = inspect.cleandoc(documented.__doc__ or "")
    parts = re.split(r"^(\w+)\n-{4,}\n", text, flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True)).get(heading, "")


def described_in(text):
    """The names that a section lists, each with a description beneath it."""
    entries = re.findall(r"^([\w*, ]+?)(?: : .*)?\n {4}\S", text, flags=re.MULTILINE)
    return {name.strip(" *") for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_describes_every_parameter_and_result(name):
    documented = PUBLIC[name]
    assert ">>>" in section(documented, "Examples")
    if dataclasses.is_dataclass(documented):
        fields = {field.name for field in dataclasses.fields(documented) if field.name[0] != "_"}
        attributes = fields | set(public_members(documented, property))
        assert described_in(section(documented, "Attributes")) == attributes
    elif inspect.isfunction(documented):
        signature = inspect.signature(documented)
        parameters = set(signature.parameters) - {"self"}
        assert described_in(section(documented, "Parameters")) == parameters
        assert signature.return_annotation is None or section(documented, "Returns")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mfdiffusion", *PUBLIC])
@pytest.mark.usefixtures("blank_figures")
def test_the_example_runs_and_prints_what_it_says(name, tmp_path, monkeypatch):
    """Each runs alone, in an empty folder, so that a reader can paste it."""
    monkeypatch.chdir(tmp_path)
    text = PUBLIC.get(name, mfdiffusion).__doc__
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    runner, report = doctest.DocTestRunner(verbose=False, optionflags=OPTIONS), []
    failed, attempted = runner.run(example, out=report.append)
    assert attempted and not failed, "".join(report)
