"""What floating point makes of a problem: room to spare, tight circuits, or points to suspect."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.circuits import Circuit
from sonccert.solvers.arrays import Floats, fit_slope
from sonccert.sonc.exact.one_inner_term import amgm_solution
from sonccert.sonc.exact.rounding import round_circuits
from sonccert.sonc.exact.tight import exact_circuits
from sonccert.sonc.exact.tight_terms import Part, tight_parts
from sonccert.sonc.numerical.primal_dual import Iterate
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.problem import SplitProblem

# A log margin within this of 0 cannot be told from none.
TIGHT = 1e-7
_MANY_OUTER = 20


@dataclass(frozen=True)
class Estimate:
    """`solution` is None if an inner term is uncovered."""

    program: SplitProgram
    solution: Iterate | None
    circuits: list[Circuit] | None = None

    @property
    def is_short(self) -> bool:
        """Whether the outer terms clearly cannot pay for the inner ones."""
        return self.solution is None or self.solution.ceiling < -TIGHT

    @property
    def is_tight(self) -> bool:
        """Whether they clearly have nothing to spare."""
        return self.solution is not None and self.solution.ceiling < TIGHT


def estimate(problem: SplitProblem, deadline: Deadline) -> Estimate:
    """Optimise the margin until it is clearly positive, and rounds; clearly negative; or stalls."""
    program = SplitProgram(problem, deadline)
    if not program.covers.covered.all():
        return Estimate(program, None)
    solutions = program.solutions()
    if len(problem.inner) == 1 and len(problem.outer) > _MANY_OUTER:
        solutions = chain([amgm_solution(program)], solutions)
    best, try_below = None, 1.0
    for solution in solutions:
        # The first guess has one circuit for each inner term, which is the fewest possible.
        if best is None or (solution.margin > TIGHT and solution.gap < try_below * solution.margin):
            if (circuits := round_circuits(program, solution)) is not None:
                return Estimate(program, solution, circuits)
            try_below /= 4
        if solution.ceiling < -TIGHT and solution.gap < -solution.ceiling / 10:
            return Estimate(program, solution)
        if best is None or solution.gap < best.gap or solution.ceiling < min(best.ceiling, -TIGHT):
            best = solution
        if best.gap < 1e-12:
            break
    return Estimate(program, best)


def peels(found: Estimate) -> Iterator[list[Circuit]]:
    """Ways to take tight circuits out of a problem. The first takes all that can be taken."""
    program, solution = found.program, found.solution
    if solution is None or found.is_short:
        return
    solve = cache(partial(exact_circuits, program, solution))
    tried = set()
    for parts in tight_parts(program, solution):
        for first in range(len(parts)):
            taken: list[Part] = []
            outer: set[int] = set()
            inner: set[int] = set()
            for part in parts[first:] if solve(parts[first]) else ():
                if outer.isdisjoint(part.outer) and inner.isdisjoint(part.inner) and solve(part):
                    taken.append(part)
                    outer.update(part.outer)
                    inner.update(part.inner)
            if taken and tuple(taken) not in tried:
                tried.add(tuple(taken))
                yield [circuit for part in taken for circuit in solve(part) or ()]
    if solution.margin > 0 and (circuits := round_circuits(program, solution)):
        yield circuits


def dual_points(program: SplitProgram, solution: Iterate, most: int) -> list[Floats]:
    """The logarithms of the points at which the most valuable circuits vanish."""
    slopes = program.covers.slopes(solution.duals)[np.argsort(-solution.inner_values)[: 10 * most]]
    distinct = {tuple(key): i for i, key in reversed([*enumerate(slopes.round(2).tolist())])}
    points = list(slopes[sorted(distinct.values())[:most]])
    # If they all vanish at one point, each alone may not tell all of its coordinates.
    values = program.logs.outer + solution.duals
    common = fit_slope(program.covers.outer, solution.duals, np.exp((values - values.max()) / 2))
    return [points[0], common, *points[1:]]


def suspects(found: Estimate | None) -> list[Floats]:
    """Where an estimate suggests that the polynomial may be negative."""
    if found is None:
        return []
    if found.solution is not None:
        return dual_points(found.program, found.solution, 8)
    covers = found.program.covers
    slopes = covers.slopes(np.zeros(len(covers.outer)))[~covers.covered]
    return [slope * size for slope in slopes[:3] for size in (1, 30, 3000)]
