"""Work spread over the workers of a dask.distributed cluster."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pysemparse.errors import Error, import_extra
from pysemparse.workers import in_order

T = TypeVar("T")


def _given(value: T) -> T:
    return value


class _Parcel:
    """Keeps Dask from looking for tasks inside a value."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _call(function: Callable[..., T], shared: _Parcel, item: _Parcel) -> T:
    return function(shared.value, item.value)


class Cluster:
    """Runs `function(shared, item)` on workers, each of which gets `shared` once."""

    def __init__(self, client: Any, shared: Any) -> None:
        self._client = client
        self.size = max(1, len(client.nthreads()))
        # A task and not scattered data, so that the scheduler can make it again if a worker dies.
        self._shared = client.submit(_given, _Parcel(shared), pure=False)

    def map(self, function: Callable[[Any, Any], T], items: Iterable[Any]) -> Iterator[T]:
        return in_order(self._submit(function, items), self.size)

    def _submit(self, function: Callable[[Any, Any], T], items: Iterable[Any]) -> Iterator[Any]:
        for number, item in enumerate(items):
            if number % 8 == 0:
                workers = sorted(self._client.nthreads())
            # Else all would go to the worker that already holds `shared`.
            place = (
                {"workers": [workers[number % len(workers)]], "allow_other_workers": True}
                if workers
                else {}
            )
            yield self._client.submit(
                _call, function, self._shared, _Parcel(item), pure=False, **place
            )


@contextmanager
def connect(client: Any, shared: Any) -> Iterator[Cluster]:
    """`client` is a Dask client, or its scheduler's address."""
    import warnings

    distributed = import_extra("distributed", "dask", "working on a cluster")
    if not isinstance(client, str | distributed.Client):
        raise Error(f"expected a Dask client or a scheduler's address, not {type(client).__name__}")
    try:
        own = (
            distributed.Client(client, timeout=10, set_as_default=False)
            if isinstance(client, str)
            else None
        )
    except (OSError, ValueError) as error:
        raise Error(f"the Dask scheduler at {client} cannot be reached: {error}") from None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield Cluster(own or client, shared)
    finally:
        if own:
            own.close()
