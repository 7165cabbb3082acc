"""Raising both sides to a power: X >= Y follows from X^k >= Y^k, if X is not negative."""

import math
from collections.abc import Iterator
from itertools import combinations

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    constant,
    divide,
    factors,
    multiply,
    negative,
    power,
    scaled,
    subtract,
    variable,
)
from sonccert.kernel.faults import require
from sonccert.kernel.rationals import height
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE, Relation
from sonccert.kernel.rules import Cases, Contradiction, Definition, Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way, after_lemmas, by_lemma, finished
from sonccert.prover.statements.signs import evidence_for
from sonccert.prover.statements.writing import fresh_names, summands, typed_factors

_MAX_INDEX, _MAX_EXPANDED = 19, 1_000
# A power of a number with more bits than this stays as it is written.
_LONG_NUMBER = 10_000


def index(term: Expression) -> int:
    """The least power that frees a product of its outermost roots."""
    return math.lcm(*(exponent.denominator for _, exponent in factors(term)))


def has_high_roots(sequent: Sequent) -> bool:
    """Such a root is better bounded than cleared, which would raise the degree as much."""
    found = atoms(relation.difference for relation in (sequent.goal, *sequent.facts))
    return any(atom.number.denominator > _MAX_INDEX for atom in found)


def raised(e: Expression, k: int) -> Expression:
    """e^k, with the power taken into each factor, where it can cancel a root."""
    match e.kind:
        case "constant":
            return constant(e.number**k) if k * height(e.number) < _LONG_NUMBER else power(e, k)
        case "negative":
            return negative(raised(e.operands[0], k)) if k % 2 else raised(e.operands[0], k)
        case _ if e.is_rational:
            return power(e, k)
        case "product":
            return multiply(raised(factor, k) for factor in e.operands)
        case "quotient":
            return divide(*(raised(operand, k) for operand in e.operands))
        case "power":
            return power(e.operands[0], e.number * k)
        case "abs" if k % 2 == 0:
            return raised(e.operands[0], k)
        case "sum" if k == 2:
            terms = summands(e)
            mixed = (_signed_product(2, pair) for pair in combinations(terms, 2))
            return add([*(raised(term, 2) for term in terms), *mixed])
    return power(e, k)


def _signed_product(size: int, terms: tuple[Expression, ...]) -> Expression:
    sign = math.prod(-1 if term.kind == "negative" else 1 for term in terms)
    return scaled(size * sign, [negative(t) if t.kind == "negative" else t for t in terms])


def raise_sides(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Put one or two terms with roots on a side of their own, or one on each side."""
    terms = summands(sequent.definitions.resolve(sequent.goal.difference))
    rooted = [term for term in terms if index(term) > 1]
    k = math.lcm(*map(index, rooted))
    if not 0 < len(rooted) <= (2 if k == 2 or len(terms) == 2 else 1) or k > _MAX_INDEX:
        return
    samples = Samples(sequent, deadline)
    if (sides := _sides(terms, k, sequent.goal.signs == POSITIVE, samples)) is not None:
        yield from _by_powers(samples, sides, k)


def square_pairs(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Of three or four square roots, two on each side leave at most two. The rest counts as one."""
    terms = summands(sequent.definitions.resolve(sequent.goal.difference))
    rooted = [term for term in terms if index(term) > 1]
    plain = [term for term in terms if index(term) == 1]
    if len(rooted) < 3 or any(index(term) != 2 for term in rooted):
        return
    of_sums = [
        t for t in rooted if any(b.kind == "sum" and k.denominator > 1 for b, k in factors(t))
    ]
    if len(rooted) + bool(plain) > 4 and len(of_sums) != 1:
        return
    samples = Samples(sequent, deadline)
    greater = [term for term in rooted if -1 not in samples.signs(term)]
    lesser = [term for term in rooted if term not in greater]
    if of_sums in (greater, lesser) and len(of_sums) == 1:
        # The roots on the other side are those of variables, which cost little.
        (lesser if of_sums == greater else greater).extend(plain)
    elif greater and lesser and max(len(greater), len(lesser)) == 2:
        min(greater, lesser, key=len).extend(plain)
    else:
        return
    if greater and lesser and -1 not in samples.signs(x := _side(greater)):
        yield from _by_powers(samples, (x, _side(list(map(negative, lesser)))), 2)


def square_bars(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """X >= |Y| needs no cases if X is one term, and X or Y is better squared."""
    terms = summands(sequent.goal.difference)
    barred = [t for t in terms if any(base.kind == "abs" for base, _ in typed_factors(t))]
    if len(terms) != 2 or len(barred) != 1 or barred[0].kind != "negative":
        return
    (x,), y = (term for term in terms if term is not barred[0]), negative(barred[0])
    is_product = sum(bool(base.variables) for base, _ in factors(y)) > 1
    if index(x) == 2 or (index(x) == 1 and is_product):
        yield from _by_powers(Samples(sequent, deadline), (x, y), 2)


def _by_powers(samples: Samples, sides: tuple[Expression, Expression], k: int) -> Iterator[Way]:
    sequent = samples.sequent
    x, y = sides
    claim = Relation(raised(x, k), ">" if sequent.goal.signs == POSITIVE else ">=", raised(y, k))
    f = sequent.definitions.resolve(sequent.goal.difference)
    if len(atoms([claim.difference])) > len(atoms([f])):
        return
    if -1 not in samples.signs(claim.difference):
        yield way_by_powers(sequent, x, y, k, claim)
        return
    # Where Y is negative the goal is plain, though its square may be false.
    case = Relation(y, ">=")
    main = way_by_powers(sequent.knowing(case), x, y, k, claim)
    other = sequent.knowing(case.negated)

    def assemble(sign: Proof, *proofs: Proof) -> Proof:
        fails = Proof((Lemma(Relation(x, ">="), sign),), Identity(add([x, negative(y)])))
        return Proof((), Cases(case, main.assemble(*proofs), fails))

    yield Way(assemble, (other.showing(Relation(x, ">=")), *main.premises), 100 + main.length)


def _sides(
    terms: list[Expression], k: int, strict: bool, samples: Samples
) -> tuple[Expression, Expression] | None:
    """X and Y whose difference is the sum of the terms, with X not negative at the samples."""
    plain = [term for term in terms if index(term) == 1]
    signs = {term: samples.signs(term) for term in terms if index(term) > 1}
    rooted = [term for term in terms if term in signs]
    # A term of both signs, such as x·√y, is tried on each side.
    for lesser in (
        [term for term in rooted if 1 not in signs[term]],
        [term for term in rooted if -1 in signs[term]],
    ):
        greater = [term for term in rooted if term not in lesser]
        if k > 2 and max(len(lesser), len(greater)) > 1:
            continue
        splits = [(greater + plain, lesser)] if lesser else []
        for left, right in [*splits, (greater, lesser + plain)]:
            # With nothing on the right, X >= 0 would be the goal again.
            if left and (right or strict) and -1 not in samples.signs(x := _side(left)):
                return x, _side(list(map(negative, right)))
    return None


def _side(terms: list[Expression]) -> Expression:
    """The sum, with the terms that have no root in one bracket."""
    plain = [term for term in terms if index(term) == 1]
    rooted = [term for term in terms if index(term) > 1]
    if rooted and len(plain) > 1:
        plain = [multiply([constant(1), add(plain)])]
    return add(rooted + plain)


def way_by_powers(sequent: Sequent, x: Expression, y: Expression, k: int, claim: Relation) -> Way:
    """The goal is x >= y, or x > y, and `claim` says the same of their powers."""
    evidence, length = evidence_for(sequent, [x, y]), 60 + 2 * claim.difference.size
    if k == 2 and evidence.signs(add([x, y])) == POSITIVE:
        return by_lemma(sequent, claim, Proof((), Identity(claim.difference, add([x, y]))), length)
    needs = [claim] if evidence.signs(x) <= NONNEGATIVE else [claim, Relation(x, ">=")]
    # Suppose that d = y - x is positive. Then so is y^k - x^k = (x + d)^k - x^k.
    names = fresh_names(sequent, 2, "LR", "XY", "AB", "PQ")
    left, right = map(variable, names)
    gap = subtract(right, left)
    growth = [
        scaled(math.comb(k, i), [power(gap, i), *([power(left, k - i)] if i < k else [])])
        for i in range(1, k + 1)
    ]
    # The checker does not reduce a root in a denominator, so it would not know that claim again.
    divides = any(j < 0 and j.denominator > 1 for e in (x, y) for _, j in factors(e))
    known = claim.difference if divides else subtract(power(left, k), power(right, k))
    total = add([known, *growth])
    steps = Definition(names[0], x), Definition(names[1], y), Contradiction(suppose=True)
    return after_lemmas(sequent, needs, finished(Proof(steps, Identity(total)), length))


def by_equal_powers(sequent: Sequent, x: Expression, y: Expression, k: int) -> Lemma:
    """The lemma x >= y, for two products of roots whose k-th powers have one expansion."""
    require(k <= _MAX_EXPANDED, "a power is too high to expand")
    claim, powers = Relation(x, ">=", y), Relation(raised(x, k), ">=", raised(y, k))
    way = way_by_powers(sequent.showing(claim), x, y, k, powers)
    require(len(way.premises) == 1, "a product of roots is not evidently nonnegative")
    return Lemma(claim, way.assemble(Proof((), Identity(ZERO))))
