"""`classify` for one circuit with radicals: Θ decides its sign, and its shape gives its graph."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from flint import arb, fmpq_mat

from sonccert.algebra.linear import echelon, to_matrix
from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.polynomials.certificate import Moments, Point
from sonccert.evidence.polynomials.radical_circuit import (
    RadicalCertificate,
    RadicalCircuit,
    check_radical_certificate,
    exact_sign,
)
from sonccert.kernel import radicals
from sonccert.kernel.circuits import CircuitGraph, Square
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import from_number
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.polynomial import Exponent, term_order
from sonccert.kernel.precision import working_precision
from sonccert.kernel.radicals import Number
from sonccert.kernel.rationals import from_ball, to_fmpq
from sonccert.prover.polynomials.search import Request
from sonccert.prover.polynomials.strategy import settle
from sonccert.prover.steps import OUT_OF_TIME
from sonccert.sos.mediated.binomial import theorem_3
from sonccert.sos.squares import monomial_square

_MAX_BITS = 2**13
_NESTED = (
    "Its inner exponent is mediated, so by Theorem 3 it has binomial squares. They would need "
    "roots of sums of roots, which are not written, so that is not claimed."
)


def classify_radical_circuit(f: RadicalCircuit, request: Request) -> RadicalCertificate:
    """The best certificate that is found in time and passes the checker."""
    found = RadicalCertificate(f, "proved" if f.excess() >= 0 else "undecided")
    try:
        if found.status == "proved":
            better = _with_squares(found, request)
        elif (point := _negative_point(f, request.deadline)) is not None:
            better = replace(found, status="disproved", counterexample=point)
        else:
            better = replace(found, reason="|c| is above Θ, by too little to write a point down.")
        check_radical_certificate(better)
    except OutOfTime:
        return replace(found, reason=OUT_OF_TIME)
    except (Fault, TooLarge) as fault:
        return replace(
            found, reason=f"More evidence was found, but did not pass the checker: {fault}."
        )
    return better


def _precisions(deadline: Deadline) -> Iterator[int]:
    bits = 2
    while bits <= _MAX_BITS:
        deadline.check()
        yield bits
        bits += 1 + bits // 2


def _below(x: Number, bits: int) -> Fraction:
    """A rational just below a positive number."""
    ends = Evaluator({}).enclosure(from_number(x), bits + 10)
    assert ends is not None
    return ends[0]


def _negative_point(f: RadicalCircuit, deadline: Deadline) -> Point | None:
    """Near the point where each outer term has its share λ_j. Others get almost none."""
    assert f.inner is not None
    first, *others = (e for e in f.terms if e != f.inner)
    offsets = [[a - b for a, b in zip(e, first, strict=True)] for e in others]
    axes = echelon(to_matrix(offsets))[1]
    inverse: fmpq_mat = to_matrix([[row[i] for i in axes] for row in offsets]).inv()
    for bits in _precisions(deadline):
        point = [Fraction(1)] * len(f.variables)
        with working_precision(bits + 64):
            shares = (
                f.weights.get(e, Fraction(1, 4**bits)) / _below(f.terms[e], bits)
                for e in (first, *others)
            )
            base, *logs = (arb(to_fmpq(share)).log() for share in shares)
            for axis, row in zip(axes, inverse.tolist(), strict=True):
                value = sum((k * (x - base) for k, x in zip(row, logs, strict=True)), arb(0)).exp()
                point[axis] = shorten(from_ball(value), Fraction(1, 2**bits))
        if exact_sign(from_number(f.terms[f.inner])) > 0:
            point[next(i for i, k in enumerate(f.inner) if k % 2)] *= -1
        if exact_sign(f.expression, dict(zip(f.variables, point, strict=True))) < 0:
            return tuple(point)
    return None


def _with_squares(found: RadicalCertificate, request: Request) -> RadicalCertificate:
    f = found.circuit
    request = replace(request, style=replace(request.style, form="radical"))
    shape = settle(f.shape, "classify", f.domain, False, request)
    not_sos = None if isinstance(shape.not_sos, Moments) else shape.not_sos
    found = replace(found, not_sos=not_sos, reason=shape.reason)
    if f.inner is None:
        return replace(found, power=shape.power, squares=_left_over(f, {}, shape.power))
    if not shape.graphs:
        return found
    if (paying := _single_products(f, request.deadline)) is None:
        return replace(found, reason=_NESTED)
    graph = replace(shape.graphs[0], circuit=0)
    squares = _from_graph(paying, graph, shape.power) + _left_over(f, paying.terms, shape.power)
    return replace(found, power=shape.power, squares=squares, graphs=(graph,))


def _single_products(f: RadicalCircuit, deadline: Deadline) -> RadicalCircuit | None:
    """A nonnegative circuit under f, with no sum of roots as an outer coefficient."""
    assert f.inner is not None
    sums = [e for e in f.weights if len(radicals.parts(f.terms[e])) > 1]
    for bits in _precisions(deadline) if not sums or f.excess() else ():
        terms = {e: f.terms[e] for e in (*f.weights, f.inner)}
        error = Fraction(1, 2**bits)
        terms |= {e: shorten(_below(terms[e], bits) * (1 - error), error) for e in sums}
        if (smaller := replace(f, terms=terms)).excess() >= 0:
            return smaller
    return None


def _from_graph(f: RadicalCircuit, graph: CircuitGraph, power: int) -> tuple[Square, ...]:
    assert f.inner is not None
    factors = []
    for exponent, weight in f.weights.items():
        ((size, root),) = radicals.parts(f.terms[exponent])
        top, bottom = (size / weight).as_integer_ratio()
        factors.append([*root, (top, Fraction(1)), (bottom, Fraction(-1))])
    anchors = [_dilated(e, power) for e in f.weights]
    inner = _dilated(f.inner, power), f.terms[f.inner]
    squares = theorem_3(anchors, factors, inner, graph.children, graph.weights)
    return tuple(Square(_tidy(s.weight), tuple((e, _tidy(c)) for e, c in s.terms)) for s in squares)


def _left_over(
    f: RadicalCircuit, used: Mapping[Exponent, Number], power: int
) -> tuple[Square, ...]:
    squares = []
    for exponent in sorted(f.terms.keys() - {f.inner}, key=term_order, reverse=True):
        taken = radicals.parts(used.get(exponent, Fraction(0)))
        rest = radicals.add([f.terms[exponent], *(radicals.product(r, -c) for c, r in taken)])
        if rest:
            squares.append(monomial_square(_dilated(exponent, power), rest))
    return tuple(squares)


def _dilated(exponent: Exponent, power: int) -> Exponent:
    return tuple(power * k for k in exponent)


def _tidy(x: Number) -> Number:
    """With its roots over one coprime base."""
    return Evaluator({}).value(from_number(x)) or x
