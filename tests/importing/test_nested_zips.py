"""Zips within zips, as Dataverse makes of a whole data set."""

import pytest

from mfdiffusion.core.errors import InputError
from mfdiffusion.core.json_data import from_json_data, to_json_data
from mfdiffusion.importing import inventory
from mfdiffusion.importing.inventory import Inventory, RawFile
from mfdiffusion.studies.common.archive import write_zip


def nest(folder, depth):
    name, content = "Data/a.csv", b"1,2\n"
    for _ in range(depth):
        litter = {"MANIFEST.TXT": b"", "__MACOSX/._in.zip": b"no zip"}
        write_zip(folder / "outer.zip", {name: content, **litter})
        name, content = "files/in.ZIP", (folder / "outer.zip").read_bytes()


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_a_file_is_found_and_the_outer_zip_is_the_input(tmp_path, depth):
    nest(tmp_path, depth)
    found = Inventory(tmp_path)
    file = found.get("data/a.csv")
    assert str(file) == f"{tmp_path}/outer.zip/{'files/in.ZIP/' * (depth - 1)}Data/a.csv"
    assert found.containers(["a.csv"]) == [tmp_path / "outer.zip"]
    assert from_json_data(RawFile, to_json_data(file)).read() == b"1,2\n"  # As a job gets it.


def test_the_limits_of_depth_and_size(tmp_path, monkeypatch):
    nest(tmp_path, 4)
    with pytest.raises(InputError, match="limit of 3 nested zips"):
        Inventory(tmp_path)
    nest(tmp_path, 2)
    monkeypatch.setattr(inventory, "MAX_INNER_ZIP_BYTES", 100)
    with pytest.raises(InputError, match=r"in\.ZIP: zips within zips .* Unpack outer\.zip"):
        Inventory(tmp_path)


def test_a_damaged_inner_zip_is_named(tmp_path):
    write_zip(tmp_path / "outer.zip", {"in.zip": b"PK"})
    with pytest.raises(InputError, match=r"outer\.zip/in\.zip: the zip is cut short"):
        Inventory(tmp_path)
