"""Downloading the public data. Nothing else in the package uses the network."""

import time
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path
from typing import NamedTuple

import pooch
import requests

from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.files import atomic
from mfdiffusion.core.layout import installed_version
from mfdiffusion.importing.origin import Download

ATTEMPTS = 3
TIMEOUT_SECONDS = 30
LONGEST_WAIT_SECONDS = 120
ANSWERS = {
    202: ", without the file: it is still preparing it, or lets only browsers through",
    400: ": Dataverse does so when it wants its guestbook form filled in first",
    403: ": it refuses downloads by this program, or from this network",
}


class _Failure(NamedTuple):
    """Why a request failed, whether that may pass, and the seconds that the server asks for."""

    cause: str
    may_pass: bool
    asked_wait: float = 0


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
                return _fetch(url, source, target)
            except InputError as error:
                failure = _Failure(str(error), False)
            except requests.RequestException as error:
                failure = _explain(error)
            if not failure.may_pass or attempt + 1 == ATTEMPTS:
                break
            wait(max(2.0**attempt, failure.asked_wait))
        faults.append(f"  {url}: {failure.cause}")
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


def _fetch(url: str, source: Download, target: Path) -> Path:
    # Dataverse is reported to refuse the default name of requests.
    name = {"User-Agent": f"mfdiffusion/{installed_version('mfdiffusion')}"}
    hooks = {"response": _refuse_promise}
    http = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS, headers=name, hooks=hooks)
    with atomic(target) as scratch:
        http(url, str(scratch), None)
        if fault := _fault(scratch, source.checksum):
            raise InputError(fault)
    return target


def _refuse_promise(response: requests.Response, **_: object) -> None:
    """202 counts as a success, but only says that the request has arrived."""
    if response.status_code == 202:
        raise requests.HTTPError(response=response)


def _explain(error: requests.RequestException) -> _Failure:
    kinds = requests.exceptions
    if isinstance(error, kinds.HTTPError):
        status, asked = error.response.status_code, _asked_wait(error.response)
        cause = f"the server answered {status}{ANSWERS.get(status, '')}"
        if asked > LONGEST_WAIT_SECONDS:
            return _Failure(f"{cause}; it asks us to come back in {asked:,.0f} seconds", False)
        return _Failure(cause, status >= 500 or status in (202, 408, 429), asked)
    if isinstance(error, kinds.SSLError):
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            cause = (
                "its TLS certificate could not be verified (check this machine's clock; behind a "
                "proxy with its own certificates, name their file in REQUESTS_CA_BUNDLE)"
            )
            return _Failure(cause, False)
        return _Failure("the server was reached, but the secure connection (TLS) failed", True)
    if isinstance(error, kinds.ProxyError):
        return _Failure("the proxy cannot be reached, or refuses (see HTTPS_PROXY)", True)
    if isinstance(error, kinds.TooManyRedirects):
        return _Failure("the server redirects without end", False)
    if isinstance(error, kinds.ReadTimeout):
        return _Failure(f"the server did not answer within {TIMEOUT_SECONDS} seconds", True)
    return _Failure("no connection, or it broke off (is the network up?)", True)


def _asked_wait(response: requests.Response) -> float:
    """The seconds of Retry-After, which is a number or a date. 0 if it is neither."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    with suppress(ValueError, OverflowError):
        if date := parsedate_tz(asked):
            return mktime_tz(date) - time.time()
    return 0


def _fault(path: Path, checksum: str | None) -> str | None:
    with path.open("rb") as file:
        start = file.read(200)
    if not start:
        return "it is empty"
    if start.lstrip().startswith((b"<", b"{")):
        return "it is a web page (an error or a form to fill in), not a zip"
    if not zipfile.is_zipfile(path):
        return "it is not a whole zip"
    if checksum:
        algorithm, expected = checksum.split(":")
        if (found := pooch.file_hash(str(path), algorithm)) != expected:
            return f"its {algorithm} checksum is {found}, not {expected}"
    return None
