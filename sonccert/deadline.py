"""Time limits, and word of what long work is doing."""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass

from sonccert.errors import InputError, SonccertError

DEFAULT_TIME_LIMIT = 60.0

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def report(stage: str) -> None:
    """Tell whoever shows progress what is being done now."""
    if (show := listener.get()) is not None:
        show(stage)


class OutOfTime(SonccertError):
    """The time limit passed."""


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock at which work must stop."""

    end: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        """The deadline for a user's time limit; None is no limit."""
        if seconds is None:
            return cls()
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
            raise InputError(
                f"the time limit must be a positive number of seconds, not {seconds!r}"
            )
        return cls(time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        return max(0.0, self.end - time.monotonic())

    def check(self) -> None:
        if time.monotonic() >= self.end:
            raise OutOfTime("the time limit was reached")

    def share(self, fraction: float, at_most: float = math.inf) -> "Deadline":
        """An earlier deadline, for a step that must leave time to the steps after it."""
        return Deadline(time.monotonic() + min(fraction * self.remaining, at_most))
