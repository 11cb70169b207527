"""Downloading the public data. Nothing else in the package uses the network."""

import time
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

import pooch
import requests

from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.layout import installed_version
from mfdiffusion.importing.origin import Download

ATTEMPTS = 3
TIMEOUT_SECONDS = 30
ANSWERS = {
    400: ": Dataverse does so when it wants its guestbook form filled in first",
    403: ": it refuses downloads by this program, or from this network",
}


def download(source: Download, folder: Path, wait: Callable[[float], None] = time.sleep) -> Path:
    """Fetch a zip from the first address that serves it whole. An existing file is kept."""
    target = folder / source.name
    if target.exists():
        if fault := _fault(target, source.checksum):
            raise InputError(f"{target}: is already there, but {fault}. Move it away to download.")
        return target
    faults = []
    for url in source.urls:
        for attempt in range(ATTEMPTS):
            try:
                return _fetch(url, source, folder)
            except InputError as error:
                fault, passing = str(error), False
            except requests.HTTPError as error:
                status = error.response.status_code if error.response is not None else 0
                fault = f"the server answered {status}{ANSWERS.get(status, '')}"
                passing = status >= 500 or status == 429
            except requests.RequestException:
                fault, passing = "no connection, or it broke off (is the network up?)", True
            if not passing or attempt + 1 == ATTEMPTS:
                break
            wait(2.0**attempt)
        faults.append(f"  {url}: {fault}")
    raise InputError(
        f"could not download {source.name}:\n" + "\n".join(faults) + "\n"
        f"Get it in a browser from {source.landing_page} and put it in {folder}."
    )


def download_all(folder: Path, sources: Sequence[Download]) -> None:
    for source in sources:
        try:
            print(f"Have {download(source, folder)}")
        except InputError as error:
            if not source.optional_for:
                raise
            warn(f"{error}\nGoing on without {source.optional_for}.")


def _fetch(url: str, source: Download, folder: Path) -> Path:
    # Dataverse is reported to refuse the default name of requests.
    name = {"User-Agent": f"mfdiffusion/{installed_version('mfdiffusion')}"}
    http = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS, headers=name)

    # Checking here, before pooch moves the file into place, tells a web page from a bad zip.
    def checked(url: str, scratch: str, owner: pooch.Pooch | None) -> None:
        http(url, scratch, owner)
        if fault := _fault(Path(scratch), source.checksum):
            raise InputError(fault)

    pooch.get_logger().setLevel("WARNING")
    return Path(pooch.retrieve(url, source.checksum, source.name, folder, downloader=checked))


def _fault(path: Path, checksum: str | None) -> str | None:
    with path.open("rb") as file:
        if file.read(200).lstrip().startswith((b"<", b"{")):
            return "it is a web page (an error or a form to fill in), not a zip"
    if not zipfile.is_zipfile(path):
        return "it is not a whole zip"
    if checksum:
        algorithm, expected = checksum.split(":")
        if (found := pooch.file_hash(str(path), algorithm)) != expected:
            return f"its {algorithm} checksum is {found}, not {expected}"
    return None
