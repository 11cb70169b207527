"""Write the config and the manifest beside the results."""

from pathlib import Path
from typing import Any

import yaml

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import checksum, write_text
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.core.records import Record, ancestry, makers
from mfdiffusion.importing.origin import Origin
from mfdiffusion.provenance.manifest import result_files, write_manifest
from mfdiffusion.studies.microfinance.raw.canonical import is_canonical
from mfdiffusion.villages.storage import read_villages
from mfdiffusion.villages.village import fingerprint


def main(
    record: Record, origin: Origin, config: dict[str, Any], targets: list[str], config_out: Path
) -> None:
    folder = config_out.parent
    write_text(config_out, yaml.safe_dump(config, sort_keys=False, default_flow_style=None))
    made_by, present = makers(folder), set(result_files(folder))
    jobs = ancestry(record["inputs"], made_by)
    results = {name: value for job in jobs for name, value in job["outputs"].items()}
    results = {name: results[name] for name in present & set(results)}
    generated = {str(folder / name): results[name] for name in results if name.startswith("raw/")}
    results[config_out.name] = checksum(config_out)
    stored = sorted(folder / name for name in results if name.startswith("villages/"))
    parsed = {
        village.name: {"fingerprint": fingerprint(village), "public_release": is_canonical(village)}
        for village in read_villages(stored)
    }
    if earlier := sorted(present - set(results)):
        warn(f"{len(earlier):,} files in {folder} are of earlier runs: see its manifest.")
    run_record = {"data": origin.kind, "seed": config["seed"], "targets": targets, "config": config}
    details = {"parsed_villages": parsed, "earlier_results": earlier}
    write_manifest(folder, run_record | details, record["raw"] | generated, results)


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
