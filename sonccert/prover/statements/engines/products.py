"""AM-GM under a fact about a product: Σ t >= c·m, where the terms' mean is m times a power of it.

With r that power of the product over its bound, the fact says r >= 1, and AM-GM that Σ t >= c·m·r.
Nothing is multiplied out, so the number of variables makes no difference.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from sonccert.algebra.simplex import Tableau
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    constant,
    divide,
    multiply,
    negative,
    power,
    scaled,
    subtract,
    variable,
)
from sonccert.kernel.relations import NONZERO, NULL, POSITIVE, Relation
from sonccert.kernel.rules import (
    Contradiction,
    Definition,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
    Step,
)
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.engines.means import as_monomial, sides_of_a_mean
from sonccert.prover.statements.search import Way, finished, holds
from sonccert.prover.statements.writing import fresh_names, summands

# The proof that r >= 1 has as many terms as the index of the root.
_MAX_INDEX = 1_000


def mean_of_a_product(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """The sum is in the goal and the product in a fact; or the other way round."""
    for steps, terms in _candidates(sequent, sequent.facts, deadline):
        if holds(sequent, proof := Proof(steps, Identity(add(terms)))):
            yield finished(proof, 250)
            return
    if _as_bound(supposed := sequent.goal.negated) is None:
        return
    opening = Contradiction(suppose=True)
    for fact in sequent.facts:
        if fact.signs == NONZERO:
            continue
        # The claim is what the fact rules out. An equation rules out either sign.
        excesses = [negative(fact.difference), *([fact.difference] if fact.signs == NULL else [])]
        for excess in excesses:
            claim = Relation(excess, ">=" if fact.signs == POSITIVE else ">")
            for steps, terms in _candidates(sequent.showing(claim), [supposed], deadline):
                proof = Proof((opening, *steps), Identity(add([*terms, negative(excess)])))
                if holds(sequent, proof):
                    yield finished(proof, 350)
                    return


def _as_bound(fact: Relation) -> tuple[Expression, Fraction, int] | None:
    """P, c > 0 and a sign, for a fact whose difference is sign·(P - c), with a product P."""
    terms = summands(fact.difference)
    numbers = [term for term in terms if not term.variables]
    if len(terms) != 2 or len(numbers) != 1 or fact.signs == NONZERO:
        return None
    (product,) = (term for term in terms if term.variables)
    size, others = as_monomial(numbers[0])
    if others or not numbers[0].is_rational or len(as_monomial(product)[1]) < 2:
        return None
    return (negative(product), size, -1) if product.kind == "negative" else (product, size, 1)


def _candidates(
    sequent: Sequent, facts: Sequence[Relation], deadline: Deadline
) -> Iterator[tuple[tuple[Step, ...], list[Expression]]]:
    """Steps, and terms that add up to the goal's difference. The checker has to judge them."""
    if (sides := sides_of_a_mean(sequent.goal)) is None or len(sides[0]) < 2:
        return
    outer, lesser = sides[0], negative(sides[1])
    for fact in facts:
        if (bound := _as_bound(fact)) is None:
            continue
        if (found := _weights(outer, lesser, bound[0], deadline)) is None:
            continue
        weights, exponent = found
        if not exponent or exponent.denominator > _MAX_INDEX:
            continue
        steps, r = _at_least_one(sequent, fact, bound, exponent)
        written = power(steps[-2].value, abs(exponent.numerator))
        mean = MeanInequality(tuple(outer), negative(multiply([lesser, written])), tuple(weights))
        lower = add([power(r, j) if j else ONE for j in range(abs(exponent.numerator))])
        surplus = [subtract(r, ONE)] if abs(exponent.numerator) == 1 else [subtract(r, ONE), lower]
        yield (*steps, mean), [mean.expression, scaled(1, [lesser, *surplus])]


def _at_least_one(
    sequent: Sequent, fact: Relation, bound: tuple[Expression, Fraction, int], exponent: Fraction
) -> tuple[tuple[Step, Definition, Lemma], Expression]:
    """Steps that name r, the root of P/c or c/P with the exponent's index, and show r >= 1."""
    product, size, sign = bound
    excess = scaled(sign, [fact.difference])
    if exponent > 0:
        ratio = scaled(1 / size, [product])
        surplus = scaled(1 / size, [excess])
        positive = Proof((), Identity(add([excess, constant(size)])))
    else:
        ratio = divide(constant(size), product)
        surplus = divide(negative(excess), product)
        positive = Proof((), Identity(product))
    (name,) = fresh_names(sequent, 1, "r", "t", "s")
    r, index = variable(name), exponent.denominator
    lower = add([power(r, j) if j else ONE for j in range(index)])
    claim = Relation(r, ">" if fact.signs == POSITIVE else ">=", ONE)
    return (
        Lemma(Relation(product, ">"), positive),
        Definition(name, power(ratio, Fraction(1, index))),
        Lemma(claim, Proof((), Identity(surplus, lower))),
    ), r


def _weights(
    outer: Sequence[Expression], lesser: Expression, product: Expression, deadline: Deadline
) -> tuple[list[Fraction], Fraction] | None:
    """Positive λ of sum 1, and k, such that Π t^λ is a multiple of lesser·product^k."""
    rows: dict[Expression, int] = {}

    def column(e: Expression, sign: int = 1) -> dict[int, Fraction]:
        return {rows.setdefault(b, len(rows) + 1): sign * k for b, k in as_monomial(e)[1].items()}

    terms = [column(term) | {0: Fraction(1)} for term in outer]
    right, shift = column(lesser) | {0: Fraction(1)}, column(product, -1)
    tableau = Tableau([shift, *terms], right)
    if tableau.make_nonnegative(1, deadline) is not None:
        return None
    exponent, *weights = tableau.values()
    if all(weights):
        return weights, exponent
    # The weights are not unique. Those of the coefficients suit an equality at (1, ..., 1).
    sizes = [as_monomial(term)[0] for term in outer]
    weights = [size / sum(sizes) for size in sizes]
    row = next(row for row, k in shift.items() if k)
    mean = sum(weight * term.get(row, 0) for weight, term in zip(weights, terms, strict=True))
    return weights, (right.get(row, 0) - mean) / shift[row]
