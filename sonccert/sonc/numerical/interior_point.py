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
from dataclasses import replace

import numpy as np

from sonccert.deadline import Deadline
from sonccert.sonc.numerical.newton_step import newton_step
from sonccert.sonc.numerical.pricing import Floats, Simplices
from sonccert.sonc.numerical.primal_dual import (
    Market,
    Solution,
    assess,
    first_prices,
    group_min,
    log_sum,
    measure,
    relative,
    residuals,
)

_STEPS = 250
_PATIENCE = 40
_MAX_OFFERS = 30
_RADIUS = 10.0
_LEAST_GAP = 2e-14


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
        offers = _more_offers(offers, cheapest, prices)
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
        waste = relative(at.worth, at) @ (np.minimum(np.bincount(inner, split * slack), 1) * shared)
        # After a short step, aim more at the centre than at the optimum.
        centring = 0.9 if size <= 0.3 else 0.5 if size <= 0.7 else 0.15 if shared.any() else 0.01
        aim = max(centring * max(waste, misfit / 3), _LEAST_GAP) / (len(simplices) + len(prices))
        target = at.scale + math.log(aim)
        floor = reserve - 7 + min(0, at.scale - last_scale)
        reserve = target if last_scale == math.inf else min(max(target, floor), reserve + 1)
        last_scale = at.scale

        goal = np.exp(np.clip(reserve - at.worth, -34, 0))[inner]
        slack = np.where(shared[inner], slack, goal)
        if (step := newton_step(market, at, slack, goal, reserve, radius)) is None:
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
        error = np.abs(residuals(market, at, at.reserve)).max()
        if error < 1e-13 or last / 2 < error < 1e-9:
            break
        if (step := newton_step(market, at, at.split, at.split, at.reserve, radius)) is None:
            break
        prices, margin = at.prices + step[0][:-1], at.margin + step[0][-1]
        at = measure(market, at.simplices, at.split, prices, margin, at.reserve)
        radius, last = radius * 1.5, error
    return at


def _more_offers(
    offers: Simplices, cheapest: Callable[[Floats], Simplices], prices: Floats
) -> Simplices:
    """With many outer terms and few inner ones, also offer circuits on the terms passed over."""
    for _ in range(min(len(prices) // (2 * offers.outer.size), _MAX_OFFERS)):
        taken = np.bincount(offers.entries[1], minlength=len(prices))
        offers += cheapest(prices + taken)
    return offers


def _admit(
    simplices: Simplices, split: Floats, slack: Floats, offers: Simplices, prices: Floats
) -> tuple[Simplices, Floats, Floats]:
    """Take in the offers that are clearly cheaper, with parts small enough to disturb little."""
    inner, count = simplices.inner, simplices.inner.max() + 1
    room = group_min(slack, inner, count)
    saving = group_min(simplices.costs(prices), inner, count)[offers.inner] - offers.costs(prices)
    new = saving > 0.1 * room[offers.inner] + 1e-14 * (10 + np.abs(prices).max())
    if not new.any():
        return simplices, split, slack
    offers, saving = offers[new], saving[new]
    best = np.maximum(-group_min(-saving, offers.inner, count), 0)
    widening = np.where(best > 0, best + np.maximum(best, room / 2) - room, 0)
    new_slack = (room + widening)[offers.inner] - saving
    usual = np.bincount(inner, split * slack) / np.bincount(inner)
    new_split = np.minimum(0.03, np.maximum(usual[offers.inner], saving) / new_slack)
    split = np.concatenate([split, new_split / np.bincount(offers.inner)[offers.inner]])
    simplices += offers
    split /= np.bincount(simplices.inner, split)[simplices.inner]
    return simplices, split, np.concatenate([slack + widening[inner], new_slack])
