"""A checkpoint is a line of JSON that says how far which training got, and then a model file."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pysemparse import files
from pysemparse.errors import Error
from pysemparse.parsers.kind import split_settings


class Checkpoint(NamedTuple):
    training: str  # a fingerprint of its settings, grammar, seed and examples
    passes: int  # that are done
    fallbacks: int
    model: bytes


def fingerprint(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(ascii(part).encode())
    return digest.hexdigest()


def save(path: files.StrPath, checkpoint: Checkpoint) -> None:
    head = json.dumps([checkpoint.training, checkpoint.passes, checkpoint.fallbacks])
    files.write_atomically(path, f"{head}\n".encode() + checkpoint.model)


def read(path: files.StrPath) -> Checkpoint | None:
    if not Path(path).exists():
        files.check_writable(path)
        return None
    head, _, model = files.read_bytes(path).partition(b"\n")
    try:
        training, passes, fallbacks = json.loads(head[:200])
        return Checkpoint(training, int(passes), int(fallbacks), model)
    except (ValueError, TypeError):
        raise Error(f"{path}: this is not a checkpoint, and it was left as it is") from None


def settings_agree(saved: str, wanted: str) -> bool:
    """A checkpoint from an earlier release lacks some options, and goes on as it began.

    Its default for `least_weight`, which acts only on the finished model, may differ too.
    """
    theirs, ours = split_settings(saved), split_settings(wanted)
    if theirs.keys() < ours.keys():
        theirs.pop("least_weight", None)
    return theirs.items() <= ours.items()
