"""Where the C API's header and library are, and the API through cffi. See docs/embedding.md."""

from __future__ import annotations

import functools
import re
from pathlib import Path
from typing import Any

from pysemparse.parser import DATA

_FOLDER = Path(__file__).resolve().with_name("lib")


def get_include() -> str:
    """The folder that holds semparse.h."""
    return str(_FOLDER)


def get_library() -> str:
    """The path of the shared library, which needs no Python."""
    return str(_FOLDER / "libsemparse.so")


def get_model() -> str:
    """The path of the shipped model."""
    return str(DATA.resolve() / "tables.model")


@functools.cache
def open_library() -> tuple[Any, Any]:
    """cffi's `ffi`, and the `lib` that has every call of semparse.h."""
    import cffi

    header = (_FOLDER / "semparse.h").read_text()
    header = re.sub(r"#ifdef __cplusplus.*?#endif", "", header, flags=re.DOTALL)
    ffi = cffi.FFI()
    ffi.cdef(re.sub(r"^#(?!define SEMPARSE_ABI_VERSION).*", "", header, flags=re.MULTILINE))
    return ffi, ffi.dlopen(get_library())


def _address_of(pointer: Any) -> int:
    ffi, _ = open_library()
    return int(ffi.cast("uintptr_t", pointer))
