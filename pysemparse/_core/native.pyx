# cython: auto_pickle=False
"""Bindings of csrc/: they own the C objects, convert values, and release the GIL."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.object cimport PyObject_GenericSetAttr
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.math cimport fabs, floor
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t, uintptr_t
from libc.string cimport memset

from pysemparse._core.c cimport *

import _thread

from pysemparse.errors import Error
from pysemparse.parse import Parse, Stats


cdef int check(sp_status status, sp_error *error) except -1:
    if status == SP_NO_MEMORY:
        raise MemoryError()
    if status == SP_CALLBACK and (cause := vars(raised).pop("error", None)) is not None:
        raise cause
    if status != SP_OK:
        raise Error((<bytes>error.message).decode("utf-8", "replace"))
    return 0


cdef sp_string borrow(text) except *:
    """The UTF-8 of a str, which lives as long as the str does."""
    cdef Py_ssize_t size
    cdef const char *at
    if not isinstance(text, str):
        raise Error(f"expected text, not {type(text).__name__}")
    try:
        at = PyUnicode_AsUTF8AndSize(text, &size)
    except UnicodeEncodeError:
        raise Error(f"the text {text[:40]!a} is not valid Unicode") from None
    return sp_string(at, size)


cdef str to_str(sp_string text):
    return PyUnicode_DecodeUTF8(<char *>text.at, text.size, "replace")


cdef class Buffer:
    """Zeroed scratch memory that is freed with the object."""

    cdef void *at

    def __cinit__(self, size_t count, size_t size):
        self.at = PyMem_Calloc(count + 1, size)
        if self.at == NULL:
            raise MemoryError()

    def __dealloc__(self):
        PyMem_Free(self.at)


cdef Buffer borrow_all(tuple texts):
    cdef Buffer strings = Buffer(len(texts), sizeof(sp_string))
    for i, text in enumerate(texts):
        (<sp_string *>strings.at)[i] = borrow(text)
    return strings


include "table.pxi"
include "graph.pxi"
include "facts.pxi"
include "plugins.pxi"
include "model.pxi"
include "kernels.pxi"
