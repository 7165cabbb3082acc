"""From a split with room to spare to exact circuits: as few as will do, with short decimals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from sonccert.certificate.evidence import Circuit
from sonccert.solvers.arrays import Flags, Floats, Indices, log_sum
from sonccert.sonc.numerical.interior_point import settle
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Solution, group_log_sum
from sonccert.sonc.numerical.program import Program

_LOG10 = math.log(10)
# The least part of its inner term that a circuit must take to be kept, from fewest circuits to all.
_LEAST_PARTS = (1.0, 0.1, 1e-3, 1e-6, 0.0)


@dataclass(frozen=True)
class _Plan:
    """Circuits, the logarithms of their parts of the inner terms, and their best duals."""

    simplices: Simplices
    parts: Floats
    settled: Solution


@dataclass(frozen=True)
class _Shares:
    """Coefficients cut into shares mantissa * 10^tens, but for one of each, that takes the rest."""

    groups: Indices
    mantissas: Floats
    tens: Floats
    rest: Flags
    logs: Floats

    def exact(self, totals: list[Fraction]) -> list[Fraction]:
        shares = [Fraction(0)] * len(self.groups)
        # Sums are kept in units of the least power of ten, as integers.
        unit = int(self.tens.min(initial=0))
        taken = [0] * len(totals)
        rows = zip(self.groups.tolist(), self.mantissas.tolist(), self.tens.tolist(), strict=True)
        for i, (group, mantissa, tens) in enumerate(rows):
            if mantissa:
                shares[i] = _decimal(int(mantissa), int(tens))
                taken[group] += int(mantissa) * 10 ** (int(tens) - unit)
        for i in np.flatnonzero(self.rest).tolist():
            shares[i] = totals[self.groups[i]] - _decimal(taken[self.groups[i]], unit)
        return shares


def _decimal(mantissa: int, tens: int) -> Fraction:
    return Fraction(mantissa * 10**tens) if tens >= 0 else Fraction(mantissa, 10**-tens)


def _share_out(totals: Floats, groups: Indices, claims: Floats, digits: int) -> _Shares:
    """Cut each total in proportion to the claims on it. All three are logarithms."""
    wanted = claims - group_log_sum(claims, groups, len(totals))[groups]
    order = np.lexsort((-wanted, groups))
    rest = np.zeros(len(groups), dtype=bool)
    rest[order[np.diff(groups[order], prepend=-1) > 0]] = True
    # A share far below its total is raised, which costs nothing and keeps the numbers short.
    least = -(digits + 3 + math.log10(len(groups))) * _LOG10
    sizes = (np.maximum(wanted, least) + totals[groups]) / _LOG10
    tens = np.floor(sizes) - np.where(wanted < least, 0, digits - 1)
    mantissas = np.where(
        wanted < least, np.ceil(10 ** (sizes - tens)), np.round(10 ** (sizes - tens))
    )
    logs = np.log(mantissas) + tens * _LOG10
    taken = np.bincount(groups, np.exp(logs - totals[groups]) * ~rest, len(totals))
    left = totals + np.log(np.maximum(1 - taken, 1e-300))
    return _Shares(groups, mantissas * ~rest, tens, rest, np.where(rest, left[groups], logs))


def _plans(program: Program, solution: Solution, spare: float) -> Iterator[_Plan]:
    """Ever more of the solution's circuits, optimised again without the others.

    Circuits that cannot draw on a free term are asked for `spare` more than they need.
    """
    inner = solution.simplices.inner
    # A dearer circuit pays for less of its inner term with the same value.
    paying = np.log(solution.split) - solution.simplices.costs(solution.duals)
    paying -= group_log_sum(paying, inner, len(program.inner))[inner]
    order = np.lexsort((-paying, inner))
    main = np.diff(inner[order], prepend=-1) > 0
    # A circuit whose value is near μ is held open by the barrier alone.
    solid = solution.flows > solution.barrier + 4
    count = 0
    for least in _LEAST_PARTS:
        rows = order[main | ((np.exp(paying) >= least) & (solid | (least == 0)))[order]]
        if len(rows) == count:
            continue
        count = len(rows)
        simplices, parts = solution.simplices[rows], paying[rows]
        parts = parts - group_log_sum(parts, simplices.inner, len(program.inner))[simplices.inner]
        asked = program.logs.inner[simplices.inner] + parts
        asked += spare * (simplices.costs(program.free_duals) == 0)
        own = replace(simplices, inner=np.arange(count))
        start = replace(solution, simplices=own, split=np.ones(count))
        settled = settle(replace(program.logs, inner=asked), start, program.deadline)
        yield _Plan(simplices, parts, settled)


class _Rounding:
    """A plan with its numbers cut to so many digits, judged in floating point."""

    def __init__(self, program: Program, plan: _Plan, digits: int) -> None:
        self.program, self.plan = program, plan
        logs, (rows, columns, weights) = program.logs, plan.simplices.entries
        self.paid = paid = np.asarray(columns != logs.free)
        claims = plan.settled.inner_values[rows] + np.log(weights)
        self.outer = _share_out(logs.outer, columns[paid], claims[paid], digits)
        self.inner = _share_out(logs.inner, plan.simplices.inner, plan.parts, digits)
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
            rows.tolist(), columns.tolist(), self.paid.tolist(), strict=True
        ):
            amounts[row][column] = (
                next(shares) if paid else _decimal(int(next(constants)) + 1, least_tens)
            )
        circuits = []
        for row, size in enumerate(self.inner.exact(list(program.problem.inner.values()))):
            program.deadline.check()
            if (weights := program.exact_weights(simplices, row)) is None:
                return None
            outer = tuple((program.outer[i], amounts[row][i]) for i in weights)
            inner = (program.inner[simplices.inner[row]], -size)
            circuits.append(Circuit(outer, inner, tuple(weights.values())))
        return circuits


def round_circuits(program: Program, solution: Solution) -> list[Circuit] | None:
    """Nonnegative circuits that pay for all inner terms out of the outer ones."""
    for plan in _plans(program, solution, 0):
        if plan.settled.margin <= 0:
            continue
        for digits in range(1, 16):
            if (rounding := _Rounding(program, plan, digits)).holds:
                return rounding.circuits()
    return None


def round_bound(program: Program, solution: Solution, tolerance: float) -> list[Circuit] | None:
    """Likewise with a free term, drawing on it within `tolerance` of the best, if that can be."""
    free, scale = program.logs.free, solution.scale
    assert free is not None
    enough = np.logaddexp(solution.demand[free], scale + math.log(tolerance))

    def roundings(spare: float) -> Iterator[_Rounding]:
        for plan in _plans(program, solution, spare):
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
