"""One mediated graph on all the outer terms, chosen so that they can pay for the inner ones.

Circuits that are best for SONC may have no graphs, and all pairs of a large mediated set are too
many for one cone program. So rows are generated on demand. The program on the rows so far gives
each outer term a dual value y. Each other point takes the children with the least y_γ' y_γ'', by
value iteration, and the rows that the inner terms then reach are added. When none is new, the
program is as good as the one on all pairs.
"""

import itertools
import math

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.erosion import Integers
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Polynomial
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.sos.mediated.flows import LEAST_ROOM, Plan, flow_squares
from sonccert.sos.mediated.rows import Rows, all_rows
from sonccert.sos.mediated.small_graph import small_graph_squares

_MAX_ROWS = 4_000_000
_MAX_CONES = 20_000
_ROUNDS = 40
_SWEEPS = 60
# No outer term is valued at less than this part of them all, so that logarithms stay in range.
_CHEAPEST = 1e-5
# A row that pays less than this part of its vertex's need is dropped.
_NEGLIGIBLE = 1e-4


def chosen_squares(h: Polynomial, halves: Integers, deadline: Deadline) -> list[Square] | None:
    """Binomial squares of these monomials for h, if it has room to spare.

    A graph that is chosen for its size alone is tried first.
    """
    if (every := all_rows(h, halves, deadline)) is None:
        return None
    return small_graph_squares(h, every, deadline) or _generated_squares(h, every, deadline)


def _generated_squares(h: Polynomial, every: Rows, deadline: Deadline) -> list[Square] | None:
    report("choosing a mediated graph on all outer terms")
    if len(every.rows) > _MAX_ROWS:
        return None
    sizes = every.sizes
    duals, chosen = 1 / sizes[every.anchors] / len(every.anchors), set[int]()
    for _ in range(_ROUNDS):
        logs, reached = _cheapest(every, np.log(duals), deadline)
        if reached <= chosen or len(chosen := chosen | reached) > _MAX_CONES:
            break
        solved = _solve(every, every.rows[sorted(chosen)], logs, deadline)
        if solved is None:
            break
        room, duals, plan = solved
        if room > LEAST_ROOM and (squares := flow_squares(h.terms, plan, room, deadline)):
            return squares
        duals = np.maximum(duals, _CHEAPEST / sizes[every.anchors])
    return None


def _cheapest(every: Rows, duals: Floats, deadline: Deadline) -> tuple[Floats, set[int]]:
    """The logarithm of each point's value, and the numbers of the rows that the targets reach."""
    left, right = np.ascontiguousarray(every.rows[:, 1:].T)
    starts = every.starts
    parents = np.flatnonzero(np.diff(starts))
    # Coming down from above favours short walks to the anchors, and so small graphs.
    logs = np.full(len(every.points), duals.max() + 10)
    logs[every.anchors] = duals
    own = logs.copy()
    for _ in range(_SWEEPS):
        deadline.check()
        means = (logs[left] + logs[right]) / 2
        last = logs.copy()
        logs[parents] = np.minimum(logs[parents], np.minimum.reduceat(means, starts[parents]))
        if (last - logs).max() < 1e-4:
            break
    ends = {i for i in every.anchors.tolist() if logs[i] > own[i] - 1e-6}
    reached, pending = set(), every.targets.tolist()
    for vertex in pending:
        if vertex not in ends:
            ends.add(vertex)
            row = int(starts[vertex] + means[starts[vertex] : starts[vertex + 1]].argmin())
            reached.add(row)
            pending += every.rows[row, 1:].tolist()
    return logs, reached


def _solve(
    every: Rows, rows: Indices, logs: Floats, deadline: Deadline
) -> tuple[float, Floats, Plan] | None:
    """The room that these rows leave, the anchors' dual values, and the rows' flows.

    The program maximises Σ |c_β| y_β with Σ c_α y_α <= 1 and y_γ² <= y_γ' y_γ''. Each y is in
    units of its last value.
    """
    used = np.union1d(rows, every.anchors)
    local, anchors = np.searchsorted(used, rows), np.searchsorted(used, every.anchors)
    units = np.exp(logs[used])
    worth = every.sizes[used] * units
    cost = -worth
    cost[anchors] = 0
    vertex, left, right = local.T
    slack = units[vertex] / np.sqrt(units[left]) / np.sqrt(units[right])
    top, ones = 1 + len(anchors) + 3 * np.arange(len(rows)), np.ones(len(rows))
    entries = (
        np.r_[0 * anchors, 1 + np.arange(len(anchors)), top, top, top + 1, top + 1, top + 2],
        np.r_[anchors, anchors, left, right, left, right, vertex],
        np.r_[-worth[anchors], np.ones(len(anchors)), ones, ones, ones, -ones, 2 * slack],
    )
    cones: list[Cone] = [("nonnegative", 1 + len(anchors))]
    cones += itertools.repeat(("second-order", 3), len(rows))
    found = solve_conic(cost, entries, np.eye(1, top[-1] + 3)[0], cones, deadline, 1e-8)
    if found is None or not (total := -cost @ found.primal) > 0:
        return None
    size, lean, mixed = found.dual[top[0] :].reshape(-1, 3).T
    flows = np.maximum(-2 * mixed * slack, 1e-30) / units[vertex]
    needs = np.log(np.maximum([size + lean, size - lean], 1e-30) / units[[left, right]])
    kept = flows >= _NEGLIGIBLE * np.bincount(vertex, flows)[vertex]
    room = -math.log(total)
    strain = flows * units[vertex] * abs(found.primal[vertex]) / max(room, LEAST_ROOM)
    points = every.exponents(used)
    plan = Plan(points, local[kept], flows[kept], (needs[1] - needs[0])[kept] / 2, strain[kept])
    return room, (found.primal * units)[anchors], plan
