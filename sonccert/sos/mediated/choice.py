"""One mediated graph on all the outer terms, chosen so that they can pay for the inner ones.

Circuits that are best for SONC may have no graphs, and all pairs of a large mediated set are too
many for one cone program. So rows are generated on demand. The program on the rows so far gives
each outer term a dual value y. Each other point takes the children with the least y_γ' y_γ'', by
value iteration, and the rows that the inner terms then reach are added. When none is new, the
program is as good as the one on all pairs.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sonccert.algebra.rounding import log
from sonccert.deadline import Deadline, report
from sonccert.kernel.circuits import Square, is_outer
from sonccert.kernel.polynomial import Exponent, Polynomial, times
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.sos.mediated.flows import LEAST_ROOM, Floats, Numbers, Plan, flow_squares

MAX_ROWS = 4_000_000
_MAX_CONES = 20_000
_ROUNDS = 40
_SWEEPS = 60
# No outer term is valued at less than this part of them all, so that logarithms stay in range.
_CHEAPEST = 1e-5
# A row that pays less than this part of its vertex's need is dropped.
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class _Choices:
    """Every row of the mediated set, sorted by vertex; the rows of point i begin at starts[i]."""

    points: list[Exponent]
    rows: Numbers
    starts: Numbers
    anchors: Numbers
    targets: Numbers


def chosen_squares(
    h: Polynomial, basis: Sequence[Exponent], deadline: Deadline
) -> list[Square] | None:
    """Binomial squares for h, if it has room to spare. `basis` must give all of its terms."""
    report("choosing a mediated graph on all outer terms")
    if max(abs(log(c)) for c in h.terms.values()) > 300:
        return None
    if (choices := _choices(h, basis, deadline)) is None:
        return None
    sizes = np.array([abs(float(h.terms.get(point, 0))) for point in choices.points])
    duals, chosen = 1 / sizes[choices.anchors] / len(choices.anchors), set[int]()
    for _ in range(_ROUNDS):
        logs, reached = _cheapest(choices, np.log(duals), deadline)
        if reached <= chosen or len(chosen := chosen | reached) > _MAX_CONES:
            break
        solved = _solve(choices, choices.rows[sorted(chosen)], sizes, logs, deadline)
        if solved is None:
            break
        room, duals, plan = solved
        if room > LEAST_ROOM and (squares := flow_squares(h.terms, plan, room, deadline)):
            return squares
        duals = np.maximum(duals, _CHEAPEST / sizes[choices.anchors])
    return None


def _choices(h: Polynomial, basis: Sequence[Exponent], deadline: Deadline) -> _Choices | None:
    """None if there are too many rows."""
    classes: dict[Exponent, list[int]] = {}
    for i, half in enumerate(basis):
        classes.setdefault(tuple(power % 2 for power in half), []).append(i)
    pairs = sum(math.comb(len(members), 2) for members in classes.values())
    if not basis or pairs + len(h.terms) * len(basis) > MAX_ROWS:
        return None
    points = list(dict.fromkeys([*(times(half, half) for half in basis), *h.terms]))
    # Linear hashes find the sums. A collision would only make squares that the checker refuses.
    units = np.random.default_rng(0).integers(2**62, size=len(h.variables))
    codes, halves = np.array(points) @ units, np.array(basis) @ units
    order, half_order = np.argsort(codes), np.argsort(halves)

    def find(wanted: Numbers, among: Numbers, order: Numbers) -> tuple[Numbers, Numbers]:
        places = order[np.searchsorted(among, wanted, sorter=order) % len(among)]
        hits = np.flatnonzero(among[places] == wanted)
        return hits, places[hits]

    parts = []
    for members in classes.values():
        deadline.check()
        left, right = np.array(members)[np.array(np.triu_indices(len(members), 1))]
        hits, vertices = find(halves[left] + halves[right], codes, order)
        parts.append(np.column_stack([vertices, left[hits], right[hits]]))
    for vertex in range(len(basis), len(points)):
        left, right = find(codes[vertex] - halves, halves, half_order)
        parts.append(np.column_stack([np.full(len(left), vertex), left, right])[left < right])
    rows = np.vstack(parts)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    terms = [(i, is_outer(p, h.terms[p], "real")) for i, p in enumerate(points) if p in h.terms]
    anchors, targets = (np.array([i for i, outer in terms if outer == side]) for side in (1, 0))
    starts = np.searchsorted(rows[:, 0], np.arange(len(points) + 1))
    return _Choices(points, rows, starts, anchors, targets) if len(targets) else None


def _cheapest(choices: _Choices, duals: Floats, deadline: Deadline) -> tuple[Floats, set[int]]:
    """The logarithm of each point's value, and the numbers of the rows that the targets reach."""
    left, right = np.ascontiguousarray(choices.rows[:, 1:].T)
    starts = choices.starts
    parents = np.flatnonzero(np.diff(starts))
    # Coming down from above favours short walks to the anchors, and so small graphs.
    logs = np.full(len(choices.points), duals.max() + 10)
    logs[choices.anchors] = duals
    own = logs.copy()
    for _ in range(_SWEEPS):
        deadline.check()
        means = (logs[left] + logs[right]) / 2
        last = logs.copy()
        logs[parents] = np.minimum(logs[parents], np.minimum.reduceat(means, starts[parents]))
        if (last - logs).max() < 1e-4:
            break
    ends = {i for i in choices.anchors.tolist() if logs[i] > own[i] - 1e-6}
    reached, pending = set(), choices.targets.tolist()
    for vertex in pending:
        if vertex not in ends:
            ends.add(vertex)
            row = int(starts[vertex] + means[starts[vertex] : starts[vertex + 1]].argmin())
            reached.add(row)
            pending += choices.rows[row, 1:].tolist()
    return logs, reached


def _solve(
    choices: _Choices, rows: Numbers, sizes: Floats, logs: Floats, deadline: Deadline
) -> tuple[float, Floats, Plan] | None:
    """The room that these rows leave, the anchors' dual values, and the rows' flows.

    The program maximises Σ |c_β| y_β with Σ c_α y_α <= 1 and y_γ² <= y_γ' y_γ''. Each y is in
    units of its last value.
    """
    used = np.union1d(rows, choices.anchors)
    local, anchors = np.searchsorted(used, rows), np.searchsorted(used, choices.anchors)
    units = np.exp(logs[used])
    worth = sizes[used] * units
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
    points = [choices.points[i] for i in used]
    plan = Plan(points, local[kept], flows[kept], (needs[1] - needs[0])[kept] / 2, strain[kept])
    return room, (found.primal * units)[anchors], plan
