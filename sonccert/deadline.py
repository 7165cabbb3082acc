"""Time limits, and word of what long work is doing."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from sonccert.errors import InputError, SonccertError

DEFAULT_TIME_LIMIT = 60.0
# Checking and writing may go on for this long after a time limit, with no time set aside.
SECONDS_TO_FINISH = 0.7
_MOMENT = 0.15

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

    def later(self, seconds: float) -> "Deadline":
        return Deadline(self.end + seconds)

    def leaving(self, seconds: float) -> "Deadline":
        """The deadline for work that takes so long to check and write afterwards."""
        return self.later(min(0, SECONDS_TO_FINISH - seconds))


class Overtime:
    """A clock for the work that follows a time limit: checking what was found, and writing it.

    It runs as fast as this process has been given the processor, so that a busy machine does not
    cost an answer which a quiet one would have written in time.
    """

    def __init__(self, time_limit: float | None) -> None:
        self._start, self._used = time.monotonic(), time.process_time()
        self._overdue_since: float | None = None
        self._limit = Deadline.after(time_limit).end - self._start

    def exceeds(self, share: float, seconds: float) -> bool:
        """Whether it shows more than this share of the time limit plus so many seconds."""
        allowed = share * self._limit + seconds
        if (late := (elapsed := time.monotonic() - self._start) - self._limit) <= allowed:
            return False
        return late * (time.process_time() - self._used) / elapsed > allowed

    def stops_check(self) -> bool:
        """Whether to give a check up. Each gets a moment, since smaller evidence may come next."""
        if not self.exceeds(0.04, SECONDS_TO_FINISH):
            return False
        if self._overdue_since is None:
            self._overdue_since = time.process_time()
        if stops := time.process_time() - self._overdue_since > _MOMENT:
            self._overdue_since = None
        return stops


_overtime: ContextVar[Overtime | None] = ContextVar("overtime", default=None)


@contextmanager
def limited_checks(time_limit: float | None) -> Iterator[None]:
    """Within this block, checking evidence may not go on far past the time limit."""
    token = _overtime.set(Overtime(time_limit))
    try:
        yield
    finally:
        _overtime.reset(token)


def no_time_to_check() -> bool:
    """Never true outside `limited_checks`, so a saved file fares alike on every machine."""
    return (overtime := _overtime.get()) is not None and overtime.stops_check()
