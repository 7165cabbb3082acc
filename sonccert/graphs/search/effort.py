"""A limit on steps as well as time, so that where a search gives up does not depend on luck."""

import math
from dataclasses import dataclass

from sonccert.deadline import Deadline, OutOfTime


@dataclass
class Effort:
    """A step is a few microseconds of work."""

    deadline: Deadline
    steps: float = math.inf

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OutOfTime("the search for a mediated graph was given up")
        self.deadline.check()
