"""Where a sum of terms ± e^(a·τ) comes closest to zero, to hundreds of digits, and as rationals."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat, ctx, fmpq_mat, fmpz_mat

from sonccert.algebra.linear import echelon, independent_columns
from sonccert.algebra.rationals import exp, from_ball, height, shorten, to_fmpq
from sonccert.deadline import Deadline
from sonccert.sonc.numerical.pricing import Floats

Vector = tuple[int, ...]

_MAX_WORK = 3_000_000
_MAX_LATTICE = 45


def lattice_coordinates(points: Sequence[Sequence[int]]) -> list[Vector]:
    """Small integer coordinates in the lattice that the points generate, the first as its origin.

    If circuits with rational coefficients vanish at t, the ratios t^α / t^β of their terms are
    rational even where t is not. In these coordinates the zero is a rational point.
    In many dimensions the lattice is too costly, and the points' own coordinates must do.
    """
    steps = [[p - q for p, q in zip(point, points[0], strict=True)] for point in points]
    columns = [column for column in zip(*steps, strict=True) if any(column)]
    if len(columns) > _MAX_LATTICE:
        whole = fmpz_mat(columns)
        chosen = (columns[i] for i in independent_columns(fmpq_mat(whole * whole.transpose())))
        divided = ((column, math.gcd(*column)) for column in chosen)
        return list(
            zip(*([x // divisor for x in column] for column, divisor in divided), strict=True)
        )
    steps = [list(step) for step in zip(*columns, strict=True)]
    # The shortest steps nearly always generate the lattice, and the normal form is costly.
    order = sorted(steps, key=lambda step: sum(map(abs, step)))
    for count in (4 * len(steps[0]), len(steps)):
        basis = [row for row in fmpz_mat(order[: count + 1]).hnf().tolist() if any(row)]
        _, pivots = echelon(fmpq_mat(basis))
        square = fmpz_mat([[row[j] for row in basis] for j in pivots])
        solved = fmpq_mat(square).solve(fmpq_mat([[step[j] for step in steps] for j in pivots]))
        found, denominator = solved.numer_denom()
        if denominator == 1 and found.transpose() * fmpz_mat(basis) == fmpz_mat(steps):
            break
    return [tuple(map(int, row)) for row in found.lll().transpose().tolist()]


def rational_points(
    exponents: Sequence[Vector],
    coefficients: Sequence[Fraction],
    start: Floats,
    deadline: Deadline,
    *,
    ratio: bool = True,
) -> Iterator[tuple[Fraction, ...]]:
    """Ever longer positive rational points near the local minimum by e^start.

    What is minimised is the ratio of the positive terms to the negative ones, or else their sum.
    """
    if len(exponents) * len(start) ** 2 <= _MAX_WORK:
        bits = min(400 + 4 * max(map(height, coefficients)), 6000)
        with ctx.workprec(bits):
            point = _polish(exponents, coefficients, start, ratio, deadline)
    else:
        bits, point = 96, [exp(x) for x in start]
    last, digits = None, 2.0
    while digits < bits / 6:
        deadline.check()
        short = tuple(shorten(x, Fraction(1, 10 ** int(digits))) for x in point)
        if short != last:
            yield short
        last, digits = short, digits * 1.6


def _polish(
    exponents: Sequence[Vector],
    coefficients: Sequence[Fraction],
    start: Floats,
    ratio: bool,
    deadline: Deadline,
) -> list[Fraction]:
    """Newton's method, with the Hessian too in full precision: terms may differ by 10^40."""
    rows, size = arb_mat(exponents), len(start)
    across = rows.transpose()
    sizes = [arb(to_fmpq(c)) for c in coefficients]

    def weigh(logs: arb_mat) -> tuple[arb, list[arb]]:
        values = [(c * x.exp()).mid() for c, x in zip(sizes, (rows * logs).entries(), strict=True)]
        if not ratio:
            return sum(values, arb(0)).mid(), values
        level = -sum((v for v in values if v > 0), arb(0)) / sum(
            (v for v in values if v < 0), arb(0)
        )
        return level.mid(), [v if v > 0 else level * v for v in values]

    logs = arb_mat([[x] for x in start.tolist()])
    level, values = weigh(logs)
    small = arb(2) ** (-ctx.prec * 3 // 5)
    for _ in range(80):
        deadline.check()
        gradient = across * arb_mat([[v] for v in values])
        scaled = arb_mat([[v * p for p in e] for v, e in zip(values, exponents, strict=True)])
        hessian = across * scaled
        if ratio:
            total = sum((v for v in values if v > 0), arb(0))
            mean = across * arb_mat([[v / total if v > 0 else 0] for v in values])
            other = mean - gradient / total
            hessian -= gradient * mean.transpose() + other * gradient.transpose()
        # A ridge far below the precision sought, for the directions in which nothing changes.
        ridge = small * sum((abs(v) for v in values), arb(0))
        for i in range(size):
            hessian[i, i] += ridge
        try:
            step = hessian.mid().solve(gradient.mid(), algorithm="approx").mid()
        except ZeroDivisionError:
            break
        reach = max(abs(x.mid()) for x in (rows * step).entries())
        length = arb(1) if reach < 1 else (1 / reach).mid()
        if (gradient.transpose() * step)[0, 0] < 0:
            length = -length
        start_logs, start_level = logs, level
        # Shorten the step until it helps. Far from the minimum, then lengthen it while it helps.
        for _ in range(14):
            trial = (start_logs - step * length).mid()
            trial_level, trial_values = weigh(trial)
            if helps := trial_level < level:
                logs, level, values = trial, trial_level, trial_values
            if level < start_level and not (helps and 0.3 < reach * abs(length) < 100):
                break
            length = (length * (2 if helps else 0.25)).mid()
        if logs is start_logs:
            break
    return [from_ball(x.exp()) for x in logs.entries()]


def fit_slope(points: Sequence[Sequence[int]], logs: Floats, weights: Floats) -> Floats:
    """The τ for which a·τ plus a constant is nearest to the logs, in weighted least squares."""
    design = np.column_stack([np.array(points, float), np.ones(len(points))]) * weights[:, None]
    slope: Floats = np.linalg.lstsq(design, logs * weights)[0][:-1]
    return slope
