"""Duals and splits in logarithms, and how far they are from the optimum. See `interior_point`."""

import math
from dataclasses import dataclass

import numpy as np

from sonccert.solvers.arrays import Flags, Floats, Indices, log_sum
from sonccert.sonc.numerical.pricing import Simplices


@dataclass(frozen=True)
class Logs:
    """The logarithms of the outer and inner coefficients, and the index of the free term."""

    outer: Floats
    inner: Floats
    free: int | None


@dataclass(frozen=True)
class Iterate:
    """Circuits with their parts w, and the logarithms of v, ρ, M, the demands, w M and μ.

    `scale` is the logarithm of the amount to which `gap`, the distance from the optimum, is
    relative. `ceiling` bounds log ρ from above.
    """

    simplices: Simplices
    split: Floats
    duals: Floats
    margin: float
    inner_values: Floats
    demand: Floats
    flows: Floats
    barrier: float
    scale: float
    gap: float = math.inf
    ceiling: float = math.inf


def group_min(values: Floats, groups: Indices, count: int) -> Floats:
    least = np.zeros(count) + 1e300
    np.minimum.at(least, groups, values)
    return least


def group_first(values: Floats, groups: Indices) -> Flags:
    """One place in each group at which the value is least."""
    order, first = np.lexsort((values, groups)), np.ones(len(groups), dtype=bool)
    first[order[1:]] = groups[order[1:]] != groups[order[:-1]]
    return first


def group_log_sum(logs: Floats, groups: Indices, count: int) -> Floats:
    """log Σ e^x within each group; very negative for an empty one."""
    top = -group_min(-logs, groups, count)
    return top + np.log(np.maximum(np.bincount(groups, np.exp(logs - top[groups]), count), 1e-300))


def measure(
    logs: Logs, simplices: Simplices, split: Floats, duals: Floats, margin: float, barrier: float
) -> Iterate:
    """The inner values and demands that follow from a split and duals."""
    inner, (rows, columns, weights) = simplices.inner, simplices.entries
    costs = np.bincount(inner, split * simplices.costs(duals), len(logs.inner))
    inner_values = logs.inner + margin + costs
    flows = np.log(split) + inner_values[inner]
    demand = group_log_sum(flows[rows] + np.log(weights), columns, len(duals))
    free = logs.free
    scale = log_sum(inner_values) if free is None else np.logaddexp(demand[free], logs.outer[free])
    return Iterate(
        simplices, split, duals, margin, inner_values, demand, flows, barrier, float(scale)
    )


def assess(logs: Logs, at: Iterate, least_costs: Floats) -> tuple[float, float, float]:
    """The gap, the part of it that is due to overdrawn or idle outer terms, and the ceiling."""
    least = logs.inner + at.margin + least_costs
    values = logs.outer + at.duals
    loss = relative(at.inner_values, at) @ -np.expm1(np.minimum(least - at.inner_values, 0))
    wanted = np.logaddexp(at.demand, at.barrier)
    errors, overdraft = np.minimum(np.abs(wanted - values), 1), at.demand - values
    if logs.free is not None:
        errors[logs.free] = overdraft[logs.free] = 0
    misfit = relative(np.minimum(wanted, values), at) @ errors
    gap = loss + misfit + len(values) * math.exp(min(at.barrier - at.scale, 100))
    # A term whose dual is far too low weighs nothing yet, but may weigh most in the end.
    gap += min(max(overdraft.max(), 0), 10) ** 2
    ceiling = at.margin + log_sum(values) - log_sum(least) if logs.free is None else math.inf
    return float(gap), float(misfit), ceiling


def relative(logs: Floats, at: Iterate) -> Floats:
    amounts: Floats = np.exp(np.minimum(logs - at.scale, 100))
    return amounts


def residuals(logs: Logs, at: Iterate, barrier: float) -> Floats:
    values = logs.outer + at.duals
    residual = np.zeros(len(values) + 1)
    residual[:-1] = np.logaddexp(at.demand, barrier) - values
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
