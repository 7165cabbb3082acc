"""The relative-entropy program on a given set of circuits, in Clarabel's exponential cones.

Minimise Σ c_α v_α - Σ |c_β| u_β with the free term's dual 1, or Σ c_α v_α with Σ |c_β| u_β = 1,
where u_β <= Π v_α^λ_α for each circuit. The unknowns are the factors by which v and u differ from
a guess, which is how the program is rescaled.
"""

import math

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats, log_sum
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Iterate, Logs, group_min, measure

# No dual grows by more than this in one round, which keeps a poor guess from looking unbounded.
_REACH = 1e3


def solve_entropy(
    logs: Logs, simplices: Simplices, duals: Floats, deadline: Deadline
) -> Iterate | None:
    """The best split near the guessed log duals; None if the solver finds none."""
    inner, (rows, columns, weights) = simplices.inner, simplices.entries
    size, count, free = len(duals), len(logs.inner), logs.free
    costs = simplices.costs(duals)
    least = group_min(costs, inner, count)
    values, inner_values = logs.outer + duals, logs.inner + least
    top = max(values.max(), inner_values.max())
    spend, earn = np.exp(values - top) + 1e-13, np.exp(inner_values - top) + 1e-300
    if free is None:
        cost = np.concatenate([spend / spend.sum(), np.zeros(count + len(rows))])
        normal = (size + np.arange(count), earn / earn.sum())
    else:
        cost = np.concatenate([spend, -earn, np.zeros(len(rows))])
        normal = (np.array([free]), np.ones(1))

    # Each outer term of a circuit has a ξ <= u log(v / u), and Σ λ ξ + u log(g / least g) >= 0.
    slacks, ones = size + count + np.arange(len(rows)), np.ones(len(rows))
    caps = 1 + len(inner) + np.arange(size)
    cone = 1 + len(inner) + 2 * size + 3 * np.arange(len(rows))
    blocks = [
        (0 * normal[0], *normal),
        (1 + rows, slacks, weights),
        (1 + np.arange(len(inner)), size + inner, costs - least[inner]),
        (caps, np.arange(size), np.full(size, -1 / _REACH)),
        (caps + size, np.arange(size), np.ones(size)),
        (cone, slacks, ones),
        (cone + 1, size + inner[rows], ones),
        (cone + 2, columns, ones),
    ]
    places, unknowns, entries = (np.concatenate(part) for part in zip(*blocks, strict=True))
    cones: list[Cone] = [("zero", 1), ("nonnegative", len(inner) + 2 * size)]
    cones += [("exponential", 3)] * len(rows)
    offset = np.zeros(cone[-1] + 3)
    offset[0], offset[caps] = -1, 1
    if (found := solve_conic(cost, (places, unknowns, entries), offset, cones, deadline)) is None:
        return None

    duals = duals + np.log(np.maximum(found.primal[:size], 1e-8))
    duals -= log_sum(logs.outer + duals) if free is None else duals[free]
    split = np.maximum(found.dual[1 : 1 + len(inner)], 1e-300)
    split /= np.bincount(inner, split)[inner]
    scale = measure(logs, simplices, split, duals, 0, -math.inf).scale
    margin = -scale if free is None else 0
    barrier = scale + margin - 27
    # Duals too small for the solver to see are noise: raise them until they meet the demand.
    unseen = (logs.outer + duals < barrier + 12) & (np.arange(size) != free)
    for _ in range(30):
        at = measure(logs, simplices, split, duals, margin, barrier)
        enough = np.logaddexp(at.demand + 0.1, barrier) - logs.outer
        duals = np.where(unseen, np.maximum(duals, enough), duals)
    return at
