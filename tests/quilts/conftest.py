import pytest
from support.villages import write_files

from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.raw.quilt_village import read_raw_quilt_village
from mfdiffusion.data.study import ALL_VILLAGES
from mfdiffusion.quilts.covariates import person_pairs
from mfdiffusion.quilts.networks import PAIRS
from mfdiffusion.quilts.support import support_by_village
from mfdiffusion.synthetic.quilts import raw_files


@pytest.fixture(scope="session")
def with_private_files(tmp_path_factory):
    folder = write_files(tmp_path_factory.mktemp("quilts"), raw_files(0, private=True))
    return [read_raw_quilt_village(Inventory(folder), name) for name in ("1", "2")]


@pytest.fixture(scope="session")
def real_people(inventory):
    return [person_pairs(read_raw_quilt_village(inventory, name)) for name in ALL_VILLAGES]


@pytest.fixture(scope="session")
def real_support(real_people):
    return support_by_village({each.village: each.networks for each in real_people}, PAIRS)
