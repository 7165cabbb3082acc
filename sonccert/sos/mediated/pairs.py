"""Binomial squares on any two monomials: a search over the whole maximal mediated graph at once.

This finds the sums of binomial squares whose circuits are not the ones that came first. A
second-order cone program suggests the ratio in each binomial; with the ratios rounded, the weights
are a vertex of a linear program, and that is solved exactly.
"""

import itertools
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.linear import nonnegative_solution
from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline, report
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, times
from sonccert.solvers.conic import ConicProgram
from sonccert.solvers.linear import find_vertex
from sonccert.sos.gram.blocks import balance, sign_blocks

_MAX_PAIRS = 10_000

_Base = dict[Exponent, Fraction]


def binomial_squares(
    h: Polynomial, basis: Sequence[Exponent], deadline: Deadline
) -> list[Square] | None:
    """Squares of one or two of the monomials that add up to h, if any are found."""
    report("looking for binomial squares on the maximal mediated graph")
    if len(basis) ** 2 > 200 * _MAX_PAIRS:
        return None
    scaling = balance(h)
    g = scaling.apply(h)
    # A product that is neither a term nor a square could only be cancelled again.
    useful = {*g.terms, *(times(a, a) for a in basis)}
    pairs = [
        pair
        for block in sign_blocks(g, basis)
        for pair in itertools.combinations(block, 2)
        if times(*pair) in useful
    ]
    if len(pairs) > _MAX_PAIRS or (ratios := _ratios(g, basis, pairs, deadline)) is None:
        return None
    for tolerance in (0.4, 0.1, 1e-2, 1e-3, 1e-4, 1e-6):
        bases: list[_Base] = [{a: Fraction(1)} for a in basis]
        bases += ({a: Fraction(1), b: shorten(Fraction(r), tolerance)} for a, b, r in ratios)
        if (weights := _weights(g, bases, deadline)) is not None:
            return [scaling.restored(w, bases[k]) for k, w in weights.items()]
    return None


def _ratios(
    g: Polynomial,
    basis: Sequence[Exponent],
    pairs: Sequence[tuple[Exponent, Exponent]],
    deadline: Deadline,
) -> list[tuple[Exponent, Exponent, float]] | None:
    """Minimise a functional on g with y_2a y_2b >= y_(a+b)². The duals are the binomial squares."""
    squares = [times(a, a) for a in basis]
    index = {e: i for i, e in enumerate(dict.fromkeys([*squares, *g.terms]))}
    program, diagonal = ConicProgram(len(index)), range(len(basis))
    program.constrain(("zero", 1), dict.fromkeys(diagonal, 1))
    program.constrain(("nonnegative", len(basis)), *({i: 1} for i in diagonal))
    for a, b in pairs:
        i, j, k = index[times(a, a)], index[times(b, b)], index[times(a, b)]
        program.constrain(("second-order", 3), {i: 1, j: 1}, {i: 1, j: -1}, {k: 2})
    cost = np.array([float(g.terms.get(e, 0)) for e in index])
    if (found := program.solve(cost, [-1], deadline)) is None or cost @ found.primal < -1e-7:
        return None
    duals = found.dual[1 + len(basis) :].reshape(-1, 3)
    return [
        (a, b, float(np.sign(mixed) * np.sqrt((total - lean) / (total + lean))))
        for (a, b), (total, lean, mixed) in zip(pairs, duals, strict=True)
        if abs(mixed) > 1e-7 and total > abs(lean)
    ]


def _weights(
    g: Polynomial, bases: Sequence[_Base], deadline: Deadline
) -> dict[int, Fraction] | None:
    expansions = [
        collect(
            (times(a, b), x * y) for (a, x), (b, y) in itertools.product(base.items(), repeat=2)
        )
        for base in bases
    ]
    index = {e: i for i, e in enumerate(dict.fromkeys(itertools.chain(g.terms, *expansions)))}
    *columns, target = ({index[e]: c for e, c in p.items()} for p in (*expansions, g.terms))
    entries = [(i, k, float(c)) for k, column in enumerate(columns) for i, c in column.items()]
    cost, right = [len(base) - 1 for base in bases], [float(g.terms.get(e, 0)) for e in index]
    if (vertex := find_vertex(cost, entries, right, deadline)) is None:
        return None
    used = np.flatnonzero(vertex > 1e-12).tolist()
    if (weights := nonnegative_solution([columns[k] for k in used], target)) is None:
        return None
    return {k: weight for k, weight in zip(used, weights, strict=True) if weight}
