"""Goals that hold as they are written, or once they are multiplied out."""

from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, subtract
from sonccert.kernel.relations import NONNEGATIVE, NONZERO
from sonccert.kernel.rules import Contradiction, Identity, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import spell
from sonccert.prover.statements.goal import Goal
from sonccert.prover.statements.search import Way, finished
from sonccert.prover.statements.signs import evidence_for, evident_signs
from sonccert.prover.statements.writing import summands

# In parts of an expression.
_SHORT = 12


def as_written(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    f = sequent.goal.difference
    # Asking multiplies f out, and the signs of variables alone can hardly settle a difference.
    has_only_signs = all(
        (fact.difference.name and fact.signs <= NONNEGATIVE) or fact.signs == NONZERO
        for fact in sequent.facts
    )
    if sequent.facts and has_only_signs and f.size > _SHORT and _has_terms_of_both_signs(f):
        return
    if evidence_for(sequent, [f]).shows(sequent.goal):
        yield finished(Proof((), Identity(f)))


def _has_terms_of_both_signs(f: Expression) -> bool:
    return len({term.kind == "negative" for term in summands(f)}) == 2


def false_fact(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """A fact that has come down to a false relation of numbers.

    Squares would prove the goal too, but would not show that no point meets the hypotheses.
    """
    for fact in goal.facts:
        if fact.polynomial.is_constant() and fact.expression is not None:
            number = sum(fact.polynomial.coeffs())
            if (number > 0) - (number < 0) not in fact.signs:
                total = subtract(fact.expression, goal.expression(fact.polynomial))
                yield finished(Proof((Contradiction(),), Identity(total)))
                return


def term_by_term(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    if goal.is_evident(goal.f):
        total = goal.expression(goal.f)
        if not goal.is_strict or evident_signs(goal.sequent, total) == {1}:
            yield finished(goal.conclusion(summands(total)), len(spell(total)))
