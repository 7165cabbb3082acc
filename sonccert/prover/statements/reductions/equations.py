"""Using up an equation: to make everything homogeneous, or to eliminate a variable."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import itemgetter

from sonccert.algebra.rings import Poly
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ONE, Expression, add, multiply, negative, power
from sonccert.kernel.relations import NONZERO, NULL, POSITIVE, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof, Step
from sonccert.prover.statements.goal import Fact, Goal, is_true_of_a_number
from sonccert.prover.statements.search import Way, reduced
from sonccert.prover.statements.signs import evident_signs
from sonccert.prover.statements.writing import COMPARISONS

# For p, gives k and a polynomial that the equation makes equal to unit^k · p; or None.
Rewrite = Callable[[Poly], tuple[int, Poly] | None]


def homogenise(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """An equation of two forms, high = low, raises each part of f to the degree of the highest."""
    for equation in sorted(goal.equations, key=lambda fact: fact.polynomial.total_degree()):
        if len(parts := equation.polynomial.parts()) != 2 or equation.expression is None:
            continue
        (bottom, low), (top, high) = sorted(parts.items())
        low, sign = (low, -1) if low.leading_coefficient() > 0 else (-low, 1)
        high = high * sign
        e = goal.expression(low)
        if evident_signs(goal.sequent, e) != POSITIVE:
            continue
        if low.is_constant():
            low, high = low / low, high / low

        def rewrite(
            p: Poly, high: Poly = high, low: Poly = low, step: int = top - bottom
        ) -> tuple[int, Poly] | None:
            own = p.parts()
            lacks = {degree: divmod(p.total_degree() - degree, step) for degree in own}
            if any(rest for _, rest in lacks.values()):
                return None
            most = max((k for k, _ in lacks.values()), default=0)
            terms = (own[d] * high**k * low ** (most - k) for d, (k, _) in lacks.items())
            return most, sum(terms, p * 0)

        # What is left of the equation is that its high form is positive, as the low one is.
        known = replace(goal, facts=(*goal.facts, Fact(low, goal.expression(low), POSITIVE)))
        if found := _modulo(known, equation, low, rewrite, high):
            yield reduced(*found, exclusive=low.is_constant())
            return


def solve_directly(goal: Goal, deadline: Deadline, for_roots: bool = False) -> Iterator[Way]:
    """An equation that gives a variable as a polynomial in the others.

    With `for_roots`, only where that gives a number, or removes a root or its variable.
    """
    for equation, place, slope in _linear(goal):
        defined = goal.names[place].name not in goal.sequent.variables
        is_number = sum(equation.polynomial.degrees()) == 1
        wanted = not for_roots or defined or is_number or equation.expression is None
        if wanted and slope.is_constant() and (found := _eliminated(goal, equation, place, slope)):
            yield reduced(*found, exclusive=True)
            return


def solve_with_denominator(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """An equation that gives a variable as a quotient whose denominator cannot be 0."""
    for equation, place, slope in _linear(goal):
        e = goal.expression(slope)
        rest = equation.polynomial - slope * goal.ring.gen(place)
        steps: list[Step] = []
        if 0 in evident_signs(goal.sequent, e):
            other = goal.expression(-rest)
            if 0 in evident_signs(goal.sequent, other):
                continue
            total = add([other, *filter(None, [equation.expression])])
            steps = [Lemma(Relation(e, "!="), Proof((), Identity(total, goal.names[place])))]
        known = replace(goal, sequent=goal.sequent.after(*steps))
        if found := _eliminated(known, equation, place, slope):
            yield reduced([*steps, *found[0]], found[1])
            return


def _linear(goal: Goal) -> list[tuple[Fact, int, Poly]]:
    """Each equation with each variable in which it is linear, and that one's coefficient."""
    found = [
        (equation, place, equation.polynomial.derivative(place))
        for equation in goal.equations
        for place, degree in reversed(list(enumerate(equation.polynomial.degrees())))
        if degree == 1
    ]
    return sorted(found, key=lambda item: (len(item[2]), item[0].polynomial.total_degree()))


def _eliminated(
    goal: Goal, equation: Fact, place: int, slope: Poly
) -> tuple[list[Step], Goal] | None:
    top = slope * goal.ring.gen(place) - equation.polynomial
    if slope.leading_coefficient() < 0:
        slope, top = -slope, -top
    if slope.is_constant():
        slope, top = slope / slope, top / slope
    e = goal.expression(slope)
    positive = evident_signs(goal.sequent, e) == POSITIVE

    def rewrite(p: Poly) -> tuple[int, Poly]:
        degree = max(p.degrees()[place], 0)
        if degree % 2 and not positive:
            degree += 1
        # The highest power comes first, since it is the one that may be too large.
        layers = sorted(p.parts(itemgetter(place)).items(), reverse=True)
        terms = (q.subs({place: 1}) * top**k * slope ** (degree - k) for k, q in layers)
        return degree, sum(terms, p * 0)

    facts = (*goal.facts, Fact(slope, e, POSITIVE if positive else NONZERO))
    return _modulo(replace(goal, facts=facts), equation, slope, rewrite)


def _modulo(
    goal: Goal, equation: Fact, unit: Poly, rewrite: Rewrite, image: Poly | None = None
) -> tuple[list[Step], Goal] | None:
    """The goal with f and the facts rewritten. `image` is a polynomial that equals `unit`."""

    def parts(k: int, old: Poly, new: Poly) -> tuple[list[Expression], list[Expression]]:
        """The factor unit^k, and the multiple of the equation that is unit^k·old - new."""
        factor = [power(goal.expression(unit), k)] if k and not unit.is_constant() else []
        cofactor = (unit**k * old - new) / equation.polynomial
        if equation.expression is None or not cofactor:
            return factor, []
        e = goal.expression(cofactor)
        return factor, [equation.expression if e == ONE else multiply([e, equation.expression])]

    steps: list[Step] = []
    facts = []
    changes = [(fact, rewrite(fact.polynomial)) for fact in goal.facts if fact is not equation]
    if image is not None:
        changes.append((goal.facts[-1], (0, image)))
    for fact, change in changes:
        if change is None:
            # What the signs of the variables imply can be done without.
            if fact in goal.inequalities or fact.signs == NULL:
                return None
            continue
        k, new = change
        factor, zero = parts(k, fact.polynomial, new)
        if new == fact.polynomial:
            facts.append(fact)
        elif new and is_true_of_a_number(new, fact.signs):
            continue
        elif fact.expression is None and not zero:
            facts.append(Fact(new, None, NULL))
        else:
            own = [multiply([*factor, fact.expression])] if fact.expression else []
            claim = Relation(goal.expression(new), COMPARISONS[fact.signs])
            steps.append(Lemma(claim, Proof((), Identity(add([*own, *map(negative, zero)])))))
            facts.append(Fact(new, claim.left, fact.signs))
    if (change := rewrite(goal.f)) is None:
        return None
    factor, zero = parts(change[0], goal.f, change[1])
    zeros = [multiply([*factor, e]) for e in goal.zeros]
    return steps, replace(
        goal,
        sequent=goal.sequent.after(*steps),
        f=change[1],
        facts=tuple(facts),
        multiplier=(*goal.multiplier, *factor),
        zeros=(*zeros, *(multiply([*goal.common, e]) for e in zero)),
    ).tidied()
