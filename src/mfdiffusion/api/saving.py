"""Writing a fit and its advice to a user's folder, and reading the fit back."""

import hashlib
import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.storage import DRAWS, read_fit, write_fit
from mfdiffusion.model.models import DiffusionModel
from mfdiffusion.model.own_model import model_named
from mfdiffusion.provenance.manifest import Manifest, read_manifest, working_folder
from mfdiffusion.provenance.out_folder import OF_FITS, replacing, require_room_for_fit
from mfdiffusion.reporting.article.fit_page import write_fit_article
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.fit.write import write_fit_exhibits
from mfdiffusion.reporting.seeding import Advice, write_seeding

OF_ADVICE = tuple(name for name in OF_FITS if "seeding" in name)


def save(
    folder: Path,
    fit: Fit,
    advice: Advice | None = None,
    advice_inputs: InputFiles | None = None,
    keep_advice: bool = False,
) -> None:
    """Replace our earlier files in the folder.

    With `keep_advice`, the advice that is there stays if it rests on this very fit.
    """
    inputs = fit.inputs | (advice_inputs or InputFiles())
    require_room_for_fit(folder, inputs.checksums())
    identity = _identity(fit)
    run = {"fit": identity, "seed": fit.seed, **fit.settings, "reading": fit.reading}
    keep: tuple[str, ...] = ()
    if advice:
        run["config"] = run["config"] | {"seeding": advice.settings}
        run["advice_reading"] = advice.reading
        run["advice_no_gain"] = advice.no_gain
    elif keep_advice and (earlier := _earlier_advice(folder, identity, fit.options.model)):
        manifest, its_inputs = earlier
        run["config"] = run["config"] | {"seeding": manifest["config"]["seeding"]}
        run["advice_reading"] = manifest["advice_reading"]
        run["advice_no_gain"] = manifest.get("advice_no_gain", "")
        inputs, keep = its_inputs | inputs, OF_ADVICE
    with replacing(folder, run, inputs.checksums(), keep) as scratch:
        destination = Destination(scratch, fit.synthetic)
        write_fit(scratch, fit)
        write_fit_exhibits(destination, fit)
        if advice:
            write_seeding(destination, advice)
        write_fit_article(scratch, fit, run, inputs.checksums())


def load(folder: Path, model: Any = None) -> Fit:
    """The fit saved in this results folder, which may also be named by its subfolder `fit`.

    `model` is a user's own, as `find_model` takes it.
    """
    home = find_saved_fit(folder)
    if home is None:
        raise InputError(f"{folder}: holds no saved fit ({DRAWS}). `estimate` writes one.")
    return _read(home, None if model is None else model_named(model))


def _read(home: Path, model: DiffusionModel | None) -> Fit:
    fit = read_fit(home, model)
    files = fit.villages[0].source.files
    read_in = working_folder(home, read_manifest(home), files)
    return replace(fit, inputs=InputFiles.read_in(read_in, files))


def find_saved_fit(folder: Path) -> Path | None:
    """The results folder, if this is one with a saved fit, or is its subfolder `fit`."""
    if (folder / DRAWS).is_file():
        return folder
    parent = folder.resolve().parent
    if folder.resolve() == (parent / DRAWS).parent and (parent / DRAWS).is_file():
        return parent
    return None


def _earlier_advice(
    folder: Path, identity: str, model: DiffusionModel
) -> tuple[Manifest, InputFiles] | None:
    """The folder's manifest and its advice's own inputs, if that is whole and of this fit."""
    manifest = read_manifest(folder)
    if "advice_reading" not in manifest or not all((folder / f).exists() for f in OF_ADVICE):
        return None
    try:
        earlier = _read(folder, model)
    except (InputError, ConfigError, OSError):  # It is damaged, or of another model.
        return None
    if _identity(earlier) != identity:
        return None
    of_fit = earlier.villages[0].source.files
    files = {name: value for name, value in manifest["inputs"].items() if name not in of_fit}
    return manifest, InputFiles.read_in(working_folder(folder, manifest, files), files)


def _identity(fit: Fit) -> str:
    """A digest of all that advice depends on. It is the same after saving and loading."""
    digest = hashlib.sha256()

    def add(*parts: Any) -> None:
        digest.update(json.dumps(parts, sort_keys=True).encode())

    add(fit.settings, fit.seed, fit.point, list(fit.failed_checks["check"]))
    add([asdict(covariate) for covariate in fit.villages[0].source.coding])
    arrays: list[Array] = [fit.coefficients, fit.draws.coefficients]
    arrays += fit.draws.points.values()
    for village in fit.villages:
        add(village.name, village.periods, village.months, list(map(str, village.households)))
        arrays += [village.links.pairs, village.leader]
        arrays += [each for each in (village.links.weights, village.surveyed) if each is not None]
        arrays += [*village.outcomes.values(), *village.covariates.values()]
    for values in arrays:
        digest.update(values.astype("<f8").tobytes())
    return digest.hexdigest()[:16]
