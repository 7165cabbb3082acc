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
# The builder's steps for each one of the search.
BUILDER_SHARE = 0.5


class Gap:
    """The `bound` and the size of the `builder`'s best graph both leave the anchors out."""

    def __init__(self, problem: GraphProblem, effort: Effort) -> None:
        self.problem = problem
        self.builder = Builder(problem, effort)
        self.bound = problem.bound
        self._searched, self._turn = 0, 500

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
        """Search from below, and pause every so often to improve the graph from above."""
        effort = Effort(deadline, on_spend=lambda steps: self._count(steps, effort))
        self.raise_bound(effort)
        # A search that gives up leaves the rest of the time to the builder.
        while not self.closed and deadline.remaining and self._turn < ENDLESS:
            self._improve(deadline)

    def _count(self, steps: int, effort: Effort) -> None:
        self._searched += steps
        if self._searched > self._turn:
            self._improve(effort.deadline)
            if self.closed:
                # The search has nothing left to find, so its next step ends it.
                effort.steps = -1

    def _improve(self, deadline: Deadline) -> None:
        anchors = len(self.problem.anchors)
        report(
            f"searching for a minimal graph: between {anchors + self.bound} "
            f"and {anchors + len(self.builder.best)} vertices"
        )
        with suppress(OutOfTime):
            self.builder.improve(Effort(deadline, BUILDER_SHARE * self._turn), self.bound)
        self._searched, self._turn = 0, 2 * self._turn
