"""Reproducible lots, drawn from ids so that no result depends on the order of the rows."""

from collections.abc import Iterable
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray


def draw_lots(ids: Iterable[object], seed: int) -> NDArray[np.uint64]:
    """One pseudo-random number per id: the same on every machine, and different for every seed."""
    digests = b"".join(blake2b(f"{seed}:{id_}".encode(), digest_size=8).digest() for id_ in ids)
    return np.frombuffer(digests, dtype=">u8").astype(np.uint64)
