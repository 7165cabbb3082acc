"""Ways to a first graph, and from there to smaller ones. They prove nothing about optimality."""

import random
from contextlib import suppress

from sonccert.algebra.rounding import primitive
from sonccert.deadline import OutOfTime
from sonccert.graphs.constructions.binary import binary_graph
from sonccert.graphs.constructions.chains import Arcs
from sonccert.graphs.constructions.outward import Grower, reached
from sonccert.graphs.graph import Children, reachable
from sonccert.graphs.problem import GraphProblem, Grid, refusal
from sonccert.graphs.search.depth_first import SetSearch
from sonccert.graphs.search.effort import Effort

SIGHT = 200


def binary_graphs(problem: GraphProblem, breadth: int, effort: Effort) -> Children:
    """The union of a binary construction for each target."""
    children: Children = {}
    for number, target in enumerate(problem.wanted):
        if target not in children:
            weights = problem.simplex_around(number)
            whole = primitive(weights.values())
            children = binary_graph(list(weights), whole, target, breadth, effort) | children
    return reachable(children, problem.anchors, problem.wanted)


class Improver:
    """A seeded walk among the graphs on one lattice: cut a part out, and mend the hole."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.chance = random.Random(0)
        self.arcs: Arcs = {}

    def start(self, effort: Effort) -> Arcs:
        self.arcs = Grower(self.grid.region, effort, SIGHT).grow(self.grid.targets)
        return self.arcs

    def walk(self, effort: Effort, goal: int) -> None:
        """Go on until the graph has `goal` vertices besides the anchors, or the effort is spent."""
        with suppress(OutOfTime):
            if not self.arcs:
                self.start(effort)
            while len(self.arcs) > goal and all(t in self.arcs for t in self.grid.targets):
                effort.spend(len(self.arcs))
                mend = self._regrown if self.chance.random() < 0.5 else self._searched
                if (arcs := mend(effort)) and len(arcs) <= len(self.arcs):
                    self.arcs = arcs

    def _hole(self, size: int) -> set[int]:
        """Vertices that hang together."""
        hole = [self.chance.choice(list(self.arcs))]
        for _ in range(3 * size):
            vertex = self.chance.choice(hole)
            child = self.chance.choice([self.arcs[vertex], 2 * vertex - self.arcs[vertex]])
            if len(hole) < size and child in self.arcs and child not in hole:
                hole.append(child)
        return set(hole)

    def _regrown(self, effort: Effort) -> Arcs:
        hole = self._hole(self.chance.randint(1, len(self.arcs)))
        kept = reached({v: u for v, u in self.arcs.items() if v not in hole}, self.grid.targets)
        sight = self.chance.choice([SIGHT // 4, SIGHT, 5 * SIGHT])
        return Grower(self.grid.region, effort, sight, self.chance).grow(self.grid.targets, kept)

    def _searched(self, effort: Effort) -> Arcs | None:
        targets = self.grid.targets
        hole = self._hole(self.chance.randint(1, 6)) | self._hole(self.chance.randint(1, 3))
        given = [v for v in self.arcs if v not in hole and v not in targets]
        effort.spend(300)
        search = SetSearch(self.grid.region, targets, Effort(effort.deadline, 300))
        with suppress(OutOfTime):
            for members in search.sets(len(hole.difference(targets)) - 1, given):
                pairs = self.grid.pairs_within(members)
                return reached({v: self.chance.choice(us) for v, us in pairs.items()}, targets)
        return None


class Builder:
    """Holds the `best` graph so far. NoGraphError if there is none."""

    def __init__(self, problem: GraphProblem, effort: Effort) -> None:
        self.problem = problem
        self.best: Children = {}
        self._improvers: list[Improver] = []
        self._breadth = 1
        lost = []
        if problem.domain == "real":
            self.best = binary_graphs(problem, 1, effort)
        else:
            self._improvers = [Improver(problem.given)]
            arcs = self._improvers[0].start(effort)
            goals = zip(problem.wanted, problem.given.targets, strict=True)
            lost = [target for target, packed in goals if packed not in arcs]
            self.best = problem.given.children(arcs)
        if lost or problem.outside:
            raise refusal(
                {
                    "outside the anchors' convex hull": problem.outside,
                    f"outside the maximal mediated set in the domain {problem.domain}": lost,
                }
            )

    def offer(self, children: Children) -> None:
        if len(children) < len(self.best):
            self.best = children

    def improve(self, effort: Effort, goal: int) -> None:
        """Spend the effort on a smaller graph, stopping at `goal`."""
        problem = self.problem
        if problem.domain == "real":
            if not self._improvers:
                self._improvers = [Improver(problem.refined(r)) for r in (1, 2, 3)]
                # On a lattice the targets share vertices, as their binary graphs do not.
                with suppress(OutOfTime):
                    self._improvers[0].start(Effort(effort.deadline, 1_000 * len(problem.wanted)))
            with suppress(OutOfTime):
                widening = Effort(effort.deadline, effort.steps)
                while len(self.best) > goal and self._breadth < 4_000:
                    self.offer(binary_graphs(problem, 4 * self._breadth, widening))
                    self._breadth *= 4
        for improver in self._improvers:
            if len(self.best) > goal:
                improver.walk(Effort(effort.deadline, effort.steps / len(self._improvers)), goal)
                if all(target in improver.arcs for target in improver.grid.targets):
                    self.offer(improver.grid.children(improver.arcs))
