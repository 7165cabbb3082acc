"""Linear statements, decided exactly.

By Motzkin's transposition theorem, either some point meets linear facts, or a combination of them
says that 0 > 0. One linear program finds the point or the weights. A product of two variables, or
a root, counts as a variable of its own: a proof then still holds, though a point may not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module

from sonccert.algebra.signomials import Powers, combination, degree, total_degree
from sonccert.algebra.simplex import Tableau
from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import ONE, Expression, add, multiply, negative, scaled
from sonccert.kernel.relations import NONNEGATIVE, NONZERO, NULL, POSITIVE, Relation
from sonccert.kernel.rules import Cases, Contradiction, Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.convex.quadratics import (
    Constraint,
    Point,
    Quadratic,
    as_quadratic,
    constraints,
    is_polynomial,
    value,
)
from sonccert.prover.statements.search import Way, finished

# With more columns than this, floating point chooses the first basis.
_FEW_COLUMNS = 40


@dataclass(frozen=True)
class Alternative:
    """`weights` with which the facts, and last the number 1, add up to 0 > 0; or else a `point`."""

    weights: Sequence[Fraction] | None = None
    point: Point | None = None


def alternative(facts: Sequence[Constraint], deadline: Deadline) -> Alternative:
    """Facts with `!=` are not used."""
    facts = [*facts, Constraint({(): Fraction(1)}, ONE, POSITIVE)]
    # Row 0 says that the weights of the strict facts add up to 1.
    rows: dict[Powers[str], int] = {(): 1}
    columns = [
        {rows.setdefault(monomial, len(rows) + 1): c for monomial, c in fact.terms.items()}
        | ({0: Fraction(1)} if fact.signs == POSITIVE else {})
        for fact in facts
    ]
    right = {0: Fraction(1)}
    free = [j for j, fact in enumerate(facts) if fact.signs == NULL]
    signed = [j for j, fact in enumerate(facts) if fact.signs <= NONNEGATIVE and j not in free]
    if len(signed) > _FEW_COLUMNS:
        estimates = import_module("sonccert.prover.statements.convex.estimates")
        support, is_met = estimates.nearest_support(columns, right, free, signed)
        if not is_met and (point := estimates.inner_point(facts, deadline)) is not None:
            return Alternative(point=point)
        signed.sort(key=lambda j: j not in support)
    order = free + signed
    tableau = Tableau([columns[j] for j in order], right)
    if (column := tableau.make_nonnegative(len(free), deadline)) is None:
        weights = dict(zip(order, tableau.values(), strict=True))
        return Alternative(weights=[weights.get(j, Fraction(0)) for j in range(len(facts))])
    vector = dict(enumerate(tableau.farkas_vector(column)))
    singles = ((powers[0][0], row) for powers, row in rows.items() if degree(powers) == 1)
    return Alternative(point={x: vector.get(row, 0) / vector[1] for x, row in singles})


def negation(f: Quadratic, goal: Relation) -> Constraint:
    """What holds where the goal fails, if f is its difference."""
    signs = NONNEGATIVE if goal.signs == POSITIVE else POSITIVE
    return Constraint(combination([(-1, f)]), negative(goal.difference), signs)


def combined(
    f: Quadratic,
    goal: Relation,
    facts: Sequence[Constraint],
    deadline: Deadline,
    rest: Sequence[Expression] = (),
) -> Proof | Point:
    """The proof, if the goal's difference is f + Σ rest and those terms are evidently nonnegative.

    If the facts do not give f the goal's sign, a point where they do not.
    """
    found = alternative([*facts, negation(f, goal)], deadline)
    if found.weights is None:
        return found.point or {}
    *weights, own, last = found.weights
    unit = own or min(abs(weight) for weight in found.weights if weight)
    parts = [(w, fact.expression) for w, fact in zip(weights, facts, strict=True)]
    terms = [scaled(weight / unit, [e]) for weight, e in (*parts, (last, ONE)) if weight]
    if own:
        return Proof((), Identity(add([*rest, *terms])))
    return Proof((Contradiction(),), Identity(add(terms)))


def linear_combination(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    difference = sequent.definitions.resolve(sequent.goal.difference)
    f, facts = as_quadratic(difference), constraints(sequent)
    # An equation may also be multiplied by a root of a number.
    surds = [x for x in atoms([difference]) if not x.variables]
    multiples = (multiply([x, h.expression]) for x in surds for h in facts if h.signs == NULL)
    facts += [Constraint(as_quadratic(sequent.definitions.resolve(e)), e, NULL) for e in multiples]
    # A term that no fact has cannot be made up.
    if set(f).difference([()], *(fact.terms for fact in facts)):
        return
    found = combined(f, sequent.goal, facts, deadline)
    if isinstance(found, Proof):
        yield finished(found)
    elif all(total_degree(q) <= 1 and is_polynomial(q) for q in (f, *(g.terms for g in facts))):
        for fact in facts:
            is_linear = total_degree(fact.terms) == 1
            if fact.signs == NONZERO and is_linear and not value(fact.terms, found):
                yield _by_sign(sequent, fact.expression)
                return


def _by_sign(sequent: Sequent, h: Expression) -> Way:
    """The two cases of a fact h != 0, each of which the linear program can use."""
    case, negated = Relation(h, ">"), Relation(h, "<")
    below = Lemma(negated, Proof((), Identity(negated.difference)))

    def assemble(holds: Proof, fails: Proof) -> Proof:
        return Proof((), Cases(case, holds, fails.preceded(below)))

    premises = sequent.knowing(case), sequent.knowing(case.negated, negated)
    return Way(assemble, premises, length=60)
