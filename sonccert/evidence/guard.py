"""How a check ends if Python's arithmetic or its stack gives out."""

from collections.abc import Iterator
from contextlib import contextmanager

from sonccert.kernel.faults import Fault, TooLarge


@contextmanager
def guarded(subject: str) -> Iterator[None]:
    """A block, or a decorator, for the check of this subject."""
    try:
        yield
    except ZeroDivisionError:
        raise Fault("a denominator is 0 everywhere") from None
    except RecursionError:
        raise TooLarge(f"{subject} is nested too deeply to check") from None
    except OverflowError as error:
        raise TooLarge(f"a number is too large to check: {error}") from None
