"""How much memory a solver may take: what the user sets, or else most of what is free."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sonccert.errors import InputError
from sonccert.solvers.machine import free_memory

VARIABLE = "SONCCERT_MEMORY_LIMIT"
SHARE_OF_FREE = 0.75

_SIZE = re.compile(r"([0-9]{1,18}(?:\.[0-9]*)?)\s*(?:([kmgt])(?:i?b)?)?", re.IGNORECASE)

_chosen: ContextVar[int | None] = ContextVar("chosen", default=None)


def read_size(size: object) -> int:
    """Bytes. A number without a unit counts megabytes.

    >>> read_size("1.5 GB") == read_size("1536M") == read_size(1536) == 3 * 2**29
    True
    """
    match = _SIZE.fullmatch(str(size).strip())
    if not match or not float(match[1]):
        raise InputError(f"the memory limit must be a size such as 500MB or 4GB, not {size!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index((match[2] or "m").lower()))


@contextmanager
def limited_to(size: object) -> Iterator[None]:
    """Give the solvers of this block so much memory. None changes nothing."""
    token = _chosen.set(_chosen.get() if size is None else read_size(size))
    try:
        yield
    finally:
        _chosen.reset(token)


def chosen_limit() -> int | None:
    """The user's limit in bytes, from the call or else from the environment."""
    setting = os.environ.get(VARIABLE)
    return _chosen.get() or (read_size(setting) if setting else None)


def limit(chosen: int | None, held: int = 0) -> float:
    """The bytes that a solver may have, if it `held` so many of the machine's already."""
    return chosen or SHARE_OF_FREE * (free_memory() + held)
