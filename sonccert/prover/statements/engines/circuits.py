"""A polynomial goal as a sum of nonnegative circuits, whatever its degree."""

from collections.abc import Iterator
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, power, scaled
from sonccert.kernel.polynomial import Exponent, Polynomial
from sonccert.kernel.spelling import spell
from sonccert.prover.statements.goal import Goal
from sonccert.prover.statements.search import Way, finished
from sonccert.relaxations.circuits.means import as_means
from sonccert.sonc.decompose import assemble, decompose
from sonccert.sonc.problem import as_problem


def sum_of_circuits(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """A nonnegative variable counts as a square. No other fact is used."""
    if goal.is_strict or goal.equations or len(goal.inequalities) > len(goal.signed):
        return
    steps = [2 if i in goal.signed else 1 for i in range(len(goal.names))]
    f = goal.polynomial(goal.f)
    terms = {tuple(k * s for k, s in zip(e, steps, strict=True)): c for e, c in f.terms.items()}
    g = Polynomial(f.variables, terms)
    if (found := decompose(as_problem(g, "real"), deadline)[0]) is None:
        return

    def term(exponent: Exponent, coefficient: Fraction) -> Expression:
        powers = zip(goal.names, exponent, steps, strict=True)
        return scaled(coefficient, [power(x, k // step) for x, k, step in powers if k])

    circuits, parts = as_means(assemble(g, found), term)
    yield finished(goal.conclusion(parts).preceded(*circuits), len(spell(add(parts))))
