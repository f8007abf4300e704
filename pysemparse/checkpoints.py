"""A checkpoint is a line of JSON that says how far which training got, and then a model file."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pysemparse import files
from pysemparse.errors import Error


class Checkpoint(NamedTuple):
    passes: int  # that are done
    fallbacks: int
    model: bytes


def fingerprint(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(ascii(part).encode())
    return digest.hexdigest()


def save(path: files.StrPath, training: str, checkpoint: Checkpoint) -> None:
    head = json.dumps([training, checkpoint.passes, checkpoint.fallbacks])
    files.write_atomically(path, f"{head}\n".encode() + checkpoint.model)


def read(path: files.StrPath, training: str) -> Checkpoint | None:
    if not Path(path).exists():
        files.check_writable(path)
        return None
    head, _, model = files.read_bytes(path).partition(b"\n")
    try:
        theirs, passes, fallbacks = json.loads(head[:200])
        checkpoint = Checkpoint(int(passes), int(fallbacks), model)
    except (ValueError, TypeError):
        raise Error(f"{path}: this is not a checkpoint, and it was left as it is") from None
    if theirs != training:
        raise Error(
            f"{path}: this checkpoint is of other examples, options or seed; remove it or name another"
        )
    return checkpoint
