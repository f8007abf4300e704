"""One way to spread work, whether over this process's threads or over a cluster."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from typing import Any, Protocol, TypeVar

from pysemparse.errors import Error

T = TypeVar("T")


class Workers(Protocol):
    size: int

    def map(self, function: Callable[[Any, Any], T], items: Iterable[Any]) -> Iterator[T]:
        """`function(shared, item)` for each item, in order and in flat memory."""


def in_order(futures: Iterable[Any], workers: int) -> Iterator[Any]:
    """Their results. Futures are drawn lazily, so only a few for each worker are under way."""
    waiting: deque[Any] = deque()
    for future in futures:
        waiting.append(future)
        if len(waiting) > 4 * workers:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


class _Threads:
    """The core releases the GIL, so these run side by side."""

    def __init__(self, size: int, shared: Any) -> None:
        self.size, self._shared = size, shared

    def map(self, function: Callable[[Any, Any], T], items: Iterable[Any]) -> Iterator[T]:
        if self.size == 1:
            yield from (function(self._shared, item) for item in items)
            return
        from concurrent.futures import ThreadPoolExecutor

        pool = ThreadPoolExecutor(self.size)
        try:
            yield from in_order(
                (pool.submit(function, self._shared, item) for item in items), self.size
            )
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # so that Ctrl-C is prompt


def hire(shared: Any, threads: int, client: Any = None) -> AbstractContextManager[Workers]:
    if not isinstance(threads, int) or not 1 <= threads <= 1024:
        raise Error(f"threads is a whole number from 1 to 1024, not {threads!r}")
    if client is None:
        return nullcontext(_Threads(threads, shared))
    from pysemparse.cluster import connect

    return connect(client, shared)


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def batch_size(client: Any = None) -> int:
    """Questions enough to pay for handing them over."""
    return 32 if client is None else 512
