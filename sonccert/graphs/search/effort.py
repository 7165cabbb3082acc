"""A limit on steps as well as time, so that where a search gives up does not depend on luck."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from sonccert.deadline import Deadline, OutOfTime


@dataclass
class Effort:
    """A step is a few microseconds of work. `on_spend` is told of every step."""

    deadline: Deadline
    steps: float = math.inf
    on_spend: Callable[[int], None] | None = None

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.on_spend is not None:
            self.on_spend(steps)
        self.check()

    def check(self) -> None:
        if self.steps < 0:
            raise OutOfTime("the search for a mediated graph was given up")
        self.deadline.check()

    def part(self, steps: float) -> "Effort":
        """At most so many of these steps."""
        return Effort(self.deadline, steps, self.spend)
