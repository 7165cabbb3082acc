"""Checks of the evidence for "no". docs/mathematics.md says why each proves what it claims."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from sonccert.algebra.linear import diagonalise, is_clearly_definite
from sonccert.evidence.polynomials.certificate import (
    Descent,
    Evaluation,
    Moments,
    Obstruction,
    Point,
    Separation,
)
from sonccert.evidence.polynomials.support import is_midpoint, square_support
from sonccert.kernel.circuits import Domain, is_outer
from sonccert.kernel.faults import Budget, TooLarge, limit_powers, powers_budget, require
from sonccert.kernel.polynomial import (
    Exponent,
    Polynomial,
    dot,
    face,
    monomial_values,
    times,
)
from sonccert.kernel.rationals import add_up, height, sum_in_pairs, to_fmpq

MAX_BASIS = 400


def _check_point(f: Polynomial, point: Point, domain: Domain) -> None:
    require(domain == "real" or all(x >= 0 for x in point), "a point lies outside the domain")
    limit_powers([point], f.terms)


def check_evaluation(f: Polynomial, evaluation: Evaluation, domain: Domain) -> None:
    _check_point(f, evaluation.point, domain)
    require(f(evaluation.point) == evaluation.value, "the value given for a point is not f's value")


def descends(f: Polynomial, descent: Descent) -> bool:
    """Whether, along the curve, the highest power of s is positive and has a negative factor."""
    layers: dict[int, list[fmpq]] = {}
    for (e, c), power in zip(f.terms.items(), monomial_values(descent.point, f.terms), strict=True):
        layers.setdefault(dot(e, descent.direction), []).append(to_fmpq(c) * power)
    for level in sorted(layers, reverse=True):
        if (value := sum_in_pairs(layers[level])) != 0:
            return level > 0 and value < 0
    return False


def check_descent(f: Polynomial, descent: Descent, domain: Domain) -> None:
    _check_point(f, descent.point, domain)
    require(descends(f, descent), "f does not tend to minus infinity along the curve")


def check_separation(g: Polynomial, separation: Separation, domain: Domain) -> None:
    terms = face(g, separation.direction).terms
    values, points = separation.values, separation.points
    outer = [e for e, c in terms.items() if is_outer(e, c, domain)]
    require(
        values.keys() == {*outer, *points} and points.keys() <= terms.keys() - outer,
        "the functional needs a value for each outer term, and a point for each other value",
    )
    require(
        all(v > 0 for v in values.values()) and all(x > 0 for t in points.values() for x in t),
        "a value or a point of the functional is not positive",
    )
    budget, distinct = powers_budget(), set(points.values())
    limit_powers(distinct, outer, budget)
    for exponent, t in points.items():
        limit_powers([t], [exponent], budget)
    for e in outer:
        budget.spend(len(distinct), height(values[e]))
    require(
        is_nonnegative_on_circuits(values, points, outer),
        "the functional is not shown to be nonnegative on circuits",
    )
    total = add_up(abs(terms[e]) * (-v if e in points else v) for e, v in values.items())
    require(total == separation.value < 0, "the functional does not have the negative value given")


def is_nonnegative_on_circuits(
    values: Mapping[Exponent, Fraction], points: Mapping[Exponent, Point], outer: Sequence[Exponent]
) -> bool:
    """Whether |v_β|·t^α <= v_α·t^β for each outer term α, and each β with its positive point t."""
    if not outer:
        return True
    # For each point t, the least v_α / t^α.
    ceilings = {
        t: min(
            to_fmpq(values[e]) / power
            for e, power in zip(outer, monomial_values(t, outer), strict=True)
        )
        for t in set(points.values())
    }
    return all(
        to_fmpq(abs(values[e])) <= ceilings[t] * monomial_values(t, [e])[0]
        for e, t in points.items()
    )


def check_on_face(g: Polynomial, evidence: Obstruction | Moments) -> None:
    """The terms of g that are farthest along the evidence's direction are no sum of squares."""
    h = face(g, evidence.direction)
    support = square_support(h, evidence.inequalities)
    if isinstance(evidence, Obstruction):
        exponent = evidence.exponent
        require(
            exponent in h.terms and not is_outer(exponent, h.terms[exponent], "real"),
            "the obstruction does not name a term that can be negative",
        )
        require(not is_midpoint(exponent, support), "the term is in the maximal mediated set")
        return
    basis = evidence.basis
    if len(basis) > MAX_BASIS:
        raise TooLarge(f"the moment matrix has more than {MAX_BASIS} rows")
    require(sorted(basis) == sorted(support), "the basis is not that of the possible squares")
    check_moments(h, evidence)


def check_moments(h: Polynomial, evidence: Moments) -> None:
    """The functional is negative on h, and not on any square made of its basis."""
    basis, values = evidence.basis, evidence.values
    budget = Budget("the moment matrix", 30_000_000)
    budget.spend(len(basis) ** 2 * len(h.variables) * 2)
    total = add_up(c * values.get(e, 0) for e, c in h.terms.items())
    require(total == evidence.value < 0, "the functional does not have the negative value given")
    products = [[times(a, b) for b in basis] for a in basis]
    require(
        values.keys() <= {*h.terms, *(e for row in products for e in row)},
        "the functional has a value for a monomial that cannot occur",
    )
    matrix = [[values.get(e, Fraction(0)) for e in row] for row in products]
    for row in matrix:
        budget.spend(len(row), max(map(height, row)))
    require(
        is_clearly_definite(matrix) or diagonalise(matrix, budget.spend) is not None,
        "the moment matrix is not positive semidefinite",
    )
