"""One small graph for all inner terms, with all outer terms as its anchors, and its squares.

On a fixed graph, Theorem 3 needs no solver. Give each anchor α a value y_α, with Σ c_α y_α = 1,
and each other vertex the geometric mean of its children's values. Send |c_β| y_β from each inner
term on a random walk. The anchors can pay for that if what reaches each is at most its c_α y_α.
"""

import heapq
import math

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Polynomial
from sonccert.solvers.arrays import Floats, Indices
from sonccert.sos.mediated.flows import LEAST_ROOM, MAX_SWEEPS, Plan, flow_squares, settled
from sonccert.sos.mediated.rows import Rows

# The graph is grown so many times, each with what the last has shown to be useful.
_PASSES = 3
_ROUNDS = 30


def small_graph_squares(h: Polynomial, every: Rows, deadline: Deadline) -> list[Square] | None:
    """None if the graph leaves h too little room."""
    report("choosing a small mediated graph")
    graphs = [_grown(every, 1 + 3 / np.sqrt(np.maximum(np.diff(every.starts), 1)), deadline)]
    for _ in range(_PASSES - 1):
        graphs.append(_grown(every, _costs(every, graphs[-1]), deadline))
    room, plan = _plan(every, min(graphs, key=len), deadline)
    return flow_squares(h.terms, plan, room, deadline) if room > LEAST_ROOM else None


def _grown(every: Rows, costs: Floats, deadline: Deadline) -> Indices:
    """From the targets on, each vertex takes its cheapest row. Children in the graph are free.

    Vertices with few rows choose first, since the others can more often use what those brought.
    """
    costs[every.anchors] = costs[every.targets] = 0
    starts, counts = every.starts.tolist(), np.diff(every.starts).tolist()
    waiting = sorted((counts[target], target) for target in every.targets.tolist())
    chosen = []
    while waiting:
        deadline.check()
        _, vertex = heapq.heappop(waiting)
        rows = every.rows[starts[vertex] : starts[vertex + 1]]
        chosen.append(row := rows[(costs[rows[:, 1]] + costs[rows[:, 2]]).argmin()])
        for child in row[1:].tolist():
            if costs[child]:
                costs[child] = 0
                heapq.heappush(waiting, (counts[child], child))
    return np.array(chosen)


def _costs(every: Rows, graph: Indices) -> Floats:
    """A point is cheap if it has a row within the graph, and gives one to vertices with few."""
    count = len(every.points)
    is_held = np.zeros(count, bool)
    is_held[graph] = True
    vertex, left, right = every.rows.T
    within = np.bincount(vertex[is_held[left] & is_held[right]], minlength=count)
    vertex, left, right = every.rows[is_held[vertex]].T
    need = 1 / np.maximum(within[vertex], 0.5) ** 2
    use = np.bincount(left, need * is_held[right], count)
    use += np.bincount(right, need * is_held[left], count)
    return np.asarray(np.where(within, 1, 3) / (0.3 + use))


def _plan(every: Rows, graph: Indices, deadline: Deadline) -> tuple[float, Plan]:
    """The room and the flows, as the anchors' values are made proportional to what reaches them."""
    used, rows = np.unique(graph, return_inverse=True)
    rows, sizes = rows.reshape(-1, 3), every.sizes[used]
    is_anchor = np.isin(used, every.anchors)
    vertex, left, right = rows.T
    halves, logs = np.full(len(rows), 0.5), np.zeros(len(used))
    shares = np.full(is_anchor.sum(), 1 / is_anchor.sum())
    for _ in range(_ROUNDS):
        logs[is_anchor] = np.log(shares / sizes[is_anchor])
        _spread(logs, rows, deadline)
        sent = np.where(is_anchor, 0, sizes * np.exp(logs))
        visits = settled(sent / sent.sum(), rows, halves, halves, deadline)
        best = -math.log(sent.sum())
        room = best - math.log((visits[is_anchor] / shares).max())
        if room > 0.7 * best or best < LEAST_ROOM:
            break
        shares = visits[is_anchor]
    flows = visits[vertex] * sent.sum() / np.exp(logs[vertex])
    strain = visits[vertex] / min(max(room, LEAST_ROOM), 1)
    log_ratios = (logs[left] - logs[right]) / 2
    walk = float(visits[vertex].sum())
    return room, Plan(every.exponents(used), rows, flows, log_ratios, strain, walk)


def _spread(logs: Floats, rows: Indices, deadline: Deadline) -> None:
    """Make each vertex's entry the mean of its children's."""
    vertex, left, right = np.ascontiguousarray(rows.T)
    for _ in range(MAX_SWEEPS):
        deadline.check()
        last, logs[vertex] = logs[vertex], (logs[left] + logs[right]) / 2
        if abs(logs[vertex] - last).max() < 1e-9:
            return
