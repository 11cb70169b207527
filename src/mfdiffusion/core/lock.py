"""One run at a time in a results folder, by a lock that ends with the process."""

import fcntl
import os
from pathlib import Path

from mfdiffusion.core.errors import MfdiffusionError, warn


def hold_lock(folder: Path) -> None:
    """Some NFS and Lustre mounts keep a lock within one node (docs/cluster.md)."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)  # Left open.
    except OSError as error:
        raise MfdiffusionError(f"{folder}: cannot be written ({error.strerror}).") from None
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise MfdiffusionError(f"{folder}: another run is writing to this folder.") from None
    except OSError:
        warn(f"{folder}: this file system has no locks. Do not start a second run on the folder.")
