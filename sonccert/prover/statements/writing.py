"""Polynomials as the expressions that a reader will see, and names for what a proof defines."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from sonccert.algebra.rings import Poly
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import (
    Expression,
    add,
    constant,
    divide,
    multiply,
    negative,
    power,
    rewriter,
    scaled,
    variable,
)
from sonccert.kernel.faults import TooLarge, require_time
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import (
    NONNEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Comparison,
    Relation,
    Signs,
)
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import spell

# Longer polynomials are not worth factoring: nobody reads them.
_READABLE = 40
# Writing a longer one takes seconds.
_MAX_TERMS = 20_000
# The comparison with 0 that says that an expression has these signs.
COMPARISONS: dict[Signs, Comparison] = {POSITIVE: ">", NONNEGATIVE: ">=", NULL: "=", NONZERO: "!="}
# The same few powers of the variables are in term after term.
_power = lru_cache(maxsize=256)(power)


def as_expression(p: Poly, names: Sequence[Expression]) -> Expression:
    """p term by term, with a positive one first if it has two."""
    if len(p) > _READABLE:
        require_time()
        if len(p) > _MAX_TERMS:
            raise TooLarge("a polynomial has too many terms to write")
    terms = [
        scaled(to_fraction(c), [_power(x, k) for x, k in zip(names, e, strict=True) if k])
        for e, c in p.terms()
    ]
    return add(terms[::-1] if len(p) == 2 and p.coeffs()[0] < 0 < p.coeffs()[1] else terms)


def as_fraction(e: Expression, names: Sequence[Expression]) -> tuple[Poly, Poly]:
    """The numerator and the denominator, in lowest terms. The names are its variables and atoms."""
    keys = [str(i) for i in range(len(names))]
    rewrite = rewriter({name: variable(key) for name, key in zip(names, keys, strict=True)})
    top, bottom = expander(keys).fraction(rewrite(e))
    return modulo_surds(Poly(top), names), modulo_surds(Poly(bottom), names)


def factored(
    p: Poly, names: Sequence[Expression], exponent: int = 1
) -> tuple[Fraction, list[Expression]]:
    """p^exponent as a number, a monomial and the rest, which is factored if that is shorter."""
    if len(p) > _READABLE:
        return Fraction(1), [power(as_expression(p, names), exponent)]
    if len(p) == 1:
        powers = zip(names, p.monomial(0), strict=True)
        parts = [_power(x, k * exponent) for x, k in powers if k]
        return to_fraction((p**exponent).leading_coefficient()), parts
    size, factors = p.factor()
    factors.sort(key=lambda pair: (len(pair[0]), [[-k for k in e] for e in pair[0].monoms()]))
    parts = [power(as_expression(q, names), k * exponent) for q, k in factors]
    monomial = p.term_content()
    if len(factors) > 1:
        plain = [part for part, (q, _) in zip(parts, factors, strict=True) if len(q) == 1]
        plain.append(power(as_expression(p / monomial / size, names), exponent))
        parts = min(parts, plain, key=lambda found: len(spell(multiply(found))))
    return to_fraction(size) ** exponent, parts


def flattened(factors: Iterable[Expression], coefficient: Fraction = Fraction(1)) -> Expression:
    """The product, with its numbers in front, and each factor joined with its own powers.

    No factor is taken apart, since it may be a fact.
    """
    factors = list(factors)
    exponents: dict[Expression, Fraction] = {}
    for e in factors:
        if e.kind == "constant":
            coefficient *= e.number
        else:
            joins = e.kind == "power" and not e.is_root and e.operands[0] in factors
            base, k = (e.operands[0], e.number) if joins else (e, Fraction(1))
            exponents[base] = exponents.get(base, Fraction(0)) + k
    powers = [power(base, k) for base, k in exponents.items()]
    return scaled(coefficient, sorted(powers, key=_monomials_first))


def _monomials_first(e: Expression) -> tuple[bool, bool, str]:
    name = (e.operands[0] if e.kind == "power" else e).name
    return bool(e.variables), not name, name


def summands(e: Expression) -> list[Expression]:
    """The terms of e, with brackets around sums and minus signs opened."""
    if e.kind == "sum":
        return [term for operand in e.operands for term in summands(operand)]
    if e.kind == "negative" and e.operands[0].kind == "sum":
        return list(map(negative, summands(e.operands[0])))
    return [] if e.kind == "constant" and not e.number else [e]


def typed_factors(e: Expression, k: Fraction = Fraction(1)) -> list[tuple[Expression, Fraction]]:
    """Bases and exponents whose product is e^k. Unlike `factors`, it keeps signs and roots."""
    match e.kind:
        case "product":
            return [pair for operand in e.operands for pair in typed_factors(operand, k)]
        case "quotient":
            return typed_factors(e.operands[0], k) + typed_factors(e.operands[1], -k)
        case "negative":
            return [(constant(-1), k), *typed_factors(e.operands[0], k)]
        case "power" if e.is_root:
            return [(e.operands[0], k * e.number)]
        case "power":
            return typed_factors(e.operands[0], k * e.number) if e.number else []
    return [(e, k)]


def product_of(factors: Iterable[tuple[Expression, Fraction]]) -> Expression:
    """The product of powers, as a quotient if some exponents are negative."""
    size, top, bottom = Fraction(1), list[Expression](), list[Expression]()
    for base, k in factors:
        if base.kind == "constant" and abs(k) == 1:
            size *= base.number ** int(k)
        else:
            (top if k > 0 else bottom).append(power(base, abs(k)))
    if not bottom:
        return scaled(size, top)
    quotient = divide(scaled(abs(size.numerator), top), scaled(size.denominator, bottom))
    return negative(quotient) if size < 0 else quotient


def turned(relation: Relation) -> Relation:
    """-a >= -b as a <= b."""
    if relation.left.kind != "negative" or relation.comparison not in (">=", ">"):
        return relation
    right = add(map(negative, summands(relation.right)))
    return Relation(negative(relation.left), "<=" if relation.comparison == ">=" else "<", right)


def modulo_surds(p: Poly, names: Sequence[Expression]) -> Poly:
    """p with 2 for (√2)², and so on, where the name of a variable is a root of a number."""
    for name, x in zip(names, p.context().gens(), strict=False):
        if name.is_root and name.operands[0].kind == "constant" and name.operands[0].number:
            base = p.context().constant(name.operands[0].number)
            p %= x**name.number.denominator - base**name.number.numerator
    return p


def fresh_names(sequent: Sequent, count: int, *preferred: str) -> list[str]:
    """New names: the first run of letters that is free and long enough, or one with indices."""
    taken = {*sequent.variables, *sequent.definitions.values}
    for letters in preferred:
        if len(letters) >= count and taken.isdisjoint(letters[:count]):
            return list(letters[:count])
    numbered: Iterator[str] = (f"{preferred[0][0]}{i}" for i in itertools.count(1))
    return list(itertools.islice((name for name in numbered if name not in taken), count))
