"""A second checker, for tests: it reads a result's JSON with nothing but SymPy and mpmath."""

import json
from fractions import Fraction
from math import prod

import mpmath
import sympy

MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2"


def saved(result):
    return json.loads(result.to_json())


def evaluate(terms, point):
    return sum(
        Fraction(term["coefficient"]) * prod(point[v] ** p for v, p in term["monomial"].items())
        for term in terms
    )


def confirm(result):
    """Assert that the squares, circuits and counterexample show what they say; return the JSON."""
    document = saved(result)
    names, bound = document["variables"], Fraction(document["bound"] or 0)
    points = [
        {
            name: Fraction((7 * i + 3 * k) % 11 + 2, (5 * i + k) % 7 + 1)
            for i, name in enumerate(names)
        }
        for k in range(3)
    ]
    if document["counterexample"] is not None:
        point = {name: Fraction(x) for name, x in document["counterexample"].items()}
        assert evaluate(document["polynomial"], point) < 0
        assert document["domain"] == "real" or min(point.values(), default=0) >= 0
    for point in points if document["circuits"] is not None else ():
        total = sum(evaluate(circuit, point) for circuit in document["circuits"])
        assert total == evaluate(document["polynomial"], point) - bound
    for circuit in document["circuits"] or ():
        _confirm_circuit(circuit, names, document["domain"])
    for point in points if document["squares"] is not None else ():
        assert document["power"] % 2 or document["domain"] == "nonnegative"
        lifted = {name: x ** document["power"] for name, x in point.items()}
        _confirm_squares(
            document["squares"], point, evaluate(document["polynomial"], lifted) - bound
        )
    return document


def _confirm_squares(squares, point, value):
    if "**" not in json.dumps(squares):
        assert all(Fraction(square["weight"]) > 0 for square in squares)
        assert (
            sum(Fraction(s["weight"]) * evaluate(s["terms"], point) ** 2 for s in squares) == value
        )
        return
    total = 0
    for square in squares:
        weight = sympy.sympify(square["weight"]).evalf(80)
        assert weight > 0
        base = sum(
            sympy.sympify(t["coefficient"]).evalf(80) * evaluate([{**t, "coefficient": 1}], point)
            for t in square["terms"]
        )
        total += weight * base**2
    assert abs(total - value) <= 1e-60 * (1 + abs(value))


def _confirm_circuit(terms, names, domain):
    def is_outer(term):
        even = all(power % 2 == 0 for power in term["monomial"].values())
        return Fraction(term["coefficient"]) > 0 and (even or domain == "nonnegative")

    def column(term):
        return [1, *(term["monomial"].get(name, 0) for name in names)]

    def log(x):
        return mpmath.log(abs(x.numerator)) - mpmath.log(x.denominator)

    outer = [term for term in terms if is_outer(term)]
    if len(outer) == len(terms):
        return
    (inner,) = (term for term in terms if not is_outer(term))
    matrix = sympy.Matrix([column(term) for term in (*outer, inner)]).T
    reduced, pivots = matrix.to_DM().to_field().rref()
    assert pivots == tuple(range(len(outer)))
    weights = [Fraction(w.p, w.q) for w in reduced.to_Matrix()[: len(outer), -1]]
    assert min(weights) > 0
    with mpmath.workdps(150):
        theta = sum(
            log(Fraction(term["coefficient"]) / w) * w.numerator / w.denominator
            for term, w in zip(outer, weights, strict=True)
        )
        assert theta - log(Fraction(inner["coefficient"])) > -1e-140


def is_rational(document):
    return "**" not in json.dumps(document["squares"])


def is_binomial(document):
    return all(len(square["terms"]) <= 2 for square in document["squares"])
