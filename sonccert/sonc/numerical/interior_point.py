"""A primal-dual interior-point method for the best split among circuits, in logarithms.

Outer terms have dual variables v = e^y. Circuit k costs g_k = Π v_α^λ_α and takes the part w_k of
its inner term β, of value M_β = ρ |c_β| Π g_k^w_k. The circuit spends the part λ_α of w_k M_β on
α. At the optimum only the cheapest circuits are used, and no outer term's demand exceeds its value:

    w_k s_k M_β = μ,  where s_k is how much more than the least log g_k is, and
    log(demand_α + μ) = log(c_α v_α),

as the barrier parameter μ goes to 0. Either v = 1 at the free term and ρ = 1; or Σ c_α v_α = 1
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
from sonccert.solvers.arrays import Flags, Floats, Indices, log_sum
from sonccert.sonc.numerical.newton_step import newton_step
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import (
    Iterate,
    Logs,
    assess,
    first_duals,
    group_min,
    measure,
    relative,
    residuals,
)

_STEPS = 250
_PATIENCE = 40
_MAX_CANDIDATES = 30
_MANY_CIRCUITS = 200
_RADIUS = 10.0
# No w or s shrinks by more than this factor in one step.
_SHRINK = 0.1
_LEAST_GAP = 2e-14


def central_path(
    logs: Logs, simplices: Simplices, cheapest: Callable[[Floats], Simplices], deadline: Deadline
) -> Iterator[Iterate]:
    """Ever better solutions, from one circuit for each inner term, until they stop improving.

    Circuits are added on demand, as in Papp, "Duality of sum of nonnegative circuit polynomials and
    optimal SONC bounds".
    """
    count, duals = len(logs.inner), first_duals(logs)
    split, slack = np.ones(count), np.ones(count)
    margin = -log_sum(logs.inner + simplices.costs(duals)) if logs.free is None else 0.0
    barrier = logs.outer[0] + duals[0] - math.log(10 * count)
    size, radius, last_scale, best_gap, idle = 1.0, _RADIUS, math.inf, math.inf, 0
    for _ in range(_STEPS):
        deadline.check()
        candidates = cheapest(duals)
        least_costs = candidates.costs(duals)
        if candidates is not simplices:
            candidates = _more_candidates(candidates, cheapest, duals)
            # Near the optimum, a newcomer with a large part would undo many steps.
            most = min(0.1, math.sqrt(best_gap))
            simplices, split, slack = _admit(simplices, split, slack, candidates, duals, most)
        inner = simplices.inner
        at = measure(logs, simplices, split, duals, margin, barrier)
        gap, misfit, ceiling = assess(logs, at, least_costs)
        yield replace(at, gap=gap, ceiling=ceiling)
        progress = gap < best_gap / 2 or abs(at.scale - last_scale) > 0.5
        best_gap, idle = (gap, 0) if progress else (best_gap, idle + 1)
        if not gap > 5 * _LEAST_GAP or idle > (_PATIENCE if best_gap > 1e-10 else 3):
            return

        shared, importance = np.bincount(inner, None, count) > 1, relative(at.inner_values, at)
        waste = importance @ (np.minimum(np.bincount(inner, split * slack), 1) * shared)
        # After a short step, aim more at the centre than at the optimum.
        centring = 0.7 if size <= 0.3 else 0.4 if size <= 0.7 else 0.1 if size < 1 else 0.05
        centring = centring if len(inner) > count else 0.01 if gap > 0.1 else 1e-4
        wanted_gap = max(centring * max(waste, misfit / 3), _LEAST_GAP) / (len(inner) + len(duals))
        target = at.scale + math.log(wanted_gap)
        floor = barrier - (7 if len(inner) > count else 12) + min(0, at.scale - last_scale)
        # A misfit near the optimum mostly goes by itself, so μ waits before it rises again.
        rise = 0 if best_gap < 1e-2 and idle < 4 else 1
        barrier = target if last_scale == math.inf else min(max(target, floor), barrier + rise)
        last_scale = at.scale

        goal = np.exp(np.minimum(np.maximum(barrier - at.inner_values, -34), 0))[inner]
        slack = np.where(shared[inner], slack, goal)
        if (step := newton_step(logs, at, slack, goal, barrier, radius)) is None:
            return
        by_dual, by_split, by_slack = step
        # Bold steps can swing to and fro near the optimum, so caution grows while they do not help.
        share = 0.8 * 0.03**idle if best_gap < 1e-5 or idle > 12 else 0.8
        size = _step_size(np.minimum(by_slack / slack, by_split), inner, importance, share)
        radius = max(_RADIUS, radius * (2 if size > 0.9 else 0.5 if size < 0.3 else 1))
        duals, margin = duals + size * by_dual[:-1], margin + size * by_dual[-1]
        moved = slack + size * by_slack
        slack = moved - np.minimum(group_min(moved - _SHRINK * slack, inner, count), 0)[inner]
        split = split * np.maximum(1 + size * by_split, _SHRINK)
        if len(inner) > _MANY_CIRCUITS + 2 * count:
            kept = _promising(at, slack, by_slack)
            simplices, split, slack = simplices[kept], split[kept], slack[kept]
        split /= np.bincount(simplices.inner, split)[simplices.inner]


def _step_size(rates: Floats, inner: Indices, importance: Floats, share: float) -> float:
    """The longest step that keeps w and s positive, but for this share of the inner terms.

    Those are held back one by one: w is cut off, and the slacks of a term all widen alike.
    To wait for the last term would make the number of steps grow with the number of circuits.
    """
    if rates.min() > -0.95:
        return 1.0
    worst = group_min(rates, inner, len(importance))
    order = worst.argsort()
    weight = np.sqrt(importance[order]).cumsum()
    return float(0.95 / max(-worst[order[weight.searchsorted(share * weight[-1])]], 0.95))


def _promising(at: Iterate, slack: Floats, by_slack: Floats) -> Flags:
    """All but the circuits that are far from cheapest, and that no term depends on."""
    inner, (rows, columns, weights) = at.simplices.inner, at.simplices.entries
    least = group_min(slack, inner, len(at.inner_values))[inner]
    kept: Flags = (at.split > 0.05) | (slack < np.maximum(5 * least + 0.1, 2 * np.abs(by_slack)))
    kept[rows[np.exp(at.flows[rows] - at.demand[columns]) * weights > 0.05]] = True
    return kept


def settle(logs: Logs, start: Iterate, deadline: Deadline, most: float) -> Iterate | None:
    """The best duals when circuit k, and it alone, must pay for inner term k.

    None as soon as they show that the free term's demand must exceed e^most.
    """
    at = measure(logs, start.simplices, start.split, start.duals, start.margin, start.barrier)
    radius, last, accuracy = _RADIUS, math.inf, 1e-13
    # Where every circuit can make up its error from the free term, errors cancel to first order.
    if logs.free is not None and (at.simplices.entries[1] == logs.free).sum() == len(at.split):
        accuracy = 1e-7
    for _ in range(_PATIENCE):
        deadline.check()
        if logs.free is not None:
            values = logs.outer + at.duals
            values[logs.free] = most
            if log_sum(at.inner_values) > log_sum(values) + 1e-13:
                return None
        error = np.abs(residuals(logs, at, at.barrier)).max()
        if error < accuracy or last / 2 < error < 1e-9:
            break
        if (step := newton_step(logs, at, at.split, at.split, at.barrier, radius)) is None:
            break
        duals, margin = at.duals + step[0][:-1], at.margin + step[0][-1]
        at = measure(logs, at.simplices, at.split, duals, margin, at.barrier)
        radius, last = radius * 1.5, error
    return at


def _more_candidates(
    candidates: Simplices, cheapest: Callable[[Floats], Simplices], duals: Floats
) -> Simplices:
    """With many outer terms and few inner ones, also offer circuits on the terms passed over."""
    for _ in range(min(len(duals) // (2 * candidates.outer.size), _MAX_CANDIDATES)):
        taken = np.bincount(candidates.entries[1], minlength=len(duals))
        candidates += cheapest(duals + taken)
    return candidates


def _admit(
    simplices: Simplices,
    split: Floats,
    slack: Floats,
    candidates: Simplices,
    duals: Floats,
    most: float,
) -> tuple[Simplices, Floats, Floats]:
    """Take in the candidates that are clearly cheaper, with parts of at most `most`."""
    inner, count = simplices.inner, simplices.inner.max() + 1
    room = group_min(slack, inner, count)
    least = group_min(simplices.costs(duals), inner, count)
    saving = least[candidates.inner] - candidates.costs(duals)
    new = saving > 0.75 * room[candidates.inner] + 1e-14 * (10 + np.abs(duals).max())
    if not new.any():
        return simplices, split, slack
    candidates, saving = candidates[new], saving[new]
    best = np.maximum(-group_min(-saving, candidates.inner, count), 0)
    widening = np.where(best > 0, best + np.maximum(best, room / 2) - room, 0)
    new_slack = (room + widening)[candidates.inner] - saving
    usual = np.bincount(inner, split * slack) / np.bincount(inner)
    new_split = np.minimum(most, np.maximum(usual[candidates.inner], saving) / new_slack)
    split = np.concatenate([split, new_split / np.bincount(candidates.inner)[candidates.inner]])
    simplices += candidates
    split /= np.bincount(simplices.inner, split)[simplices.inner]
    return simplices, split, np.concatenate([slack + widening[inner], new_slack])
