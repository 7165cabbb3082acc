"""Maximal mediated graphs: every lattice point that lies in some graph."""

from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline, report
from sonccert.graphs.geometry.lattice import numbered_points
from sonccert.graphs.geometry.points import scaled
from sonccert.graphs.graph import MediatedGraph, seconds_to_finish
from sonccert.graphs.programs.discrete import maximise
from sonccert.graphs.request import check_options, read_anchors
from sonccert.graphs.search.fixed_point import mediate
from sonccert.solvers.memory import limited_to


def maximal_graph(
    anchors: object,
    *,
    domain: str = "even",
    method: str = "auto",
    solver: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: str | float | None = None,
) -> MediatedGraph:
    """A graph whose vertices are Reznick's maximal mediated set, with its `h_ratio` and `kind`.

    It is the fixed point, which is exact. `method` "mip" takes the graph from Blanco and
    Martínez-Antón's model, and holds its size against that. OutOfTime is raised at the time limit.

    >>> motzkin = maximal_graph("0,0 4,2 2,4")
    >>> len(motzkin.vertices), motzkin.lattice_size, motzkin.kind
    (6, 10, 'M')
    """
    deadline = Deadline.after(time_limit)
    check_options(domain, ("even", "integer"), method, solver)
    corners = scaled(read_anchors(anchors, domain))
    report("listing lattice points")
    lattice = numbered_points(corners, 2 if domain == "even" else 1, deadline)
    points = lattice.points
    report(f"mediating {len(points):,} lattice points")
    # The h-ratio looks at each pair of anchors.
    deadline = deadline.leaving(seconds_to_finish(corners, len(points) + len(corners) ** 2 // 60))
    others = [p for p in points if p & lattice.odd]
    steps = mediate(lattice.usable, others, lattice.anchors, lattice.parity, deadline)
    deadline.check()
    most = len(steps)
    with limited_to(memory_limit):
        steps = maximise(lattice, solver, deadline) if method == "mip" else steps
    rows = [(points[v], points[v - steps[v]], points[v + steps[v]]) for v in sorted(steps)]
    vertices = (*corners, *[row[0] for row in rows])
    return MediatedGraph(
        tuple(corners), (), vertices, tuple(rows), domain, len(steps) == most, None, len(points)
    )
