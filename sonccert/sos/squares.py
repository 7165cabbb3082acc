"""Squares in one normal form, so that equal ones merge and numbers stay short."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations_with_replacement

from sonccert.algebra.rounding import primitive
from sonccert.kernel import radicals
from sonccert.kernel.circuits import Circuit, Square
from sonccert.kernel.polynomial import Exponent, term_order, times
from sonccert.kernel.rationals import height


def half(exponent: Exponent) -> Exponent:
    return tuple(power // 2 for power in exponent)


def monomial_square(exponent: Exponent, coefficient: radicals.Number) -> Square:
    return Square(coefficient, ((half(exponent), Fraction(1)),))


def rational_square(weight: Fraction, terms: Mapping[Exponent, Fraction]) -> Square:
    """Written with the leading coefficient 1, or with coprime integers if that is shorter."""
    exponents = sorted((e for e in terms if terms[e]), key=term_order, reverse=True)
    monic = [terms[e] / terms[exponents[0]] for e in exponents]
    forms = [
        (weight * (terms[exponents[0]] / coefficients[0]) ** 2, coefficients)
        for coefficients in ([Fraction(c) for c in primitive(monic)], monic)
    ]
    weight, coefficients = min(forms, key=lambda form: sum(map(height, (form[0], *form[1]))))
    return Square(weight, tuple(zip(exponents, coefficients, strict=True)))


def merge(squares: Iterable[Square]) -> tuple[Square, ...]:
    """Add up the squares that are multiples of one another, and put single terms last."""
    weights: dict[tuple[tuple[Exponent, radicals.Number], ...], list[radicals.Number]] = {}
    for square in squares:
        weight, terms = square.weight, square.terms
        if isinstance(weight, Fraction) and (plain := _rational_terms(terms)):
            leading = plain[max(plain, key=term_order)]
            weight = weight * leading**2
            terms = tuple(sorted((e, c / leading) for e, c in plain.items()))
        weights.setdefault(terms, []).append(weight)
    merged = []
    for terms, summands in weights.items():
        weight = radicals.add(summands)
        if isinstance(weight, Fraction) and (plain := _rational_terms(terms)):
            merged += [rational_square(weight, plain)] if weight else []
        else:
            merged.append(Square(weight, terms))
    return tuple(sorted(merged, key=lambda square: len(square.terms) == 1))


def _rational_terms(terms: Iterable[tuple[Exponent, radicals.Number]]) -> dict[Exponent, Fraction]:
    """Empty if a coefficient is irrational."""
    plain = {}
    for exponent, coefficient in terms:
        if not isinstance(coefficient, Fraction):
            return {}
        plain[exponent] = coefficient
    return plain


def as_circuits(squares: Iterable[Square], power: int) -> tuple[Circuit, ...] | None:
    """Rational binomial squares for g(x^power) as circuits for g, if that is what they all are."""
    circuits = []
    for square in squares:
        terms = _rational_terms(square.terms)
        if not isinstance(square.weight, Fraction) or len(terms) not in (1, 2):
            return None
        expanded = []
        for (a, x), (b, y) in combinations_with_replacement(terms.items(), 2):
            if any(p % power for p in times(a, b)):
                return None
            exponent = tuple(p // power for p in times(a, b))
            expanded.append((exponent, square.weight * x * y * (1 if a == b else 2)))
        inner = expanded.pop(1) if len(terms) == 2 else None
        circuits.append(Circuit(tuple(expanded), inner, (Fraction(1, 2),) * 2 if inner else ()))
    return tuple(circuits)
