"""What the two graph benchmarks share: the paper's classes of simplices, and a stopwatch."""

import argparse
import resource
import time
from itertools import pairwise

from flint import fmpz_mat

from sonccert.deadline import OutOfTime
from sonccert.graphs import NoGraphError, maximal_graph
from sonccert.solvers.integer import WORKER
from sonccert.solvers.processes import shared_workers

# Dimension and degrees, from Table 1 of Blanco and Martínez-Antón, "Optimal mediated graphs".
CLASSES = {
    2: (50, 100, 150),
    3: (10, 16),
    4: (6, 8, 10, 14, 16),
    5: (8, 16),
    6: (16, 20),
    7: (4, 16),
    8: (16,),
    9: (16,),
}


def options(description, instances, time_limit):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--instances", type=int, default=instances, help="for each class")
    parser.add_argument("--time-limit", type=float, default=time_limit)
    parser.add_argument("--solver", default=None)
    parser.add_argument("--seed", type=int, default=0)
    return parser.parse_args()


def random_simplex(chance, dimension, degree):
    """The origin and uniformly drawn even points of at most this degree."""
    while True:
        points = []
        for _ in range(dimension):
            bars = sorted(chance.sample(range(degree // 2 + dimension), dimension))
            points.append(tuple(2 * (b - a - 1) for a, b in pairwise([-1, *bars])))
        if fmpz_mat(points).det():
            return [(0,) * dimension, *points]


def timed(find, *points, method, solver, **settings):
    """Seconds, and the number of vertices: 0 if there is no graph, None if not solved."""
    if method == "mip":
        # A time-out ends the solver's process. Starting the next is not counted.
        maximal_graph("0 4", method="mip", solver=solver)
    start = time.perf_counter()
    try:
        graph = find(*points, method=method, solver=solver, **settings)
        size = len(graph.vertices) if graph.optimal else None
    except NoGraphError:
        size = 0
    except OutOfTime:
        size = None
    return time.perf_counter() - start, size


def memory_line():
    shared_workers(WORKER).end()
    own, solver = (
        resource.getrusage(who).ru_maxrss / 1024
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return f"Peak memory: {own:.0f} MB in this process, {solver:.0f} MB in the solver's."
