import pytest
from support.villages import write_files

from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES
from mfdiffusion.studies.social_quilts.covariates import person_pairs
from mfdiffusion.studies.social_quilts.networks import PAIRS
from mfdiffusion.studies.social_quilts.raw.quilt_village import read_raw_quilt_village
from mfdiffusion.studies.social_quilts.support import support_by_village
from mfdiffusion.studies.social_quilts.synthetic import raw_files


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
