"""What a saved graph claims beyond being a graph, decided again in exact arithmetic.

A claim that is found false raises InputError. To be minimal, or to be all there are, has no short
proof, so it is searched again for a fixed number of steps, and may stay unchecked.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import InputError
from sonccert.graphs.constructions.improve import Builder
from sonccert.graphs.geometry.points import Point, point_text
from sonccert.graphs.graph import Children, MediatedGraph, NoGraphError, reachable
from sonccert.graphs.maximal import maximal_graph
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.search.effort import Effort
from sonccert.graphs.search.enumeration import graphs_of_size
from sonccert.graphs.search.gap import Gap

# For each kind of search, in all of a file's graphs together: about a second.
STEPS = 200_000
# Setting up a search is cubic in the number of anchors.
MAX_SEARCHED_ANCHORS = 60


@dataclass
class Findings:
    """The claims that were confirmed, and those that were neither confirmed nor refuted."""

    confirmed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    def note(self, claim: str, confirmed: bool = True) -> None:
        if claim not in (claims := self.confirmed if confirmed else self.unchecked):
            claims.append(claim)


def _children(graph: MediatedGraph) -> Children:
    return {vertex: (a, b) for vertex, a, b in graph.children}


def _arcs(children: Children) -> frozenset[tuple[Point, Point]]:
    return frozenset((vertex, min(pair)) for vertex, pair in children.items())


class Judge:
    """Decides the claims of one file."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline, self.findings = deadline, Findings()
        self._building, self._raising, self._listing = (Effort(deadline, STEPS) for _ in range(3))
        self._greatest: dict[object, MediatedGraph] = {}
        self._gaps: dict[object, Gap | None] = {}

    def greatest(self, graph: MediatedGraph) -> MediatedGraph:
        """The maximal graph on the same anchors. OutOfTime if it is too large to compute."""
        if graph.domain == "real":
            raise InputError("the real domain has no maximal graph")
        if (question := (graph.anchors, graph.domain)) not in self._greatest:
            self.deadline.check()
            self._greatest[question] = maximal_graph(
                graph.anchors, domain=graph.domain, time_limit=self.deadline.remaining
            )
        return self._greatest[question]

    def maximal(self, graph: MediatedGraph) -> None:
        if len(graph.vertices) < (size := len(self.greatest(graph).vertices)):
            raise InputError(f"the graph is called maximal, but there is one of {size} vertices")
        self.findings.note(f"no graph on the anchors has more than {size:,} vertices")

    def fewest(self, graph: MediatedGraph, claimed: int, proved: int = 0) -> None:
        """That the targets need so many vertices. `proved` is a known bound, anchors aside."""
        anchors = len(graph.anchors)
        proved = max(proved, len(set(graph.targets).difference(graph.anchors)))
        enough = len(reachable(_children(graph), graph.anchors, graph.targets))
        if proved < claimed - anchors <= enough and (gap := self._gap(graph)):
            gap.raise_bound(self._raising, claimed - anchors)
            if gap.bound < claimed - anchors <= len(gap.builder.best):
                with suppress(OutOfTime):
                    steps, self._building.steps = self._building.steps, self._building.steps / 2
                    gap.builder.improve(Effort(self.deadline, steps / 2), claimed - anchors - 1)
            proved, enough = gap.bound, len(gap.builder.best)
        if anchors + enough < claimed:
            cause = f"at least {claimed} vertices are said to be needed"
            raise InputError(f"{cause}, but {anchors + enough} are enough")
        claim = f"no graph for the targets has fewer than {claimed:,} vertices"
        self.findings.note(claim, anchors + proved >= claimed)

    def _gap(self, graph: MediatedGraph) -> Gap | None:
        question = graph.anchors, tuple(dict.fromkeys(graph.targets)), graph.domain
        if question not in self._gaps:
            self._gaps[question] = None
            with suppress(OutOfTime):
                if len(graph.anchors) <= MAX_SEARCHED_ANCHORS:
                    self._building.spend(len(graph.anchors) ** 2)
                    self._gaps[question] = Gap(
                        GraphProblem(*question, self.deadline), self._building
                    )
        return self._gaps[question]

    def complete(self, graphs: Sequence[MediatedGraph]) -> None:
        """That these are all the minimal graphs for one question, each of them once."""
        first, size = graphs[0], len(graphs[0].children)
        questions = {(frozenset(g.anchors), frozenset(g.targets), g.domain) for g in graphs}
        if len(questions) > 1 or any(len(graph.children) != size for graph in graphs):
            raise InputError("the list is called complete, but its graphs differ in size or task")
        if len(listed := {_arcs(_children(graph)) for graph in graphs}) < len(graphs):
            raise InputError("the list is called complete, but holds a graph twice")
        for graph in graphs:
            self.fewest(graph, len(graph.vertices))
        finished = not size
        with suppress(OutOfTime):
            if size and (gap := self._gap(first)):
                for children in graphs_of_size(gap.problem, size, self._listing):
                    if _arcs(children) not in listed:
                        raise InputError("the list is called complete, but a graph is missing")
                finished = True
        self.findings.note("there is no other minimal graph", finished)

    def no_graph(self, anchors: tuple[Point, ...], targets: tuple[Point, ...], domain: str) -> None:
        """That no graph holds any of the targets. OutOfTime if that is too hard to decide."""
        try:
            Builder(GraphProblem(anchors, targets, domain, self.deadline), Effort(self.deadline))
            barred: tuple[Point, ...] = ()
        except NoGraphError as error:
            barred = error.targets
        for target in targets:
            if target not in barred:
                raise InputError(f"there is a mediated graph that contains {point_text(target)}")
        places = " or ".join(map(point_text, targets))
        self.findings.note(f"no mediated graph in the domain {domain} contains {places}")
