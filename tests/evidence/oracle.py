"""The definitions of the refutations, applied naively and with none of the product's code."""

import itertools
import math
from fractions import Fraction

import sympy


def _exponent(document, monomial):
    return tuple(monomial.get(name, 0) for name in document["variables"])


def _point(document, point):
    return [Fraction(point[name]) for name in document["variables"]]


def _power(point, exponent):
    return math.prod(x**p for x, p in zip(point, exponent, strict=True))


def _terms(document, shift=0):
    terms = {_exponent(document, {}): -Fraction(shift or 0)}
    for t in document["polynomial"]:
        e = _exponent(document, t["monomial"])
        terms[e] = terms.get(e, 0) + Fraction(t["coefficient"])
    return {e: c for e, c in terms.items() if c}


def _face(document, evidence):
    terms = _terms(document, document["bound"])
    level = {e: sum(a * b for a, b in zip(e, evidence["direction"], strict=True)) for e in terms}
    return {e: c for e, c in terms.items() if level[e] == max(level.values())}


def _values(document, evidence):
    return {_exponent(document, v["monomial"]): Fraction(v["value"]) for v in evidence["values"]}


def _squares(terms):
    return {e for e, c in terms.items() if c > 0 and not any(p % 2 for p in e)}


def _sums(points):
    return {tuple(map(sum, zip(a, b, strict=True))) for a, b in itertools.combinations(points, 2)}


def mediated_halves(anchors):
    """Half of each even point of the maximal mediated set, from the whole bounding box."""
    halves = {tuple(p // 2 for p in e) for e in anchors}
    if not halves:
        return set()
    points = set(itertools.product(*(range(max(c) + 1) for c in zip(*halves, strict=True))))
    while True:
        sums = _sums(points)
        kept = halves | {a for a in points if tuple(2 * p for p in a) in sums}
        if kept == points:
            return points
        points = kept


def _value(document, point):
    return sum(c * _power(_point(document, point), e) for e, c in _terms(document).items())


def _counterexample(document, point):
    value = _value(document, point)
    return value == Fraction(document["counterexample_value"]) and (
        value < 0 or (value == 0 and document["strict"])
    )


def _lowest(document, lowest):
    return _value(document, lowest["point"]) == Fraction(lowest["value"])


def _descent(document, descent):
    s = sympy.Symbol("s", positive=True)
    point = _point(document, descent["point"])
    curve = [sympy.Rational(x) * s**d for x, d in zip(point, descent["direction"], strict=True)]
    along = sum(sympy.Rational(c) * _power(curve, e) for e, c in _terms(document).items())
    return sympy.limit(along, s, sympy.oo) == -sympy.oo


def _not_sonc(document, evidence):
    terms, v = _face(document, evidence), _values(document, evidence)
    outer = _squares(terms)
    points = {
        _exponent(document, p["monomial"]): _point(document, p["point"]) for p in evidence["points"]
    }
    total = sum(terms[a] * v[a] for a in outer) - sum(abs(terms[b]) * v[b] for b in points)
    return (
        total == Fraction(evidence["value"]) < 0
        and outer.isdisjoint(points)
        and min(*v.values(), *itertools.chain(*points.values())) > 0
        and all(
            v[b] * _power(t, a) <= v[a] * _power(t, b) for b, t in points.items() for a in outer
        )
    )


def _not_sos(document, evidence):
    terms = _face(document, evidence)
    basis = mediated_halves(_squares(terms))
    if evidence["kind"] == "obstruction":
        e = _exponent(document, evidence["monomial"])
        return e in terms.keys() - _squares(terms) - _sums(basis)
    v = _values(document, evidence)
    matrix = sympy.Matrix(
        [[v.get(tuple(map(sum, zip(a, b, strict=True))), 0) for a in basis] for b in basis]
    )
    # A symmetric matrix is semidefinite when its characteristic polynomial alternates in sign.
    alternates = all(c * (-1) ** i >= 0 for i, c in enumerate(matrix.charpoly().all_coeffs()))
    total = sum(c * v.get(e, 0) for e, c in terms.items())
    return alternates and total == Fraction(evidence["value"]) < 0


REFUTATIONS = {
    "counterexample": _counterexample,
    "lowest": _lowest,
    "descent": _descent,
    "not_sonc": _not_sonc,
    "not_sos": _not_sos,
}


def refutations_are_valid(document):
    """For a document over the reals."""
    return all(valid(document, document[k]) for k, valid in REFUTATIONS.items() if document.get(k))
