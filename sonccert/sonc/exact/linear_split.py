"""At exact duals the split among circuits is a linear program. This solves it exactly.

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
from sonccert.algebra.rounding import log
from sonccert.deadline import Deadline, report
from sonccert.kernel.rationals import to_fraction
from sonccert.solvers.linear import find_vertex

_ZERO = fmpq()
# Below this many terms, pivoting from nothing is quicker than loading a solver.
_COLD_START = 60
_MANY_TERMS = 20


@dataclass(frozen=True, eq=False)
class Column:
    """A circuit: its inner term, and λ by outer term."""

    inner: int
    weights: Mapping[int, fmpq]

    def cost(self, duals: Mapping[int, fmpq]) -> fmpq:
        return sum((w * duals[i] for i, w in self.weights.items() if i in duals), _ZERO)


# A variable of the program: a column, or an outer term's unused value.
_Variable = Column | int
Pricing = Callable[[Mapping[int, float]], Iterable[Column]]


class _Basis:
    """The columns in use, and the outer terms that they use up."""

    def __init__(self, columns: Sequence[Column], spent: Sequence[int]) -> None:
        self.columns, self.spent = columns, spent
        self.main = {column.inner: column for column in reversed(columns)}
        self.others = [column for column in columns if column is not self.main[column.inner]]
        self.core = fmpq_mat(len(spent), len(self.others))
        place = {outer: i for i, outer in enumerate(spent)}
        for j, column in enumerate(self.others):
            for outer, weight in self.change(column).items():
                if outer in place:
                    self.core[place[outer], j] = weight

    def change(self, column: Column) -> dict[int, fmpq]:
        """What is drawn when a unit moves from the inner term's main column to this one."""
        change = dict(column.weights)
        for outer, weight in self.main[column.inner].weights.items():
            change[outer] = change.get(outer, _ZERO) - weight
        return change

    def solve(
        self, supply: Mapping[int, fmpq], demand: Mapping[int, fmpq]
    ) -> dict[_Variable, fmpq]:
        left = dict(supply)

        def draw(weights: Mapping[int, fmpq], amount: fmpq) -> None:
            for outer, weight in weights.items():
                left[outer] = left.get(outer, _ZERO) - weight * amount

        amounts: dict[_Variable, fmpq] = {self.main[i]: value for i, value in demand.items()}
        for inner, value in demand.items():
            draw(self.main[inner].weights, value)
        right = fmpq_mat(len(self.spent), 1, [left.get(outer, _ZERO) for outer in self.spent])
        for column, amount in zip(self.others, self.core.solve(right).entries(), strict=True):
            main = self.main[column.inner]
            amounts[column], amounts[main] = amount, amounts.get(main, _ZERO) - amount
            draw(self.change(column), amount)
        amounts.update(left.items())
        return amounts

    def duals(self, negative: set[_Variable]) -> dict[int, fmpq]:
        """The dual variables, when the aim is to raise the sum of the negative variables."""
        duals = {outer: fmpq(1) for outer in negative if isinstance(outer, int)}
        right = [self.saving(column, duals, negative) for column in self.others]
        solved = self.core.transpose().solve(fmpq_mat(len(right), 1, right))
        return duals | dict(zip(self.spent, solved.entries(), strict=True))

    def saving(self, column: Column, duals: Mapping[int, fmpq], negative: set[_Variable]) -> fmpq:
        main = self.main[column.inner]
        return main.cost(duals) - column.cost(duals) + (column in negative) - (main in negative)


def distribute(
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
    pool: Sequence[Column],
    pricing: Pricing,
    deadline: Deadline,
) -> dict[Column, fmpq] | None:
    """The value that each column carries, at a vertex so that there are few, if one is found.

    `pool` has a column for each inner term, the likeliest first. `pricing` gives more, that are
    cheap at given duals.
    """
    greedy = len(demand) == 1 and len(supply) > _MANY_TERMS
    if greedy and (carried := _greedy(supply, demand, pricing, deadline)):
        return carried
    basis = _Basis(list({column.inner: column for column in reversed(pool)}.values()), [])
    if len(pool) > len(demand) and len(supply) + len(demand) > _COLD_START:
        basis = _suggested_basis(supply, demand, pool, deadline) or basis
    for pivots in range(200 + 20 * (len(supply) + len(demand))):
        deadline.check()
        report(f"solving a tight part exactly, pivot {pivots}")
        amounts = basis.solve(supply, demand)
        negative = {variable for variable, amount in amounts.items() if amount < 0}
        if not negative:
            return {column: amounts[column] for column in basis.columns if amounts[column] > 0}
        entering = _entering(basis, negative, pool, pricing)
        if entering is None:
            return None
        if isinstance(entering, Column):
            rates = basis.solve(entering.weights, {entering.inner: fmpq(1)})
        else:
            rates = basis.solve({entering: fmpq(1)}, {})
        leaving = min(
            (v for v, rate in rates.items() if (rate < 0 if v in negative else rate > 0)),
            key=lambda v: (amounts[v] / rates[v], -abs(rates[v])),
        )
        kept = [v for v in (*basis.columns, entering) if isinstance(v, Column) and v is not leaving]
        spent = [v for v in (*basis.spent, leaving) if isinstance(v, int) and v != entering]
        basis = _Basis(kept, spent)
    return None


def _greedy(
    supply: Mapping[int, fmpq], demand: Mapping[int, fmpq], pricing: Pricing, deadline: Deadline
) -> dict[Column, fmpq] | None:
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
        column = next(iter(pricing(poverty | spent | {poorest: -1e3})), None)
        if column is None or not spent.keys().isdisjoint(column.weights):
            return None
        carried[column] = amount = min(wanted, *(left[i] / w for i, w in column.weights.items()))
        wanted -= amount
        for i, weight in column.weights.items():
            before, left[i] = left[i], left[i] - weight * amount
            if left[i] == 0:
                del poverty[i]
                spent[i] = 1e8
            else:
                poverty[i] += log(to_fraction(before / left[i]))
    return None if wanted else carried


def _entering(
    basis: _Basis, negative: set[_Variable], pool: Sequence[Column], pricing: Pricing
) -> _Variable | None:
    duals = basis.duals(negative)
    if basis.spent and duals[outer := min(basis.spent, key=duals.__getitem__)] < 0:
        return outer
    used = {(column.inner, *column.weights) for column in basis.columns}
    top = max(map(abs, duals.values()), default=_ZERO) or fmpq(1)
    floats = {i: float(dual / top) for i, dual in duals.items()}
    for source in (lambda _: pool, pricing):
        fresh = (column for column in source(floats) if (column.inner, *column.weights) not in used)
        savings = {column: basis.saving(column, duals, negative) for column in fresh}
        if savings and savings[best := max(savings, key=savings.__getitem__)] > 0:
            return best
    return None


def _suggested_basis(
    supply: Mapping[int, fmpq],
    demand: Mapping[int, fmpq],
    pool: Sequence[Column],
    deadline: Deadline,
) -> _Basis | None:
    """A basis around the floating-point vertex that overdraws least."""
    outer = {term: i for i, term in enumerate(supply)}
    inner = {term: len(outer) + i for i, term in enumerate(demand)}
    logs = np.array([log(to_fraction(x)) for x in (*supply.values(), *demand.values())])
    entries = [(inner[column.inner], k, 1.0) for k, column in enumerate(pool)]
    for k, column in enumerate(pool):
        for term, weight in column.weights.items():
            size = np.exp(min(logs[inner[column.inner]] - logs[outer[term]], 20))
            entries.append((outer[term], k, float(weight) * size))
    for i in outer.values():
        entries += [(i, len(pool) + i, 1.0), (i, len(pool) + len(outer) + i, -1.0)]
    cost = np.repeat([0, 1], [len(pool) + len(outer), len(outer)])
    parts = find_vertex(cost, entries, np.ones(len(logs)), deadline)
    if parts is None:
        return None
    chosen = [pool[k] for k in np.argsort(-parts[: len(pool)]) if parts[k] > 1e-11]
    # Rows with the least to spare come first, so that elimination picks them as the spent ones.
    terms = sorted(outer, key=lambda term: parts[len(pool) + outer[term]])
    wide = _Basis(chosen, terms)
    others = [wide.others[j] for j in independent_columns(wide.core)]
    columns = [*wide.main.values(), *others]
    spent = independent_columns(_Basis(columns, terms).core.transpose())
    return _Basis(columns, [terms[i] for i in spent])
