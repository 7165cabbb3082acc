"""One inner term against many outer ones: plain AM-GM, as in (a + b + c)^12 >= 3^12 (abc)^4.

Every outer term is then needed, which is slow work for a method that adds circuits one by one. But
the best duals are the terms' values at the point where the inner term is largest beside the outer
ones, and from those the circuits can be taken greedily.
"""

from dataclasses import replace

import numpy as np

from sonccert.kernel.polynomial import Polynomial
from sonccert.points.logarithmic import Landscape
from sonccert.solvers.arrays import Floats, log_sum
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Iterate, measure
from sonccert.sonc.numerical.program import SplitProgram

# The logarithm of the least value, beside the whole, at which a term is not taken to be absent.
LEAST_VALUE = -30.0


def amgm_solution(program: SplitProgram) -> Iterate:
    """The best duals and margin and, if there is room, circuits enough to pay for the term."""
    logs, covers, problem = program.logs, program.covers, program.problem
    usable = covers.outer @ (covers.inner[0] == 0) == 0
    terms = {e: c for (e, c), used in zip(problem.outer.items(), usable, strict=True) if used}
    terms |= {e: -c for e, c in problem.inner.items()}
    landscape = Landscape(
        Polynomial(("",) * covers.inner.shape[1], terms), "nonnegative", program.deadline
    )
    (point,) = landscape.descend([next(landscape.starts(1))], 80)[-1]
    duals = np.where(usable, (covers.outer - covers.inner) @ point, -np.inf)
    total = log_sum(logs.outer + duals)
    margin = total - logs.inner[0]
    duals = np.maximum(duals - total, 2 * LEAST_VALUE - logs.outer)
    simplices, amounts = _greedy(
        program, np.exp(logs.outer + duals), np.exp(-margin / 2) if margin > 1e-4 else 0
    )
    solution = measure(logs, simplices, amounts / amounts.sum(), duals, margin, LEAST_VALUE)
    return replace(solution, gap=0, ceiling=margin)


def _greedy(program: SplitProgram, values: Floats, enough: float) -> tuple[Simplices, Floats]:
    """Take the circuit whose terms are richest, for as much as they allow, until it is enough."""
    taken, amounts = [], [0.0]
    for _ in values:
        taken.append(simplex := program.covers.cheapest(-np.log(values + 1e-300)))
        _, columns, weights = simplex.entries
        room = values[columns] / weights
        amounts.append(max(room.min(), 1e-300))
        values[columns] = weights * (room - room.min())
        if sum(amounts) >= enough or room.min() <= 0:
            break
    return sum(taken[1:], taken[0]), np.array(amounts[1:])
