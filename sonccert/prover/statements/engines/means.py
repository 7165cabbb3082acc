"""A goal that is the weighted AM-GM inequality as it was typed: c·(Σ t)^k >= a product.

Nothing is multiplied out, so the number of terms and the power make no difference.
"""

from collections.abc import Iterator
from fractions import Fraction

from flint import fmpz

from sonccert.algebra.linear import barycentric
from sonccert.algebra.rounding import primitive
from sonccert.deadline import Deadline
from sonccert.kernel.checker import Checker
from sonccert.kernel.expressions import Expression, factors, negative, scaled
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Identity, MeanInequality, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.search import Way, finished
from sonccert.prover.statements.writing import summands


def as_monomial(e: Expression) -> tuple[Fraction, dict[Expression, Fraction]]:
    """The size of e's rational coefficient, and the exponents of its other factors."""
    size, exponents = Fraction(1), dict[Expression, Fraction]()
    for base, k in factors(e):
        if base.kind == "constant" and k.denominator == 1:
            size *= abs(base.number) ** k.numerator
        elif base.kind != "constant":
            exponents[base] = exponents.get(base, Fraction(0)) + k
    return size, exponents


def sides_of_a_mean(goal: Relation) -> tuple[list[Expression], Expression] | None:
    """The terms of the goal's difference that have no minus sign, and the only one that has."""
    terms = summands(goal.difference)
    lesser = [t for t in terms if t.kind == "negative" or (t.kind == "constant" and t.number < 0)]
    if len(lesser) != 1 or len(terms) < 2 or not goal.difference.variables:
        return None
    return [t for t in terms if t is not lesser[0]], lesser[0]


def typed_mean(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    if (sides := sides_of_a_mean(sequent.goal)) is None or 0 not in sequent.goal.signs:
        return
    (outer, inner), size, k = sides, Fraction(1), 1
    if len(outer) == 1:
        size, exponents = as_monomial(outer[0])
        if len(exponents) != 1 or not size:
            return
        ((base, exponent),) = exponents.items()
        if base.kind != "sum" or exponent.denominator > 1 or exponent < 1:
            return
        outer, k = list(base.operands), exponent.numerator
        # A mean keeps its denominator under the power, where the numbers stay short.
        inside = Fraction(*(int(fmpz(n).root(k)) for n in size.as_integer_ratio()))
        if inside**k == size:
            outer = [scaled(inside, [term]) for term in outer]
        else:
            inner = negative(scaled(1 / size, [negative(inner)]))
    for weights in _weights(outer, inner, k):
        circuit = MeanInequality(tuple(outer), inner, tuple(weights), k)
        proof = Proof((circuit,), Identity(sequent.goal.difference))
        try:
            Checker(second_opinion=False).proof(sequent, proof)
        except Fault:
            continue
        yield finished(proof, 40)
        return


def _weights(outer: list[Expression], inner: Expression, k: int) -> Iterator[list[Fraction]]:
    """The barycentric coordinates; or where those are not unique, the terms' coefficients."""
    sizes, rows = zip(*map(as_monomial, outer), strict=True)
    target = {base: exponent / k for base, exponent in as_monomial(inner)[1].items()}
    bases = list(dict.fromkeys(base for row in (*rows, target) for base in row))
    columns = [primitive(row.get(base, Fraction(0)) for row in (*rows, target)) for base in bases]
    points = list(zip(*columns, strict=True))
    if points and (weights := barycentric(points[:-1], points[-1])):
        yield weights
    elif all(sizes):
        yield [size / sum(sizes) for size in sizes]
        yield [Fraction(1, len(sizes))] * len(sizes)
