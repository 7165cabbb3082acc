"""Duals and splits in logarithms, and how far they are from the optimum. See `interior_point`."""

import math
from dataclasses import dataclass

import numpy as np

from sonccert.solvers.arrays import Floats, Indices, log_sum
from sonccert.sonc.numerical.pricing import Simplices


@dataclass(frozen=True)
class Logs:
    """The logarithms of the outer and inner coefficients, and the index of the free term."""

    outer: Floats
    inner: Floats
    free: int | None


@dataclass(frozen=True)
class Solution:
    """Circuits with their parts w, and the logarithms of v, ρ, M, the demands and μ.

    `scale` is the logarithm of the amount to which `gap`, the distance from the optimum, is
    relative. `ceiling` bounds log ρ from above.
    """

    simplices: Simplices
    split: Floats
    duals: Floats
    margin: float
    inner_values: Floats
    demand: Floats
    barrier: float
    scale: float
    gap: float = math.inf
    ceiling: float = math.inf

    @property
    def flows(self) -> Floats:
        """The logarithm of each circuit's value."""
        return np.log(self.split) + self.inner_values[self.simplices.inner]


def group_min(values: Floats, groups: Indices, count: int) -> Floats:
    least = np.full(count, 1e300)
    np.minimum.at(least, groups, values)
    return least


def group_log_sum(logs: Floats, groups: Indices, count: int) -> Floats:
    """log Σ e^x within each group; very negative for an empty one."""
    top = -group_min(-logs, groups, count)
    return top + np.log(np.maximum(np.bincount(groups, np.exp(logs - top[groups]), count), 1e-300))


def measure(
    logs: Logs, simplices: Simplices, split: Floats, duals: Floats, margin: float, barrier: float
) -> Solution:
    """The inner values and demands that follow from a split and duals."""
    inner, (rows, columns, weights) = simplices.inner, simplices.entries
    costs = np.bincount(inner, split * simplices.costs(duals), len(logs.inner))
    inner_values = logs.inner + margin + costs
    spent = (np.log(split) + inner_values[inner])[rows] + np.log(weights)
    demand = group_log_sum(spent, columns, len(duals))
    free = logs.free
    scale = log_sum(inner_values) if free is None else np.logaddexp(demand[free], logs.outer[free])
    return Solution(simplices, split, duals, margin, inner_values, demand, barrier, float(scale))


def assess(logs: Logs, at: Solution, least_costs: Floats) -> tuple[float, float, float]:
    """The gap, the part of it that is due to overdrawn or idle outer terms, and the ceiling."""
    least = logs.inner + at.margin + least_costs
    values = logs.outer + at.duals
    loss = relative(at.inner_values, at) @ -np.expm1(np.minimum(least - at.inner_values, 0))
    amounts = relative(np.minimum(np.logaddexp(at.demand, at.barrier), values), at)
    misfit = amounts @ np.minimum(np.abs(residuals(logs, at, at.barrier)[:-1]), 1)
    gap = loss + misfit + len(values) * math.exp(min(at.barrier - at.scale, 100))
    # A term whose dual is far too low weighs nothing yet, but may weigh most in the end.
    overdraft = np.delete(at.demand - values, [] if logs.free is None else logs.free)
    gap += min(overdraft.max(initial=0), 10) ** 2
    return float(gap), float(misfit), at.margin + log_sum(values) - log_sum(least)


def relative(logs: Floats, at: Solution) -> Floats:
    amounts: Floats = np.exp(np.minimum(logs - at.scale, 100))
    return amounts


def residuals(logs: Logs, at: Solution, barrier: float) -> Floats:
    values = logs.outer + at.duals
    residual = np.append(np.logaddexp(at.demand, barrier) - values, 0)
    if logs.free is None:
        residual[-1] = -log_sum(values)
    else:
        residual[logs.free] = 0
    return residual


def first_duals(logs: Logs) -> Floats:
    """Duals at which all outer terms have the same value."""
    level = -math.log(len(logs.outer)) if logs.free is None else logs.outer[logs.free]
    duals: Floats = level - logs.outer
    return duals
