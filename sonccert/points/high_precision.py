"""Where a sum of terms ± e^(a·τ) comes closest to zero, to hundreds of digits, and as rationals."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import arb, arb_mat, ctx

from sonccert.algebra.rounding import exp, shorten
from sonccert.deadline import Deadline
from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import from_ball, height, to_fmpq
from sonccert.solvers.arrays import Floats

_MAX_WORK = 3_000_000


def rational_points(
    exponents: Sequence[Sequence[int]],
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
        with working_precision(bits):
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
    exponents: Sequence[Sequence[int]],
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
