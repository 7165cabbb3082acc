"""SONC plus SOS: circuits of any degree, together with squares of low degree.

The circuits are candidates in the same program as the squares. They lie on the terms of f, and
vanish at a zero of f, at a simple point, or where f's own coefficients would make them.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.linear import barycentric
from sonccert.algebra.rounding import exp, log, shorten
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.kernel.rules import MeanInequality
from sonccert.prover.statements.engines.ansatz import Ansatz
from sonccert.prover.statements.engines.squares import Attempt
from sonccert.prover.statements.equality import equality_cases
from sonccert.prover.statements.goal import Fact, Goal
from sonccert.prover.statements.search import Way, finished

_MAX_SIMPLICES = 3_000
_MAX_CIRCUITS = 400
_MAX_DEGREE = 12
_MAX_SIZE = 5e7
Centre = tuple[Fraction, ...]


def circuits_and_squares(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    if goal.is_strict or goal.equations or len(goal.inequalities) > len(goal.signed):
        return
    goal = replace(goal, symmetric=False)
    terms = goal.polynomial(goal.f).terms
    outer = [e for e, c in terms.items() if goal.is_evident(goal.ring.term(to_fmpq(c), e))]
    circuits = dict(itertools.islice(_candidates(goal, outer, deadline), _MAX_CIRCUITS))
    monomials = [goal.ring.term(1, e) for e in outer]
    facts = [Fact(p, goal.expression(p), NONNEGATIVE) for p in monomials]
    facts += (fact for fact, _ in circuits.values())
    top = int(goal.f.total_degree())
    for degree in [top] if goal.is_homogeneous else range(2, min(top, _MAX_DEGREE) + 1, 2):
        attempt = Attempt(goal, Ansatz(goal, 0, degree, facts))
        if not circuits or not attempt.fits(_MAX_SIZE, deadline):
            return
        if solution := attempt.solve(True, True, deadline):
            used = {fact.expression for term in solution.terms for fact in term.block.label.facts}
            way = attempt.way(solution)
            steps = (circuit for e, (_, circuit) in circuits.items() if e in used)
            yield finished(way.assemble().preceded(*steps), way.length)
            return


def _candidates(
    goal: Goal, outer: list[Exponent], deadline: Deadline
) -> Iterator[tuple[Expression, tuple[Fact, MeanInequality]]]:
    terms, count = goal.polynomial(goal.f).terms, len(goal.names)
    centres: list[Centre] = [(Fraction(1),) * count]
    for zero in equality_cases(goal, deadline, thorough=True):
        if zero.rational is not None and all(zero.rational):
            centres.append(tuple(map(abs, zero.rational)))
    sizes = range(2, min(count + 1, len(outer)) + 1)
    simplices = (chosen for size in sizes for chosen in itertools.combinations(outer, size))
    for simplex in itertools.islice(simplices, _MAX_SIMPLICES):
        deadline.check()
        for inner in terms.keys() - set(outer):
            if not (weights := barycentric(simplex, inner)) or min(weights) <= 0:
                continue
            choices = []
            for t in dict.fromkeys(centres):
                own = [w / _value(e, t) for e, w in zip(simplex, weights, strict=True)]
                choices.append((own, 1 / _value(inner, t)))
            for shares in _shares(len(simplex)):
                own = [terms[e] * share for e, share in zip(simplex, shares, strict=True)]
                number = exp(sum(w * log(c / w) for c, w in zip(own, weights, strict=True)))
                choices.append((own, shorten(number * Fraction(998, 1000), 1e-3)))
            for coefficients, number in choices:
                parts = [*zip(simplex, coefficients, strict=True)]
                parts.append((inner, number if terms[inner] > 0 else -number))
                polynomials = [goal.ring.term(to_fmpq(c), e) for e, c in parts]
                *sides, last = map(goal.expression, polynomials)
                circuit = MeanInequality(tuple(sides), last, tuple(weights))
                fact = Fact(sum(polynomials, goal.f * 0), circuit.expression, NONNEGATIVE)
                yield circuit.expression, (fact, circuit)


def _shares(count: int) -> list[list[Fraction]]:
    """The whole of each outer term, or of all but one, of which the squares may need most."""
    return [
        [share if i == j else Fraction(1) for j in range(count)]
        for i in range(count)
        for share in (Fraction(1), Fraction(1, 2), Fraction(1, 8))
    ]


def _value(exponent: Exponent, point: Centre) -> Fraction:
    return math.prod((x**k for x, k in zip(point, exponent, strict=True)), start=Fraction(1))
