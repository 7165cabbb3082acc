"""A strategy is a list of steps. This is their one contract, and it gives each its share of time.

A step takes a state and a deadline, and yields ever better states (or none), so that the time limit
loses only the work in hand. Nothing that it yields is trusted: the checker has the last word.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Generic, TypeVar

from sonccert.deadline import Deadline, OutOfTime
from sonccert.shares import ALL, Share

OUT_OF_TIME = "The search ran out of time; a larger --time-limit may give more."
# Seconds after the deadline at which a step with a share of the time is no longer even set up.
_LAST_START = 0.2


@dataclass(frozen=True, kw_only=True)
class State:
    """What steps improve. `late` names those that ran out of their share of the time."""

    late: tuple[str, ...] = ()


S = TypeVar("S", bound=State)
T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Step(Generic[S]):
    """`function` runs `when` it is needed, on `share` of the time left and `at_most` seconds.

    If it is given as "module:function", its libraries are not loaded before then.
    """

    name: str
    function: Callable[[S, Deadline], Iterable[S]] | str
    when: Callable[[S], object] = lambda state: True
    share: float = 1.0
    at_most: float = math.inf


def on_share(
    function: Callable[[T, Deadline], Iterable[U]] | str,
    argument: T,
    deadline: Deadline,
    share: Share,
) -> Iterable[U]:
    """What a function yields on a share of the time left. It may be given as "module:function"."""
    work = resolve_name(function) if isinstance(function, str) else function
    return work(argument, share.of(deadline))


def run(steps: Iterable[Step[S]], state: S, deadline: Deadline) -> Iterator[S]:
    """Each state in turn. OutOfTime comes only from a step that was given all the time left."""
    for step in steps:
        if not step.when(state):
            continue
        share = Share(step.share, step.at_most)
        try:
            if share != ALL:
                deadline.later(_LAST_START).check()
            for better in on_share(step.function, state, deadline, share):
                state = better
                yield state
        except OutOfTime:
            if share == ALL:
                raise
            state = replace(state, late=(*state.late, step.name))
            yield state
