"""Stop before installing on a machine for which the pinned packages have no wheels.

This runs on whatever Python is found, so keeps to old syntax.
"""

import platform
import sys

PYTHONS = ((3, 11), (3, 12), (3, 13))
OLDEST_GLIBC = (2, 28)
OLDEST_MACOS = 14


def obstacle(python: tuple, system: str, machine: str, libc: tuple, macos: str) -> str:
    if tuple(python[:2]) not in PYTHONS:
        found = ".".join(map(str, python[:2]))
        return "it needs Python 3.11 to 3.13, not " + found + ". Try: make PYTHON=python3.12"
    if system == "Darwin" and machine != "arm64":
        return "llvmlite has no wheels for Intel Macs, or for an Intel Python on any Mac."
    if system == "Darwin":
        return "it needs macOS 14 or newer." if int(macos.split(".")[0]) < OLDEST_MACOS else ""
    if system != "Linux" or machine not in ("x86_64", "aarch64"):
        return "it needs Linux on x86-64 or ARM, or an Apple silicon Mac. On Windows, use WSL."
    if libc[0] != "glibc" or tuple(map(int, libc[1].split(".")[:2])) < OLDEST_GLIBC:
        return "it needs glibc 2.28 or newer. On an older or a musl system, use a container."
    return ""


if __name__ == "__main__":
    here = platform.system(), platform.machine(), platform.libc_ver(), platform.mac_ver()[0]
    cause = obstacle(tuple(sys.version_info), *here)
    sys.exit("Error: mfdiffusion cannot be installed here: " + cause if cause else 0)
