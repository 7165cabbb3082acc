"""Lasserre's hierarchy: Putinar's certificates of rising degree, each in its sparse forms first."""

import math
from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction

from sonccert.algebra import signomials
from sonccert.algebra.rounding import power_of_two
from sonccert.algebra.signomials import UNIT, single, total_degree
from sonccert.deadline import Deadline
from sonccert.relaxations.frames import Frame
from sonccert.relaxations.polynomials import recentred, times_positive
from sonccert.relaxations.program import Bound, Progress, SignomialProgram, bounded_base
from sonccert.relaxations.squares.layout import Layout, layouts
from sonccert.relaxations.squares.rounding import exact_bound
from sonccert.relaxations.squares.solve import BoundProgram, NumericalBound

_EXTRA_ORDERS = 4
_MAX_DEGREE = 60
# Past so many variables a shift would cost more sparsity than it gains in conditioning.
_FEW = 12


def bounds_by_squares(
    program: SignomialProgram, progress: Progress, deadline: Deadline, seconds: tuple[float, float]
) -> Iterator[Bound]:
    """From the relaxations of a polynomial program whose expected time lies in that range.

    The range is for up to 50 variables, and grows in proportion beyond that.
    """
    degrees = [total_degree(p) for p in (program.objective, program.denominator)]
    least = max(1, math.ceil(max(degrees) / 2))
    highest = max([2 * least, *(total_degree(c.terms) for c in program.constraints)])
    if highest > _MAX_DEGREE:
        return
    done, most = (x * max(1, len(program.used) / 50) for x in seconds)
    values = program.values_at(progress.point)
    framed = recentred(program, _frame(program, values))
    lower, upper = program.sides
    is_cone = all(bounded_base(c) is not None for c in program.constraints)
    is_cone &= any(i not in lower or i not in upper for i in program.used)
    length = {**UNIT, **{single(i, 2): Fraction(1) for i in program.used}}
    for order in range(least, math.ceil(highest / 2) + _EXTRA_ORDERS):
        # Where no constraint can cancel terms of a higher degree, a multiplier makes use of them.
        raised = is_cone and order > least
        current = framed
        if raised:
            factor = framed.constraint(signomials.power(length, order - least))
            current = times_positive(framed, factor)
        affordable = False
        for layout in _affordable(current, order, deadline, most):
            affordable = True
            if layout.seconds > done and (yield from _attempt(current, layout, progress, deadline)):
                # Only rounding is in the way, which no larger relaxation would mend.
                if not raised:
                    yield from _centred(program, order, layout, progress, deadline)
                return
        if not affordable:
            return


def _affordable(
    program: SignomialProgram, order: int, deadline: Deadline, most: float
) -> Iterator[Layout]:
    seen = []
    for choices in layouts(program, order, deadline):
        cheap = [c for c in choices if c.seconds <= min(most, deadline.remaining)]
        if not cheap:
            return
        for layout in cheap:
            if layout.key not in seen:
                seen.append(layout.key)
                yield layout


def _frame(program: SignomialProgram, values: Sequence[float] | None) -> Frame:
    """From the sides of each base, or else from its value at the lowest point."""
    lower, upper = program.sides
    axes = {}
    for i in program.used:
        ends = [sides[i].value for sides in (lower, upper) if i in sides]
        if len(ends) < 2:
            centre = ends[0] if ends else Fraction(0)
            size = abs(Fraction(values[i]) - centre) if values else Fraction(1)
            axes[i] = centre, power_of_two(max(size, Fraction(1)))
        elif len(program.used) > _FEW and ends[0] <= 0 <= ends[1]:
            axes[i] = Fraction(0), power_of_two(max(-ends[0], ends[1]) or Fraction(1))
        else:
            unit = power_of_two(abs(ends[1] - ends[0]) / 2 or Fraction(1))
            axes[i] = round((ends[0] + ends[1]) / unit * 4) * unit / 8, unit
    return Frame(axes)


def _centred(
    program: SignomialProgram, order: int, like: Layout, progress: Progress, deadline: Deadline
) -> Iterator[Bound]:
    """The same relaxation about the lowest point, where less cancels."""
    if (values := program.values_at(progress.point)) is None:
        return
    axes = {}
    for i, (_, unit) in _frame(program, values).axes.items():
        unit = min(unit, power_of_two(Fraction(max(abs(values[i]), 1))))
        axes[i] = round(Fraction(values[i]) / unit * 64) * unit / 64, unit
    program = recentred(program, Frame(axes))
    for layout in _affordable(program, order, deadline, 3 * like.seconds + 0.2):
        if layout.size >= like.size and (yield from _attempt(program, layout, progress, deadline)):
            return


def _attempt(
    program: SignomialProgram, layout: Layout, progress: Progress, deadline: Deadline
) -> Generator[Bound, None, bool]:
    """Returns whether only the margin and the solver's error seem to keep it from the target."""
    origin = progress.value or Fraction(0)
    equations = BoundProgram(program, layout, origin, deadline)
    cost = equations.cost_of_margin(program.values_at(progress.point))
    room = float(origin - progress.target) if progress.target is not None else 0.0
    margin = min(max(room / (2 * cost), 2e-10), 1e-6) if room else 1e-8
    close = False
    progress.tell(f"squares on blocks of up to {layout.largest} monomials", -math.inf)
    for _ in range(4):
        margin = float(power_of_two(Fraction(margin)))
        if (solution := equations.solve(margin, deadline)) is None:
            if margin <= 1e-9:
                break
            margin = 1e-9
            continue
        if solution.error > 1e-4:
            break
        _suggest(program, solution, progress, deadline)
        spare = float(solution.value) + solution.loss - progress.enough
        close, least = spare >= 0, 4 * solution.error + 1e-10
        if 0 < spare < solution.loss and (smaller := margin * spare / solution.loss / 2) > least:
            margin = smaller
            continue
        if not progress.wants(float(solution.value)):
            break
        if bound := exact_bound(program, equations, solution):
            yield bound
            if bound.value >= progress.enough or solution.value < progress.enough:
                break
            if margin > 2 * least:
                # The solver was accurate enough, and what rounding loses follows the margin.
                margin /= 2
                continue
        margin = max(4 * margin, least)
    return close


def _suggest(
    program: SignomialProgram, solution: NumericalBound, progress: Progress, deadline: Deadline
) -> None:
    """The moments are those of a measure on the minimisers, if the relaxation is exact."""
    if (mass := solution.moments.get((), 0)) <= 0 or solution.value >= progress.enough:
        return
    first, second = (
        [solution.moments.get(single(i, k), 0) / mass for i in range(len(program.bases))]
        for k in (1, 2)
    )
    progress.offer(program.point_from(first), deadline)
    spread = [
        math.copysign(math.sqrt(max(s, x * x)), x) for x, s in zip(first, second, strict=True)
    ]
    if math.dist(first, spread) > 1e-2:
        progress.offer(program.point_from(spread), deadline)
