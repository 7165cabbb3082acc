"""The caller's settings neither reach our numerical work nor are changed by it."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from typing import Any

from sonccert.solvers.collector import rare_collections
from sonccert.solvers.threads import thread_scope

_inside: ContextVar[bool] = ContextVar("inside", default=False)


class _WhileInside(type):
    def __subclasscheck__(cls, subclass: type) -> bool:
        return _inside.get()


class _OurWarning(Warning, metaclass=_WhileInside):
    """Any warning raised within `isolated`. `catch_warnings` would silence other threads too."""


_FILTER = ("ignore", None, _OurWarning, None, 0)


@contextmanager
def isolated() -> Iterator[None]:
    """The block, or decorator, in which every verb works. It may nest, and run in many threads.

    Floating point only suggests, so its overflows and the solvers' warnings tell a caller nothing.
    BLAS gets back its threads at the end, and the cycle collector its pace.
    For Arb, see `kernel.precision`.
    """
    # Until NumPy is loaded, no caller can have told it to raise.
    errstate = getattr(sys.modules.get("numpy"), "errstate", None)
    filters: Any = warnings.filters
    filters.insert(0, _FILTER)
    token = _inside.set(True)
    try:
        with (
            thread_scope(),
            rare_collections(),
            errstate(all="ignore") if errstate else nullcontext(),
        ):
            yield
    finally:
        _inside.reset(token)
        with suppress(ValueError):
            filters.remove(_FILTER)
