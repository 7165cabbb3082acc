"""Linear algebra on one thread: on a busy machine, more make small matrices many times slower.

The count may belong to the whole process, and threadpoolctl lets only the thread that changed it
change it back. So one call at a time holds the limit, and the others take it up when it is free.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any


class _Call(threading.local):
    scope: ExitStack | None = None
    # The limits that it holds, by whether SciPy was loaded.
    limits: frozenset[bool] = frozenset()


_call = _Call()
_turn = threading.Lock()


@contextmanager
def thread_scope() -> Iterator[None]:
    """The limits that `use_one_thread` sets end with the outermost of these blocks."""
    with ExitStack() as stack:
        if _call.scope is None:
            _call.scope = stack
            stack.callback(vars(_call).clear)
        yield


def use_one_thread() -> None:
    """Call after importing NumPy or SciPy: each brings a library that can be limited only then."""
    with_scipy = "scipy.linalg" in sys.modules
    if _call.scope is None or with_scipy in _call.limits:
        return
    if not _call.limits:
        if not _turn.acquire(blocking=False):
            return
        _call.scope.callback(_turn.release)
    _call.limits |= {with_scipy}
    _call.scope.enter_context(_libraries(with_scipy).limit(limits=1, user_api="blas"))


@cache
def _libraries(with_scipy: bool) -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
