"""A polynomial that is neither SONC nor SOS, as circuits plus squares.

One conic program has a Gram matrix and all circuits. Each circuit of its solution vanishes at some
point t. With t and the circuits' sizes rounded they stay nonnegative, and what they leave of the
polynomial goes to the exact search for squares.
"""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra.linear import echelon, to_matrix
from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Mixture
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.geometry.lattice import chart, lattice_points, runs
from sonccert.kernel.circuits import Circuit, is_outer
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, origin, times
from sonccert.sos.gram.blocks import Scaling, balance, gram_program
from sonccert.sos.gram.matrix import fits, gram_squares
from sonccert.sos.program.assembly import dense_exponent, sparse_monomial
from sonccert.sos.program.entropy import MomentProgram, Simplex
from sonccert.sos.program.equations import GramEquations
from sonccert.sos.program.signs import parity
from sonccert.sos.refutations.obstruction import find_support
from sonccert.sos.squares import half, merge

_MAX_BLOCK, _MAX_BASIS = 60, 200
# With more exponential cones than this, only the polynomial's own terms may be inner ones.
_MAX_CONES = 5_000
# A margin below minus this is none, and a weight below this is noise.
_NOISE = 1e-6
_TOLERANCES = (0.2, 0.03, 3e-3, 1e-4, 1e-6)


def find_mixture(h: Polynomial, deadline: Deadline) -> Mixture | None:
    """Circuits and squares that add up to h, if any are found."""
    report("looking for circuits and squares together")
    halves = [half(e) for e, c in h.terms.items() if is_outer(e, c, "real")]
    if not halves or not _has_few_points(halves, deadline):
        return None
    scaling = balance(h)
    simplices = _simplices(scaling.apply(h), lattice_points(halves, deadline), deadline)
    if not simplices:
        return None
    for tolerance in _TOLERANCES:
        least = tolerance / 10 * max(abs(simplex.size) for simplex in simplices)
        circuits = [_rounded(s, scaling, tolerance) for s in simplices if abs(s.size) > least]
        taken = ((e, -c) for circuit in circuits for e, c in circuit.terms.items())
        rest = Polynomial(h.variables, collect([*h.terms.items(), *taken]))
        support = find_support(rest, origin(rest), deadline)
        is_hopeful = rest.terms and support and not support.obstruction() and fits(support)
        squares = gram_squares(support, deadline) if support and is_hopeful else None
        if isinstance(squares, list):
            return Mixture(tuple(circuits), merge(squares))
    return None


def _has_few_points(corners: Sequence[Exponent], deadline: Deadline) -> bool:
    counts = itertools.accumulate(count for _, count in runs(chart(corners), deadline))
    return all(count <= _MAX_BASIS for count in counts)


def _simplices(g: Polynomial, basis: Sequence[Exponent], deadline: Deadline) -> list[Simplex]:
    """The circuits of a numerical solution, but for those that are sums of squares anyway.

    They are dual to the least value on g of a functional of trace 1.
    """
    equations = GramEquations(gram_program(g, basis, deadline), deadline)
    places = {m: j for j, m in enumerate(equations.program.monomials)}
    evens = [sparse_monomial(times(a, a)) for a in basis]
    is_small = len(places) * len(evens) <= _MAX_CONES
    inner = list(places if is_small else map(sparse_monomial, g.terms))
    if max(equations.orders) > _MAX_BLOCK or len(inner) * len(evens) > _MAX_CONES:
        return []
    program = MomentProgram(len(places))
    program.constrain(("zero", 1), {places[m]: 1 for m in evens})
    program.add_squares(equations.matrix, equations.orders)
    terms = [term for m in inner if (term := program.add_circuits(m, evens, places, not parity(m)))]
    found = program.solve(equations.right, [-1], deadline)
    if found is None or equations.right @ found.primal[: len(places)] < -_NOISE:
        return []
    every = (simplex for term in terms for simplex in term.simplices(found.dual, deadline, _NOISE))
    return [s for s in every if find_graph(*_exponents(s, len(g.variables)), deadline) is None]


def _exponents(simplex: Simplex, count: int) -> tuple[list[Exponent], Exponent]:
    return [dense_exponent(m, count) for m in simplex.outer], dense_exponent(simplex.inner, count)


def _rounded(simplex: Simplex, scaling: Scaling, tolerance: float) -> Circuit:
    """The circuit with a short size and a short zero, in the polynomial before its scaling."""
    anchors, beta = _exponents(simplex, len(scaling.shifts))
    offsets = np.array(anchors) - beta
    # At the zero, each outer term is its weight's part of the inner one. Free coordinates are 1.
    axes, logs = echelon(to_matrix(offsets.tolist()))[1], np.zeros(len(beta))
    logs[axes] = np.linalg.lstsq(offsets[:, axes], -simplex.logs)[0]
    zero = [shorten(Fraction(x), tolerance / 4) for x in np.exp(logs).tolist()]
    size = shorten(Fraction(simplex.size), tolerance) * scaling.size
    outer = []
    for anchor, weight in zip(anchors, simplex.weights, strict=True):
        ratio = math.prod(x ** (b - a) for x, a, b in zip(zero, anchor, beta, strict=True))
        outer.append((anchor, abs(size) * weight * ratio / scaling.factor(anchor)))
    return Circuit(tuple(outer), (beta, size / scaling.factor(beta)), simplex.weights)
