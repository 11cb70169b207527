import os
from pathlib import Path

import pytest
from PIL import Image
from support.villages import planted_villages, write_own_folder

from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.common.karnataka import MONTHS
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.microfinance.raw.census import read_census


def pytest_configure(config):
    """Copies and installs of the checkout share compiled kernels. Content names them."""
    os.environ.setdefault("NUMBA_CACHE_DIR", str(config.rootpath / ".pytest_cache" / "kernels"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in (item for item in items if "data_dir" in item.fixturenames):
        item.add_marker(pytest.mark.slow)  # Reading the real villages alone takes seconds.


def folder_in(variable):
    if not os.getenv(variable):
        pytest.skip(f"{variable} is not set")
    return Path(os.environ[variable]).resolve()


@pytest.fixture(scope="session")
def data_dir():
    return folder_in("MFDIFFUSION_DATA")


@pytest.fixture(scope="session")
def reference_dir():
    return folder_in("MFDIFFUSION_REFERENCE")


@pytest.fixture(scope="session")
def inventory(data_dir):
    return Inventory(data_dir)


@pytest.fixture(scope="session")
def real_villages(inventory):
    census = read_census(inventory)
    columns = {name: census[name].to_numpy() for name in census}
    return [karnataka.read_village(inventory, name, MONTHS[name], columns) for name in MONTHS]


@pytest.fixture(scope="session")
def real_logit(real_villages):
    return fit_leader_logit(real_villages)


@pytest.fixture(scope="session")
def real_prepared(real_villages, real_logit):
    return prepare_giants(
        real_villages, real_logit.coefficients, SimulationOptions(draws=1), seed=1
    )


@pytest.fixture(scope="session")
def small_villages():
    return planted_villages({"q_n": 0.1, "q_p": 0.4}, count=7, size=70)


@pytest.fixture
def blank_figures(monkeypatch):
    """Drawing takes most of the time of a small fit."""

    def write(destination, name, *_):
        (destination.folder / "figures").mkdir(exist_ok=True)
        for ending in ("png", "pdf"):
            Image.new("RGB", (8, 8)).save(destination.folder / f"figures/{name}.{ending}", "png")

    for module in (
        "fit.write",
        "fit.methods",
        "fit.grid_figures",
        "seeding",
        "simulation",
        "lottery",
        "planning",
    ):
        monkeypatch.setattr(f"mfdiffusion.reporting.{module}.write_figure", write)


@pytest.fixture
def bounds_checks(monkeypatch):
    """Kernels raise IndexError where they would read or write outside an array."""
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")


@pytest.fixture
def own_folder(tmp_path, small_villages):
    return write_own_folder(tmp_path / "villages", small_villages)
