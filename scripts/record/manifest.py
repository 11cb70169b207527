"""Write the config and the manifest beside the results."""

import json
from pathlib import Path
from typing import Any

import yaml

from mfdiffusion.core.files import write_text
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.data.village import fingerprint, read_villages
from mfdiffusion.provenance.canonical import is_canonical
from mfdiffusion.provenance.manifest import make_manifest


def main(inputs: list[Path], record: dict[str, Any], config_out: Path, out: Path) -> None:
    settings = yaml.safe_dump(record["config"], sort_keys=False, default_flow_style=None)
    write_text(config_out, settings)
    parsed = {
        village.name: {"fingerprint": fingerprint(village), "public_release": is_canonical(village)}
        for village in read_villages(sorted(out.parent.glob("villages/*/edges.parquet")))
    }
    write_text(out, json.dumps(make_manifest(out.parent, record, inputs, parsed), indent=1) + "\n")


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
