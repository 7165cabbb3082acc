"""Fewer runs of Python's cycle collector while a call works.

A search makes many small objects and few cycles, so by default a tenth of its time would go on
looking for them. The threshold belongs to the whole process: the last call to end puts it back.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS = 20_000


class _Calls:
    def __init__(self) -> None:
        self.lock, self.count, self.callers_threshold = threading.Lock(), 0, 0


_calls = _Calls()


@contextmanager
def rare_collections() -> Iterator[None]:
    """A threshold that is higher already, or 0 for never, stays as it is."""
    with _calls.lock:
        if not _calls.count:
            _calls.callers_threshold = gc.get_threshold()[0]
            if 0 < _calls.callers_threshold < _ALLOCATIONS:
                gc.set_threshold(_ALLOCATIONS)
        _calls.count += 1
    try:
        yield
    finally:
        with _calls.lock:
            _calls.count -= 1
            if not _calls.count and gc.get_threshold()[0] == _ALLOCATIONS:
                gc.set_threshold(_calls.callers_threshold)
