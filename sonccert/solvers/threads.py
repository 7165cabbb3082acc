"""Linear algebra on one thread: on a busy machine, more make small matrices many times slower."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

_scope: ContextVar[tuple[ExitStack, set[bool]] | None] = ContextVar("scope", default=None)


@contextmanager
def thread_scope() -> Iterator[None]:
    """The limits that `use_one_thread` sets within this block end with it."""
    with ExitStack() as stack:
        token = _scope.set((stack, set()))
        stack.callback(_scope.reset, token)
        yield


def use_one_thread() -> None:
    """Call after importing NumPy or SciPy: each brings a library that can be limited only then."""
    with_scipy = "scipy.linalg" in sys.modules
    if (scope := _scope.get()) is not None and with_scipy not in scope[1]:
        scope[1].add(with_scipy)
        scope[0].enter_context(_libraries(with_scipy).limit(limits=1, user_api="blas"))


@cache
def _libraries(with_scipy: bool) -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
