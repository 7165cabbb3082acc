"""At exact prices the split among circuits is a linear program. This solves it exactly.

Each inner term's value must be carried by circuits, each of which draws on its outer terms in the
proportions λ, and no outer term may be overdrawn. Values can differ by forty orders of magnitude,
so floating point only suggests a first basis and the next circuit: the simplex method runs in
rationals. One circuit of each inner term is eliminated at once, which leaves a small dense core.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_mat

from sonccert.algebra.linear import independent_columns
from sonccert.algebra.rationals import log, to_fraction
from sonccert.deadline import Deadline, report
from sonccert.solvers.linear import find_vertex

_ZERO = fmpq()
# Below this many terms, pivoting from nothing is quicker than loading a solver.
_COLD_START = 60
_MANY_TERMS = 20


@dataclass(frozen=True, eq=False)
class Route:
    """A circuit: its inner term, and λ by outer term."""

    inner: int
    weights: Mapping[int, fmpq]

    def cost(self, prices: Mapping[int, fmpq]) -> fmpq:
        return sum((w * prices[i] for i, w in self.weights.items() if i in prices), _ZERO)


# A variable of the program: a route, or an outer term's unused value.
_Variable = Route | int
Offers = Callable[[Mapping[int, float]], Iterable[Route]]


class _Basis:
    """The routes in use, and the outer terms that they use up."""

    def __init__(self, routes: Sequence[Route], spent: Sequence[int]) -> None:
        self.routes, self.spent = routes, spent
        self.main = {route.inner: route for route in reversed(routes)}
        self.others = [route for route in routes if route is not self.main[route.inner]]
        self.core = fmpq_mat(len(spent), len(self.others))
        place = {outer: i for i, outer in enumerate(spent)}
        for j, route in enumerate(self.others):
            for outer, weight in self.change(route).items():
                if outer in place:
                    self.core[place[outer], j] = weight

    def change(self, route: Route) -> dict[int, fmpq]:
        """What is drawn when a unit moves from the inner term's main route to this one."""
        change = dict(route.weights)
        for outer, weight in self.main[route.inner].weights.items():
            change[outer] = change.get(outer, _ZERO) - weight
        return change

    def solve(
        self, supply: Mapping[int, fmpq], demand: Mapping[int, fmpq]
    ) -> dict[_Variable, fmpq]:
        left = dict(supply)

        def draw(weights: Mapping[int, fmpq], amount: fmpq) -> None:
            for outer, weight in weights.items():
                left[outer] = left.get(outer, _ZERO) - weight * amount

        amounts: dict[_Variable, fmpq] = {
            self.main[inner]: value for inner, value in demand.items()
        }
        for inner, value in demand.items():
            draw(self.main[inner].weights, value)
        right = fmpq_mat(len(self.spent), 1, [left.get(outer, _ZERO) for outer in self.spent])
        for route, amount in zip(self.others, self.core.solve(right).entries(), strict=True):
            main = self.main[route.inner]
            amounts[route], amounts[main] = amount, amounts.get(main, _ZERO) - amount
            draw(self.change(route), amount)
        for outer, value in left.items():
            amounts[outer] = value
        return amounts

    def prices(self, negative: set[_Variable]) -> dict[int, fmpq]:
        """The duals, when the aim is to raise the sum of the negative variables."""
        prices = {outer: fmpq(1) for outer in negative if isinstance(outer, int)}
        right = [self.saving(route, prices, negative) for route in self.others]
        solved = self.core.transpose().solve(fmpq_mat(len(right), 1, right))
        return prices | dict(zip(self.spent, solved.entries(), strict=True))

    def saving(self, route: Route, prices: Mapping[int, fmpq], negative: set[_Variable]) -> fmpq:
        main = self.main[route.inner]
        return main.cost(prices) - route.cost(prices) + (route in negative) - (main in negative)


def distribute(
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
    pool: Sequence[Route],
    offers: Offers,
    deadline: Deadline,
) -> dict[Route, fmpq] | None:
    """The value that each route carries, at a vertex, so that there are few; None if none is found.

    `pool` has a route for each inner term, the likeliest first. `offers` gives more, that are
    cheap at given prices.
    """
    if (
        len(demand) == 1
        and len(supply) > _MANY_TERMS
        and (carried := _greedy(supply, demand, offers, deadline))
    ):
        return carried
    basis = _Basis(list({route.inner: route for route in reversed(pool)}.values()), [])
    if len(pool) > len(demand) and len(supply) + len(demand) > _COLD_START:
        basis = _suggested_basis(supply, demand, pool, deadline) or basis
    for pivots in range(200 + 20 * (len(supply) + len(demand))):
        deadline.check()
        report(f"solving a tight part exactly, pivot {pivots}")
        amounts = basis.solve(supply, demand)
        negative = {variable for variable, amount in amounts.items() if amount < 0}
        if not negative:
            return {route: amounts[route] for route in basis.routes if amounts[route] > 0}
        entering = _entering(basis, negative, pool, offers)
        if entering is None:
            return None
        if isinstance(entering, Route):
            rates = basis.solve(entering.weights, {entering.inner: fmpq(1)})
        else:
            rates = basis.solve({entering: fmpq(1)}, {})
        leaving = min(
            (v for v, rate in rates.items() if (rate < 0 if v in negative else rate > 0)),
            key=lambda v: (amounts[v] / rates[v], -abs(rates[v])),
        )
        routes = [v for v in (*basis.routes, entering) if isinstance(v, Route) and v is not leaving]
        spent = [v for v in (*basis.spent, leaving) if isinstance(v, int) and v != entering]
        basis = _Basis(routes, spent)
    return None


def _greedy(
    supply: Mapping[int, fmpq], demand: Mapping[int, fmpq], offers: Offers, deadline: Deadline
) -> dict[Route, fmpq] | None:
    """For one inner term any circuit on what is left will do: the rest stays balanced.

    The poorest term is used up first, with the richest as its partners. They then lose only short
    fractions, where exhausting terms in any other order compounds the denominators.
    """
    left, (wanted,), carried = dict(supply), demand.values(), {}
    poverty = {i: -log(to_fraction(value / wanted)) for i, value in left.items()}
    spent: dict[int, float] = {}
    while wanted > 0 and poverty:
        deadline.check()
        poorest = max(poverty, key=poverty.__getitem__)
        route = next(iter(offers(poverty | spent | {poorest: -1e3})), None)
        if route is None or not spent.keys().isdisjoint(route.weights):
            return None
        carried[route] = amount = min(wanted, *(left[i] / w for i, w in route.weights.items()))
        wanted -= amount
        for i, weight in route.weights.items():
            before, left[i] = left[i], left[i] - weight * amount
            if left[i] == 0:
                del poverty[i]
                spent[i] = 1e8
            else:
                poverty[i] += log(to_fraction(before / left[i]))
    return None if wanted else carried


def _entering(
    basis: _Basis, negative: set[_Variable], pool: Sequence[Route], offers: Offers
) -> _Variable | None:
    prices = basis.prices(negative)
    if basis.spent and prices[outer := min(basis.spent, key=prices.__getitem__)] < 0:
        return outer
    used = {(route.inner, *route.weights) for route in basis.routes}
    top = max(map(abs, prices.values()), default=_ZERO) or fmpq(1)
    floats = {i: float(price / top) for i, price in prices.items()}
    for source in (lambda _: pool, offers):
        fresh = (route for route in source(floats) if (route.inner, *route.weights) not in used)
        savings = {route: basis.saving(route, prices, negative) for route in fresh}
        if savings and savings[best := max(savings, key=savings.__getitem__)] > 0:
            return best
    return None


def _suggested_basis(
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
    pool: Sequence[Route],
    deadline: Deadline,
) -> _Basis | None:
    """A basis around the floating-point vertex that overdraws least."""
    outer = {term: i for i, term in enumerate(supply)}
    inner = {term: len(outer) + i for i, term in enumerate(demand)}
    logs = np.array([log(to_fraction(x)) for x in (*supply.values(), *demand.values())])
    entries = [(inner[route.inner], k, 1.0) for k, route in enumerate(pool)]
    for k, route in enumerate(pool):
        for term, weight in route.weights.items():
            size = np.exp(min(logs[inner[route.inner]] - logs[outer[term]], 20))
            entries.append((outer[term], k, float(weight) * size))
    for i in outer.values():
        entries += [(i, len(pool) + i, 1.0), (i, len(pool) + len(outer) + i, -1.0)]
    cost = np.repeat([0, 1], [len(pool) + len(outer), len(outer)])
    rows, columns, values = zip(*entries, strict=True)
    parts = find_vertex(cost, (rows, columns, values), np.ones(len(logs)), deadline)
    if parts is None:
        return None
    chosen = [pool[k] for k in np.argsort(-parts[: len(pool)]) if parts[k] > 1e-11]
    # Rows with the least to spare come first, so that elimination picks them as the spent ones.
    terms = sorted(outer, key=lambda term: parts[len(pool) + outer[term]])
    wide = _Basis(chosen, terms)
    others = [wide.others[j] for j in independent_columns(wide.core)]
    routes = [*wide.main.values(), *others]
    return _Basis(
        routes, [terms[i] for i in independent_columns(_Basis(routes, terms).core.transpose())]
    )
