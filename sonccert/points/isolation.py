"""From a point in floating point to one that no radical spells, but that is shown to exist.

Most coordinates are fixed at simple values. One unknown is left for each equation, Newton's method
solves for those, and the kernel's interval test confirms the zero.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.isolation import IntervalEvaluator, IsolatedPoint
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import sizes
from sonccert.points.rounding import moved_inside, round_point
from sonccert.points.tape import Tape, to_float
from sonccert.solvers.arrays import Floats

_TOLERANCES = (0.1, 1e-2, 1e-4, 1e-7, 1e-10, 1e-13)
# The radius is this many digits below the smallest unknown.
_DIGITS = 20
# The interval test takes the cube of the number of equations.
_MAX_EQUATIONS = 250


def isolated_points(
    problem: LocalProblem, x: Floats, deadline: Deadline, ceiling: float = math.inf
) -> Iterator[IsolatedPoint]:
    """Feasible points ever closer to x, with the objective at most `ceiling` up to rounding.

    An inequality that holds with equality at x is first taken as an equation, and then given room.
    """
    equations = [r.difference for r in problem.equations]
    active = equations + _active_inequalities(problem, x)
    if not 0 < len(active) <= _MAX_EQUATIONS:
        return
    on_boundary, in_interior = (_System(problem, some, deadline) for some in (active, equations))
    for tolerance in _TOLERANCES:
        trials = [(on_boundary, round_point(problem, x, tolerance, least)) for least in (1, 0)]
        if equations:
            inner = moved_inside(problem, x, tolerance, deadline)
            trials += ((in_interior, round_point(problem, y, tolerance / 4, 0)) for y in inner)
        for system, start in dict.fromkeys(trials):
            with suppress(Fault, TooLarge, ArithmeticError, np.linalg.LinAlgError):
                with np.errstate(all="ignore"):
                    point = system.zero_near(start, ceiling)
                if point is not None:
                    at = IntervalEvaluator(point)
                    if all(at.sign(r.difference) in r.signs for r in problem.facts):
                        yield point


def _active_inequalities(problem: LocalProblem, x: Floats) -> list[Expression]:
    with np.errstate(all="ignore"):
        state = problem.constraints.run(x[None])
        errors = problem.constraints.errors(state, problem.least)
    is_zero = (problem.constraints.values(state) <= 1e7 * errors)[0, len(problem.equations) :]
    pairs = zip(problem.inequalities, is_zero, strict=True)
    return [r.difference for r, active in pairs if active and 0 in r.signs]


class _System:
    """Expressions that are to be 0."""

    def __init__(
        self, problem: LocalProblem, equations: Sequence[Expression], deadline: Deadline
    ) -> None:
        self.problem, self.equations, self.deadline = problem, equations, deadline
        self.tape = Tape(problem.variables, equations)

    def zero_near(self, start: Sequence[Fraction], ceiling: float) -> IsolatedPoint | None:
        """It agrees with `start` but for the unknowns, and is still to be tested."""
        x = np.array(list(map(to_float, start)))
        if not (pivots := self._pivots(x)):
            return None
        rows, columns = list(pivots), list(pivots.values())
        for _ in range(12):
            state = self.tape.run(x[None])
            jacobian = self.tape.jacobians(state)[0][np.ix_(rows, columns)]
            step = np.linalg.solve(jacobian, self.tape.values(state)[0, rows])
            x[columns] -= step
            if (np.abs(step) <= 1e-14 * np.abs(x[columns])).all():
                break
        values, errors = self.problem.assess(x[None])
        if not (np.isfinite(values[0]) and values[0] <= ceiling + errors[0]):
            return None
        names = self.problem.variables
        unknowns = tuple(names[j] for j in columns)
        equations = tuple(self.equations[i] for i in rows)
        centre = dict(zip(names, start, strict=True)) | {names[j]: Fraction(x[j]) for j in columns}
        smallest = np.abs(x[columns]).min().clip(1e-30, 1)
        radius = Fraction(10) ** (math.floor(math.log10(smallest)) - _DIGITS)
        # With exact residuals, each step gains as many digits as the Jacobian has.
        for _ in range(8):
            self.deadline.check()
            at = Evaluator(centre)
            residuals = [to_float((at.enclosure(e) or (Fraction(0),))[0]) for e in equations]
            step = np.linalg.solve(jacobian, residuals)
            if not np.isfinite(step).all():
                return None
            for name, change in zip(unknowns, step.tolist(), strict=True):
                centre[name] = (
                    round((centre[name] - Fraction(change)) * 100 / radius) * radius / 100
                )
            if np.abs(step).max() < radius / 10:
                return IsolatedPoint(centre, unknowns, equations, radius)
        return None

    def _pivots(self, x: Floats) -> dict[int, int]:
        """A variable for each independent equation, by Gaussian elimination with full pivoting.

        A variable on a bound is not chosen. Nor is one of an equation whose gradient vanishes, as
        that of z² = 0 does: such an equation has to hold exactly.
        """
        problem = self.problem
        room = np.minimum(x - problem.low, problem.high - x)
        jacobian = np.nan_to_num(self.tape.jacobians(self.tape.run(x[None]))[0])
        matrix = jacobian * np.minimum(sizes(problem, x[None])[0], room)
        for equation, gradient in zip(self.equations, jacobian, strict=True):
            if not gradient.any():
                matrix[:, [name in equation.variables for name in problem.variables]] = 0
        matrix /= np.abs(matrix).max(axis=1, keepdims=True) + 1e-300
        pivots: dict[int, int] = {}
        # The equations come first, so that it is a dependent inequality that is left out.
        for end in (len(problem.equations), len(matrix)):
            while np.abs(matrix[:end]).max(initial=0) > 1e-7:
                self.deadline.check()
                i, j = divmod(int(np.abs(matrix[:end]).argmax()), len(x))
                pivots[i] = j
                matrix -= np.outer(matrix[:, j] / matrix[i, j], matrix[i])
        return pivots
