"""Random streams named by what they are for, so that none depends on the order of work."""

import hashlib
import json

import numpy as np


def stream_key(seed: int, *labels: str | int) -> int:
    """A 64-bit number that the seed and the labels alone decide."""
    text = json.dumps([int(seed), *map(str, labels)])
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), "little")


# The annotation is quoted because numpy loads its random module on first use.
def generator(seed: int, *labels: str | int) -> "np.random.Generator":
    """numpy's generator for the stream of this seed and these labels."""
    return np.random.default_rng(stream_key(seed, *labels))
