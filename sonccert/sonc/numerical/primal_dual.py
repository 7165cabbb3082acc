"""Prices and splits in logarithms, and how far they are from the optimum. See `newton`."""

import math
from dataclasses import dataclass

import numpy as np

from sonccert.sonc.numerical.pricing import Floats, Indices, Simplices


@dataclass(frozen=True)
class Market:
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
    prices: Floats
    margin: float
    worth: Floats
    demand: Floats
    reserve: float
    scale: float
    gap: float = math.inf
    ceiling: float = math.inf

    @property
    def flows(self) -> Floats:
        """The logarithm of each circuit's value."""
        return np.log(self.split) + self.worth[self.simplices.inner]


def group_min(values: Floats, groups: Indices, count: int) -> Floats:
    least = np.full(count, 1e300)
    np.minimum.at(least, groups, values)
    return least


def group_log_sum(logs: Floats, groups: Indices, count: int) -> Floats:
    """log Σ e^x within each group; very negative for an empty one."""
    top = -group_min(-logs, groups, count)
    return top + np.log(np.maximum(np.bincount(groups, np.exp(logs - top[groups]), count), 1e-300))


def log_sum(logs: Floats) -> float:
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))


def measure(
    market: Market,
    simplices: Simplices,
    split: Floats,
    prices: Floats,
    margin: float,
    reserve: float,
) -> Solution:
    """The worths and demands that follow from a split and prices."""
    inner, (rows, columns, weights) = simplices.inner, simplices.entries
    costs = np.bincount(inner, split * simplices.costs(prices), len(market.inner))
    worth = market.inner + margin + costs
    spent = (np.log(split) + worth[inner])[rows] + np.log(weights)
    demand = group_log_sum(spent, columns, len(prices))
    free = market.free
    scale = log_sum(worth) if free is None else np.logaddexp(demand[free], market.outer[free])
    return Solution(simplices, split, prices, margin, worth, demand, reserve, float(scale))


def assess(market: Market, at: Solution, least_costs: Floats) -> tuple[float, float, float]:
    """The gap, the part of it that is due to overdrawn or idle outer terms, and the ceiling."""
    least = market.inner + at.margin + least_costs
    values = market.outer + at.prices
    loss = relative(at.worth, at) @ -np.expm1(np.minimum(least - at.worth, 0))
    amounts = relative(np.minimum(np.logaddexp(at.demand, at.reserve), values), at)
    misfit = amounts @ np.minimum(np.abs(residuals(market, at, at.reserve)[:-1]), 1)
    gap = loss + misfit + len(values) * math.exp(min(at.reserve - at.scale, 100))
    # A term whose price is far too low weighs nothing yet, but may weigh most in the end.
    overdraft = np.delete(at.demand - values, [] if market.free is None else market.free)
    gap += min(overdraft.max(initial=0), 10) ** 2
    return float(gap), float(misfit), at.margin + log_sum(values) - log_sum(least)


def relative(logs: Floats, at: Solution) -> Floats:
    amounts: Floats = np.exp(np.minimum(logs - at.scale, 100))
    return amounts


def residuals(market: Market, at: Solution, reserve: float) -> Floats:
    values = market.outer + at.prices
    residual = np.append(np.logaddexp(at.demand, reserve) - values, 0)
    if market.free is None:
        residual[-1] = -log_sum(values)
    else:
        residual[market.free] = 0
    return residual


def first_prices(market: Market) -> Floats:
    """Prices at which all outer terms have the same value."""
    level = -math.log(len(market.outer)) if market.free is None else market.outer[market.free]
    prices: Floats = level - market.outer
    return prices
