"""From a split with room to spare to exact circuits: as few as will do, with short decimals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np

from sonccert.kernel.circuits import Circuit
from sonccert.solvers.arrays import Flags, Floats, Indices, log_sum
from sonccert.sonc.numerical.interior_point import settle
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Iterate, Logs, group_first, group_log_sum
from sonccert.sonc.numerical.program import SplitProgram

_LOG10 = math.log(10)
# The least part of its inner term that a circuit must take to be kept, from fewest circuits to all.
_LEAST_PARTS = (1.0, 0.1, 1e-3, 1e-6, 0.0)


@dataclass(frozen=True)
class _Shares:
    """Coefficients cut into shares mantissa * 10^tens, but for one of each, that takes the rest."""

    groups: Indices
    mantissas: Floats
    tens: Floats
    rest: Flags
    logs: Floats

    def exact(self, totals: list[Fraction]) -> list[Fraction]:
        unit = int(self.tens.min(initial=0))
        # Sums are kept in units of the least power of ten, as integers.
        taken, shares, decimal = [0] * len(totals), [], cache(_decimal)
        groups, tens = self.groups.tolist(), self.tens.astype(np.int64).tolist()
        mantissas = self.mantissas.astype(np.int64).tolist()
        for group, mantissa, power in zip(groups, mantissas, tens, strict=True):
            shares.append(decimal(mantissa, power))
            taken[group] += mantissa * 10 ** (power - unit)
        for i in np.flatnonzero(self.rest).tolist():
            total, others = totals[groups[i]], taken[groups[i]]
            shares[i] = total - _decimal(others, unit) if others else total
        return shares


def _decimal(mantissa: int, tens: int) -> Fraction:
    return Fraction(mantissa * 10**tens) if tens >= 0 else Fraction(mantissa, 10**-tens)


class _Claims:
    """Totals to be cut in proportion to the claims on them. Both are logarithms."""

    def __init__(self, totals: Floats, groups: Indices, claims: Floats) -> None:
        self.groups, self.totals = groups, totals[groups]
        self.wanted = claims - group_log_sum(claims, groups, len(totals))[groups]
        self.rest = group_first(-self.wanted, groups)

    def cut(self, digits: int) -> _Shares:
        groups, wanted, totals, rest = self.groups, self.wanted, self.totals, self.rest
        # A share far below its total is raised, which costs nothing and keeps the numbers short.
        least = -(digits + 3 + math.log10(len(groups))) * _LOG10
        sizes, tiny = (np.maximum(wanted, least) + totals) / _LOG10, wanted < least
        tens = np.floor(sizes) - ~tiny * (digits - 1)
        mantissas = np.floor(10 ** (sizes - tens) + np.where(tiny, 1, 0.5))
        logs = np.log(mantissas) + tens * _LOG10
        taken = np.bincount(groups, np.exp(logs - totals) * ~rest)[groups]
        left = totals + np.log(np.maximum(1 - taken, 1e-300))
        return _Shares(groups, mantissas * ~rest, tens, rest, np.where(rest, left, logs))


class _Plan:
    """Circuits, with the claims that their parts of the inner terms and their best duals make."""

    def __init__(self, logs: Logs, simplices: Simplices, parts: Floats, settled: Iterate) -> None:
        self.simplices, self.settled = simplices, settled
        rows, columns, weights = simplices.entries
        self.paid = paid = np.asarray(columns != logs.free)
        claims = settled.inner_values[rows] + np.log(weights)
        self.outer = _Claims(logs.outer, columns[paid], claims[paid])
        self.inner = _Claims(logs.inner, simplices.inner, parts)


def _plans(program: SplitProgram, solution: Iterate, spare: float, most: float) -> Iterator[_Plan]:
    """Ever more of the solution's circuits, optimised again without the others.

    Circuits that cannot draw on a free term are asked for `spare` more than they need. Plans
    that need more of that term than e^most are passed over, but for the last.
    """
    inner = solution.simplices.inner
    # A dearer circuit pays for less of its inner term with the same value.
    paying = np.log(solution.split) - solution.simplices.costs(solution.duals)
    paying -= group_log_sum(paying, inner, len(program.inner))[inner]
    order = np.lexsort((-paying, inner))
    main = group_first(-paying, inner)
    # A circuit whose value is near μ is held open by the barrier alone.
    solid = solution.flows > solution.barrier + 4
    count = 0
    for least in _LEAST_PARTS:
        rows = order[(main | (np.exp(paying) >= least) & (solid | (least == 0)))[order]]
        if len(rows) == count:
            continue
        count = len(rows)
        simplices, parts = solution.simplices[rows], paying[rows]
        parts = parts - group_log_sum(parts, simplices.inner, len(program.inner))[simplices.inner]
        asked = program.logs.inner[simplices.inner] + parts
        asked += spare * (simplices.costs(program.free_duals) == 0)
        own = replace(simplices, inner=np.arange(count))
        start = replace(solution, simplices=own, split=np.ones(count))
        limit = most if count < len(inner) else 1e300
        if settled := settle(replace(program.logs, inner=asked), start, program.deadline, limit):
            yield _Plan(program.logs, simplices, parts, settled)


class _Rounding:
    """A plan with its numbers cut to so many digits, judged in floating point."""

    def __init__(self, program: SplitProgram, plan: _Plan, digits: int) -> None:
        self.program, self.plan = program, plan
        (rows, _, weights), paid = plan.simplices.entries, plan.paid
        self.outer, self.inner = plan.outer.cut(digits), plan.inner.cut(digits)
        count = len(plan.simplices)
        terms = weights[paid] * (self.outer.logs - np.log(weights[paid]))
        error = 2e-14 * (
            10 + np.bincount(rows[paid], np.abs(terms), count) + np.abs(self.inner.logs)
        )
        shortfall = self.inner.logs + error - np.bincount(rows[paid], terms, count)
        # The logarithm of the constant that each circuit with the free term needs.
        self.constants = np.log(weights[~paid]) + shortfall[rows[~paid]] / weights[~paid]
        shortfall[rows[~paid]] = 0
        self.holds = bool((shortfall <= 0).all())

    @property
    def drawn(self) -> float:
        return log_sum(np.append(self.constants, -1e300))

    def circuits(self, least_tens: int = 0) -> list[Circuit] | None:
        """Constants are rounded up to a multiple of 10^least_tens."""
        program, simplices = self.program, self.plan.simplices
        shares = iter(self.outer.exact(list(program.problem.outer.values())))
        constants = iter(np.floor(np.exp(self.constants - least_tens * _LOG10)).tolist())
        amounts: list[dict[int, Fraction]] = [{} for _ in range(len(simplices))]
        rows, columns, _ = simplices.entries
        for row, column, paid in zip(
            rows.tolist(), columns.tolist(), self.plan.paid.tolist(), strict=True
        ):
            amounts[row][column] = (
                next(shares) if paid else _decimal(int(next(constants)) + 1, least_tens)
            )
        circuits = []
        sizes = self.inner.exact(list(program.problem.inner.values()))
        exact = program.exact_weights(simplices)
        for row, (inner, weights) in enumerate(zip(simplices.inner.tolist(), exact, strict=True)):
            program.deadline.check()
            if not weights:
                return None
            outer = tuple([(program.outer[i], amounts[row][i]) for i in weights])
            circuits.append(
                Circuit(outer, (program.inner[inner], -sizes[row]), (*weights.values(),))
            )
        return circuits


def round_circuits(program: SplitProgram, solution: Iterate) -> list[Circuit] | None:
    """Nonnegative circuits that pay for all inner terms out of the outer ones."""
    for plan in _plans(program, solution, 0, 1e300):
        if plan.settled.margin <= 0:
            continue
        for digits in range(1, 16):
            if (rounding := _Rounding(program, plan, digits)).holds:
                return rounding.circuits()
    return None


def round_bound(program: SplitProgram, solution: Iterate, tolerance: float) -> list[Circuit] | None:
    """Likewise with a free term, drawing on it within `tolerance` of the best, if that can be."""
    free, scale = program.logs.free, solution.scale
    assert free is not None
    enough = np.logaddexp(solution.demand[free], scale + math.log(tolerance))

    def roundings(spare: float) -> Iterator[_Rounding]:
        for plan in _plans(program, solution, spare, float(enough)):
            hopeful = plan.settled.demand[free] <= enough
            for digits in (2, 3, 4, 5, 6, 7, 9, 12, 15) if hopeful else (15,):
                if (rounding := _Rounding(program, plan, digits)).holds:
                    yield rounding

    best = None
    for spare in (max(tolerance / 100, 3e-12), 1e-7, 1e-4):
        for rounding in roundings(spare):
            if best is None or rounding.drawn < best.drawn:
                best = rounding
            if best.drawn <= enough:
                break
        if best is not None and best.drawn <= np.logaddexp(enough, scale - 14):
            break
    if best is None or best.drawn > 1e5:
        return None
    unit = max(scale, best.drawn) + math.log(tolerance / len(best.plan.simplices))
    return best.circuits(math.floor(unit / _LOG10))
