"""Writing a fit and its advice to a user's folder."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from mfdiffusion.article.pages import write_fit_article
from mfdiffusion.data.village import fingerprint
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.fit.write import write_fit
from mfdiffusion.exhibits.seeding import Advice, write_seeding
from mfdiffusion.fitting.fitted import Fitted, write_fitted
from mfdiffusion.provenance.manifest import read_manifest
from mfdiffusion.provenance.out_folder import OF_FITS, replacing, require_free

OF_ADVICE = tuple(name for name in OF_FITS if "seeding" in name)


def save(
    folder: Path,
    fitted: Fitted,
    advice: Advice | None = None,
    advice_inputs: Mapping[str, str] | None = None,
    fresh: bool = False,
) -> None:
    """Unless `fresh`, earlier advice stays if it rests on this very fit."""
    require_free(folder)
    earlier, identity = read_manifest(folder), _identity(fitted)
    run = {"fit": identity, "seed": fitted.seed, **fitted.settings, "reading": fitted.reading}
    inputs = {**fitted.villages[0].source.files, **(advice_inputs or {})}
    keep: tuple[str, ...] = ()
    if advice:
        run["config"] = run["config"] | {"seeding": advice.settings}
        run["advice_reading"] = advice.reading
    elif not fresh and earlier.get("fit") == identity:
        run["config"], inputs, keep = earlier["config"], earlier["inputs"], OF_ADVICE
        run["advice_reading"] = earlier.get("advice_reading", ())
    with replacing(folder, run, inputs, keep) as scratch:
        destination = Destination(scratch, fitted.synthetic)
        write_fitted(scratch, fitted)
        write_fit(destination, fitted)
        if advice:
            write_seeding(destination, advice)
        write_fit_article(scratch, run, inputs, fitted.synthetic)


def _identity(fitted: Fitted) -> str:
    villages = [
        (village.name, village.periods, fingerprint(village)) for village in fitted.villages
    ]
    parts = [fitted.settings, villages, fitted.estimates.to_dict("list")]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]
