"""A polynomial that is neither SONC nor SOS, as circuits plus squares.

One conic program has a Gram matrix and, for each inner exponent β, Chandrasekaran and Shah's
relative-entropy form of AM-GM. Its answer is split into circuits, each of which vanishes at some
point t. With t and the circuits' sizes rounded they stay nonnegative, and what they leave of the
polynomial goes to the exact search for squares.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sonccert.algebra.linear import barycentric, echelon, to_matrix
from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Mixture
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.graphs.geometry.lattice import chart, lattice_points, runs
from sonccert.kernel.circuits import Circuit, is_outer
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, is_even, origin, times
from sonccert.solvers.arrays import Floats
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.solvers.nonnegative import basic_support
from sonccert.sos.gram.blocks import balance, sign_blocks
from sonccert.sos.gram.matrix import fits, gram_squares
from sonccert.sos.refutations.obstruction import find_support
from sonccert.sos.squares import half, merge

_MAX_BLOCK, _MAX_BASIS = 60, 200
# With more exponential cones than this, only the polynomial's own terms may be inner ones.
_MAX_CONES = 5_000
# A margin below minus this is none, and a weight below this is noise.
_NOISE = 1e-6
_TOLERANCES = (0.2, 0.03, 3e-3, 1e-4, 1e-6)


@dataclass(frozen=True)
class _Piece:
    """A circuit with the inner coefficient `size`, which vanishes at a point with |x| = `zero`."""

    anchors: tuple[Exponent, ...]
    weights: tuple[Fraction, ...]
    inner: Exponent
    size: float
    zero: Floats

    def rounded(self, tolerance: float) -> Circuit:
        size = shorten(Fraction(self.size), tolerance)
        zero = [shorten(Fraction(x), tolerance / 4) for x in self.zero.tolist()]

        def coefficient(anchor: Exponent, weight: Fraction) -> Fraction:
            powers = (x ** (b - a) for x, a, b in zip(zero, anchor, self.inner, strict=True))
            return math.prod(powers, start=abs(size) * weight)

        outer = tuple(
            (a, coefficient(a, w)) for a, w in zip(self.anchors, self.weights, strict=True)
        )
        return Circuit(outer, (self.inner, size), self.weights)


def find_mixture(h: Polynomial, deadline: Deadline) -> Mixture | None:
    """Circuits and squares that add up to h, if any are found."""
    report("looking for circuits and squares together")
    halves = [half(e) for e, c in h.terms.items() if is_outer(e, c, "real")]
    if not halves or not _has_few_points(halves, deadline):
        return None
    scaling = balance(h)
    pieces = _pieces(scaling.apply(h), lattice_points(halves, deadline), deadline)
    for tolerance in _TOLERANCES if pieces else ():
        circuits = []
        least = tolerance / 10 * max(abs(piece.size) for piece in pieces)
        for circuit in (piece.rounded(tolerance) for piece in pieces if abs(piece.size) > least):
            *outer, inner = (
                (e, c * scaling.size / scaling.factor(e)) for e, c in circuit.terms.items()
            )
            circuits.append(Circuit(tuple(outer), inner, circuit.weights))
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


def _pieces(g: Polynomial, basis: Sequence[Exponent], deadline: Deadline) -> list[_Piece]:
    """The circuits of a numerical solution, but for those that are sums of squares anyway."""
    blocks = sign_blocks(g, basis)
    if max(map(len, blocks)) > _MAX_BLOCK:
        return []
    evens = [times(a, a) for a in basis]
    products = (times(a, b) for block in blocks for a in block for b in block)
    exponents = list(dict.fromkeys([*evens, *g.terms, *products]))
    inner = exponents if len(exponents) * len(evens) <= _MAX_CONES else list(g.terms)
    if len(inner) * len(evens) > _MAX_CONES:
        return []
    program = _MomentProgram(g, exponents, blocks)
    places = [program.add_circuits(beta, evens) for beta in inner]
    if (duals := program.solve(deadline)) is None:
        return []
    pieces = []
    for beta, (signs, cones) in zip(inner, places, strict=True):
        shares, _, sizes = duals[cones].reshape(-1, 3).T
        sign = -1 if is_even(beta) or duals[signs][0] > duals[signs][1] else 1
        others = [e for e in evens if e != beta]
        for piece in _split(beta, sign, others, -shares, sizes):
            if find_graph(piece.anchors, beta, deadline) is None:
                pieces.append(piece)
    return pieces


def _split(
    beta: Exponent, sign: int, outer: Sequence[Exponent], shares: Floats, sizes: Floats
) -> Iterator[_Piece]:
    """Circuits for Σ sizes·x^outer ± Σ shares·x^β, where β is the mean of `outer` by `shares`."""
    offsets = np.array(outer, float) - beta
    lifted = np.vstack([np.ones(len(outer)), offsets.T])
    left = shares.copy()
    while len(used := np.flatnonzero(left > _NOISE)):
        if (basic := basic_support(lifted[:, used], np.eye(1, len(lifted))[0])) is None:
            return
        chosen = used[basic]
        anchors = tuple(outer[i] for i in chosen)
        weights = barycentric(anchors, beta)
        if not weights or min(weights) <= 0:
            return
        size = float((left[chosen] / np.array(weights, float)).min())
        left[chosen] -= size * np.array(weights, float)
        # At the zero, each outer term is its share of x^β. Coordinates that are free are 1.
        axes = echelon(to_matrix(offsets[chosen].astype(int).tolist()))[1]
        logs = np.zeros(len(beta))
        ratios = np.log(shares[chosen] / sizes[chosen])
        logs[axes] = np.linalg.lstsq(offsets[chosen][:, axes], ratios)[0]
        yield _Piece(anchors, tuple(weights), beta, sign * size, np.exp(logs))


class _MomentProgram:
    """The least value on g of a functional y of trace 1, nonnegative on squares and on circuits.

    Its dual solution has g's circuits.
    """

    def __init__(
        self, g: Polynomial, exponents: Sequence[Exponent], blocks: Sequence[Sequence[Exponent]]
    ) -> None:
        self.column = {e: i for i, e in enumerate(exponents)}
        self.costs = [float(g.terms.get(e, 0)) for e in exponents]
        self.rows: list[dict[int, float]] = []
        self.cones: list[Cone] = []
        self._add(("zero", 1), [{self.column[times(a, a)]: 1 for block in blocks for a in block}])
        for block in blocks:
            upper = ((a, b) for j, b in enumerate(block) for a in block[: j + 1])
            entries = [{self.column[times(a, b)]: 1 if a == b else math.sqrt(2)} for a, b in upper]
            self._add(("semidefinite", len(block)), entries)

    def _add(self, cone: Cone, rows: list[dict[int, float]]) -> None:
        self.cones.append(cone)
        self.rows += rows

    def add_circuits(self, beta: Exponent, evens: Sequence[Exponent]) -> tuple[slice, slice]:
        """Some u >= |y_β| and z have u·exp((α - β)·z / u) <= y_α for each other even α.

        The rows of the two signs are returned, and those of the exponential cones.
        """
        u, first = len(self.costs), len(self.rows)
        self.costs += [0] * (1 + len(beta))
        y = self.column[beta]
        self._add(("nonnegative", 2), [{u: 1, y: -1}, {u: 1, y: 1}])
        for alpha in evens:
            if alpha != beta:
                steps = enumerate(zip(alpha, beta, strict=True), u + 1)
                slope = {z: float(a - b) for z, (a, b) in steps}
                self._add(("exponential", 3), [slope, {u: 1}, {self.column[alpha]: 1}])
        return slice(first, first + 2), slice(first + 2, len(self.rows))

    def solve(self, deadline: Deadline) -> Floats | None:
        """The dual solution, unless g seems to lie outside the cone."""
        entries = [(i, j, x) for i, row in enumerate(self.rows) for j, x in row.items()]
        rows, columns, values = zip(*entries, strict=True)
        offset = -np.eye(1, len(self.rows))[0]
        found = solve_conic(self.costs, (rows, columns, values), offset, self.cones, deadline)
        return None if found is None or self.costs @ found.primal < -_NOISE else found.dual
