"""Word vectors, packed as csrc/model/vectors.h holds them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from pysemparse._core import native
from pysemparse.errors import Error

DIMENSIONS = 96


def pack(vectors: Mapping[str, Sequence[float]]) -> bytes:
    """The words' hashes in order, and then each one's direction in signed bytes."""
    by_hash = {native.spelling_hash(word.lower()): vector for word, vector in vectors.items()}
    if any(len(vector) != DIMENSIONS for vector in by_hash.values()):
        raise Error(f"each word vector must have {DIMENSIONS} numbers")
    hashes = sorted(by_hash)
    matrix = np.nan_to_num(
        np.array([by_hash[key] for key in hashes], dtype=float).reshape(-1, DIMENSIONS)
    )
    lengths = np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-9)
    return np.array(hashes, "<u4").tobytes() + bytes(
        np.round(127 * matrix / lengths).astype("i1").tobytes()
    )
