"""A family as a sum of polynomials in the variables, each times a function of the parameters."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from sonccert.evidence.conditions.evidence import Family, Term
from sonccert.evidence.conditions.monomials import factored
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    monomial,
    multiply,
    negative,
    power,
    scaled,
    variable,
)
from sonccert.kernel.polynomial import Exponent, Terms, collect
from sonccert.kernel.rationals import to_fraction


class Summand(NamedTuple):
    weight: Expression
    terms: Terms


def combination(*pairs: tuple[Fraction | int, Terms]) -> Terms:
    return collect((e, factor * c) for factor, terms in pairs for e, c in terms.items())


def by_parameters(family: Family, terms: Sequence[Term]) -> tuple[Terms, list[Summand]]:
    """What has no parameter, and the summand of each monomial in them. Multiples make one."""
    groups: dict[Expression, dict[Exponent, Fraction]] = {}
    names = list(map(variable, family.parameters))
    for exponent, coefficient in terms:
        if (expanded := _expanded(coefficient, family.parameters)) is None:
            groups.setdefault(coefficient, {})[exponent] = Fraction(1)
        for powers, c in (expanded or {}).items():
            groups.setdefault(monomial(Fraction(1), powers, names), {})[exponent] = c
    fixed = groups.pop(ONE, {})
    alike: dict[tuple[tuple[Exponent, Fraction], ...], list[Expression]] = {}
    for weight, own in groups.items():
        first = next(iter(own.values()))
        shape = tuple((exponent, c / first) for exponent, c in own.items())
        alike.setdefault(shape, []).append(scaled(first, [weight]))
    return fixed, [Summand(add(weights), dict(shape)) for shape, weights in alike.items()]


def as_typed(family: Family, e: Expression) -> list[Summand]:
    """Those summands of e that were typed as a function of the parameters times a polynomial."""
    if e.kind == "sum":
        return [summand for term in e.operands for summand in as_typed(family, term)]
    if e.kind == "negative":
        return [Summand(negative(w), terms) for w, terms in as_typed(family, negative(e))]
    number, powers = factored(e)
    weight = [power(b, k) for b, k in powers.items() if b.variables.isdisjoint(family.variables)]
    own = [power(b, k) for b, k in powers.items() if not b.variables.isdisjoint(family.variables)]
    if any(not factor.variables.isdisjoint(family.parameters) for factor in own):
        return []
    terms = _expanded(multiply(own), family.variables)
    return [Summand(scaled(number, weight), terms)] if terms else []


def _expanded(e: Expression, names: Sequence[str]) -> Terms | None:
    """None unless it is a polynomial."""
    top, bottom = expander(names).fraction(e)
    if not bottom.is_constant():
        return None
    return {
        tuple(map(int, powers[: len(names)])): to_fraction(c / bottom.leading_coefficient())
        for powers, c in top.terms()
    }
