"""Closing the gap between the best graph and the lower bound, from both sides."""

import math
from contextlib import suppress

from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.graphs.constructions.improve import Builder
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.enumeration import graphs_of_size

# Turns only grow this long if both sides give up at once, with nothing left to try.
ENDLESS = 1e18


class Gap:
    """The `bound` and the size of the `builder`'s best graph both leave the anchors out."""

    def __init__(self, problem: GraphProblem, effort: Effort) -> None:
        self.problem = problem
        self.builder = Builder(problem, effort)
        self.bound = problem.bound
        self._steps = 500

    @property
    def closed(self) -> bool:
        return len(self.builder.best) <= self.bound

    def raise_bound(self, effort: Effort, goal: float = math.inf) -> None:
        with suppress(OutOfTime):
            while not self.closed and self.bound < goal:
                if found := next(graphs_of_size(self.problem, self.bound, effort), None):
                    self.builder.offer(found)
                else:
                    self.bound += 1

    def run(self, deadline: Deadline) -> None:
        """Take turns of growing length, so that neither side starves the other."""
        anchors = len(self.problem.anchors)
        while not self.closed and deadline.remaining and self._steps < ENDLESS:
            report(
                f"searching for a minimal graph: between {anchors + self.bound} "
                f"and {anchors + len(self.builder.best)} vertices"
            )
            self.raise_bound(Effort(deadline, self._steps))
            if not self.closed:
                with suppress(OutOfTime):
                    self.builder.improve(Effort(deadline, self._steps), self.bound)
            self._steps *= 4
