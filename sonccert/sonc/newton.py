"""A primal-dual interior-point method for the best split among circuits, in logarithms.

Outer terms have prices v = e^y. Circuit k costs g_k = Π v_α^λ_α and takes the part w_k of its inner
term β, which is then worth M_β = ρ |c_β| Π g_k^w_k. The circuit spends the part λ_α of w_k M_β on
α. At the optimum only the cheapest circuits are used, and no outer term is overdrawn:

    w_k s_k M_β = μ,  where s_k is how much more than the least log g_k is, and
    log(demand_α + μ) = log(c_α v_α),

with μ going to 0. Either the free term has the price 1 and ρ = 1; or the values c_α v_α add up to 1
and ρ, the margin, is the factor by which all inner coefficients could grow.

This is the relative-entropy program of Murray, Chandrasekaran and Wierman. It is not left to a
conic solver alone for two reasons. In logarithms the scale of the variables and terms is of no
account; and w drops out of each Newton step, which leaves one equation for each outer term.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sonccert.deadline import Deadline
from sonccert.sonc.covers import Floats, Indices, Simplices

_DENSE_ENTRIES = 150_000
_DENSE_TERMS = 1_200
_STEPS = 250
_PATIENCE = 40
_RADIUS = 10.0
_MARGIN_STEP = 10.0
_LEAST_GAP = 2e-14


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
    loss = _relative(at.worth, at) @ -np.expm1(np.minimum(least - at.worth, 0))
    amounts = _relative(np.minimum(np.logaddexp(at.demand, at.reserve), values), at)
    misfit = amounts @ np.minimum(np.abs(_residual(market, at, at.reserve)[:-1]), 1)
    gap = loss + misfit + len(values) * math.exp(min(at.reserve - at.scale, 100))
    # A term whose price is far too low weighs nothing yet, but may weigh most in the end.
    overdraft = np.delete(at.demand - values, [] if market.free is None else market.free)
    gap += min(overdraft.max(initial=0), 10) ** 2
    return float(gap), float(misfit), at.margin + log_sum(values) - log_sum(least)


def _relative(logs: Floats, at: Solution) -> Floats:
    amounts: Floats = np.exp(np.minimum(logs - at.scale, 100))
    return amounts


def _residual(market: Market, at: Solution, reserve: float) -> Floats:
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


def central_path(
    market: Market,
    simplices: Simplices,
    cheapest: Callable[[Floats], Simplices],
    deadline: Deadline,
) -> Iterator[Solution]:
    """Ever better solutions, from one circuit for each inner term, until they stop improving.

    Circuits are added on demand, as in Papp, "Duality of sum of nonnegative circuit polynomials and
    optimal SONC bounds".
    """
    count, prices = len(market.inner), first_prices(market)
    split, slack = np.ones(count), np.full(count, 0.3)
    margin = -log_sum(market.inner + simplices.costs(prices)) if market.free is None else 0.0
    reserve = market.outer[0] + prices[0] - math.log(10 * count)
    size, radius, last_scale, best_gap, idle = 1.0, _RADIUS, math.inf, math.inf, 0
    for _ in range(_STEPS):
        deadline.check()
        offers = cheapest(prices)
        least_costs = offers.costs(prices)
        simplices, split, slack = _admit(simplices, split, slack, offers, prices)
        inner = simplices.inner
        at = measure(market, simplices, split, prices, margin, reserve)
        gap, misfit, ceiling = assess(market, at, least_costs)
        yield replace(at, gap=gap, ceiling=ceiling)
        progress = gap < best_gap / 2 or abs(at.scale - last_scale) > 0.5
        best_gap, idle = (gap, 0) if progress else (best_gap, idle + 1)
        if not gap > 5 * _LEAST_GAP or idle > (_PATIENCE if best_gap > 1e-10 else 3):
            return

        shared = np.bincount(inner, None, count) > 1
        waste = _relative(at.worth, at) @ (
            np.minimum(np.bincount(inner, split * slack), 1) * shared
        )
        # After a short step, aim more at the centre than at the optimum.
        centring = 0.9 if size <= 0.3 else 0.5 if size <= 0.7 else 0.15 if shared.any() else 0.01
        aim = max(centring * max(waste, misfit / 3), _LEAST_GAP) / (len(simplices) + len(prices))
        target = at.scale + math.log(aim)
        floor = reserve - 7 + min(0, at.scale - last_scale)
        reserve = target if last_scale == math.inf else min(max(target, floor), reserve + 1)
        last_scale = at.scale

        goal = np.exp(np.clip(reserve - at.worth, -34, 0))[inner]
        slack = np.where(shared[inner], slack, goal)
        if (step := _direction(market, at, slack, goal, reserve, radius)) is None:
            return
        by_price, by_split, by_slack = step
        size = min(1, 0.95 / max(1e-9, -(by_slack / slack).min(), -by_split.min()))
        radius = max(_RADIUS, radius * (2 if size > 0.9 else 0.5 if size < 0.3 else 1))
        prices, margin = prices + size * by_price[:-1], margin + size * by_price[-1]
        slack = slack + size * by_slack
        split = split * (1 + size * by_split)
        split /= np.bincount(inner, split)[inner]


def settle(market: Market, start: Solution, deadline: Deadline) -> Solution:
    """The best prices when circuit k, and it alone, must pay for inner term k."""
    at = measure(market, start.simplices, start.split, start.prices, start.margin, start.reserve)
    radius, last = _RADIUS, math.inf
    for _ in range(_PATIENCE):
        deadline.check()
        error = np.abs(_residual(market, at, at.reserve)).max()
        if error < 1e-13 or last / 2 < error < 1e-9:
            break
        if (step := _direction(market, at, at.split, at.split, at.reserve, radius)) is None:
            break
        prices, margin = at.prices + step[0][:-1], at.margin + step[0][-1]
        at = measure(market, at.simplices, at.split, prices, margin, at.reserve)
        radius, last = radius * 1.5, error
    return at


def _admit(
    simplices: Simplices, split: Floats, slack: Floats, offers: Simplices, prices: Floats
) -> tuple[Simplices, Floats, Floats]:
    """Take in the offers that are clearly cheaper, with parts small enough to disturb little."""
    inner, count = simplices.inner, len(offers)
    costs, offered = simplices.costs(prices), offers.costs(prices)
    lowest, room = group_min(costs, inner, count), group_min(slack, inner, count)
    saving = lowest - offered
    new = saving > 0.1 * room + 1e-14 * (10 + np.abs(prices).max())
    if not new.any():
        return simplices, split, slack
    new_slack = np.maximum(saving, room / 2)
    usual = np.bincount(inner, split * slack) / np.bincount(inner)
    new_split = np.minimum(0.03, np.maximum(usual, saving) / new_slack)
    slack = slack + np.where(new, saving + new_slack - room, 0)[inner]
    simplices += offers[new]
    split = np.concatenate([split, new_split[new]])
    split /= np.bincount(simplices.inner, split)[simplices.inner]
    return simplices, split, np.concatenate([slack, new_slack[new]])


def _direction(
    market: Market, at: Solution, slack: Floats, goal: Floats, reserve: float, radius: float
) -> tuple[Floats, Floats, Floats] | None:
    """Newton's step toward w s = goal: for (y, log ρ), for log w and for s.

    It is damped until no price moves by more than `radius`.
    """
    simplices, split, size = at.simplices, at.split, len(at.prices)
    inner, (rows, columns, weights) = simplices.inner, simplices.entries
    stiffness = split / slack
    total = np.bincount(inner, stiffness)[inner]
    lean = stiffness / total
    widening = (goal * np.bincount(inner, 1 / slack)[inner] - 1) / total
    drift = goal / (split * slack) - 1 - widening / slack

    wanted = np.logaddexp(at.demand, reserve)
    parts = np.exp(at.flows[rows] - wanted[columns]) * weights * (columns != market.free)
    pull = drift + np.bincount(inner, split * slack * drift)[inner]
    residual = _residual(market, at, reserve)
    right = residual + np.bincount(columns, parts * pull[rows], size + 1)
    response = _response(simplices, size, parts, lean, 1 / slack)
    if market.free is None:
        values = market.outer + at.prices
        side, foot = -np.exp(at.demand - wanted), np.append(np.exp(values - log_sum(values)), 0)
    else:
        side, foot = np.zeros(size), np.append(np.zeros(size), 1)

    damping = 1e-15
    for _ in range(15):
        by_price = _solve(response, 1 + damping, side, foot, right)
        if by_price is not None and np.abs(by_price[:-1]).max() <= radius:
            by_cost = simplices.costs(by_price)
            by_cost -= np.bincount(inner, lean * by_cost)[inner]
            # Damping does not restrain the margin.
            cut = _MARGIN_STEP / max(abs(by_price[-1]), _MARGIN_STEP)
            return cut * by_price, cut * (drift - by_cost / slack), cut * (by_cost + widening)
        damping = max(4 * damping, np.abs(residual).max() / radius / 4)
    return None


def _response(
    simplices: Simplices, size: int, parts: Floats, lean: Floats, sharpness: Floats
) -> Any:
    """The derivative of the log demands by the log prices, as a dense or a sparse matrix."""
    inner, (rows, columns, weights) = simplices.inner, simplices.entries
    shape, count = (len(inner), size), inner.max() + 1
    if shape[0] * size <= _DENSE_ENTRIES:
        spending, circuits = np.zeros(shape), np.zeros(shape)
        spending[rows, columns], circuits[rows, columns] = parts, weights
        means = np.bincount(inner[rows] * size + columns, weights * lean[rows], count * size)
        mean = means.reshape(count, size)[inner]
        return spending.T @ (mean - sharpness[:, None] * (circuits - mean))
    from scipy.sparse import csr_array

    # Rows are taken relative to each inner term's main circuit, whose sharpness is enormous.
    order = np.lexsort((-lean, inner))
    starts, each = np.searchsorted(rows, np.arange(len(inner) + 1)), np.arange(len(inner))
    circuits = csr_array((weights, columns, starts), shape)
    main = circuits[order[np.diff(inner[order], prepend=-1) > 0]]
    changes = circuits - main[inner]
    mean_changes = csr_array((lean, (inner, each)), (count, len(inner))) @ changes
    spending = csr_array((parts * sharpness[rows], columns, starts), shape).T.tocsr()
    places = (columns, inner[rows])
    response = (
        csr_array((parts, places), (size, count)) @ main
        + csr_array((parts * (1 + sharpness[rows]), places), (size, count)) @ mean_changes
        - spending @ changes
    )
    return response.toarray() if size <= _DENSE_TERMS else response


def _solve(response: Any, diagonal: float, side: Floats, foot: Floats, right: Floats) -> Any:
    """Solve with the matrix (diagonal · I - response), bordered by a column and a row."""
    try:
        if isinstance(response, np.ndarray):
            matrix = np.vstack([np.column_stack([-response, side]), foot])
            matrix[np.diag_indices(len(side))] += diagonal
            return np.linalg.solve(matrix, right)
        from scipy import sparse
        from scipy.sparse.linalg import splu

        top = sparse.hstack([diagonal * sparse.eye_array(len(side)) - response, side[:, None]])
        return splu(sparse.vstack([top, foot[None]], format="csc")).solve(right)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
