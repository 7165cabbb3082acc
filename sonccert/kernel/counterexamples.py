"""The checker of counterexamples to claims."""

from collections.abc import Sequence

from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression
from sonccert.kernel.faults import Fault, TooLarge, require
from sonccert.kernel.formulas import Formula, sides, truth
from sonccert.kernel.isolation import IntervalEvaluator, IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import Relation
from sonccert.kernel.signs import as_written
from sonccert.kernel.statement import Claim


def evaluator(
    variables: Sequence[str], point: Sequence[Number] | IsolatedPoint
) -> Evaluator | IntervalEvaluator:
    """Signs at the point; `Fault` if it has other variables, or is not shown to exist."""
    fault = "the point needs one value for each variable"
    if isinstance(point, IsolatedPoint):
        require(point.centre.keys() == set(variables), fault)
        return IntervalEvaluator(point)
    require(len(point) == len(variables) == len(set(variables)), fault)
    return Evaluator(dict(zip(variables, point, strict=True)))


def sign_at(at: Evaluator | IntervalEvaluator, e: Expression) -> int | None:
    """Where intervals leave it open, the operands may not: the square of an equation is 0."""
    if (sign := at.sign(e)) is not None or not e.operands:
        return sign
    operands = [sign_at(at, operand) for operand in e.operands]
    known = [frozenset({sign}) for sign in operands if sign is not None]
    if len(known) < len(operands):
        return None
    try:
        sign, *others = as_written(e, known)
    except Fault:
        return None
    return None if others else sign


def truth_at(at: Evaluator | IntervalEvaluator, formula: Formula) -> bool | None:
    """None if it turns on a relation whose sign is not shown."""

    def known(part: Formula) -> bool | None:
        if not isinstance(part, Relation) or (sign := sign_at(at, part.difference)) is None:
            return None
        return sign in part.signs

    return truth(formula, known)


def check_counterexample(claim: Claim, point: Sequence[Number] | IsolatedPoint) -> Formula:
    """The first goal that fails at the point; `Fault`, with the cause, if that refutes nothing."""
    names = set(claim.variables)
    require(
        all(side.variables <= names for side in sides(*claim.given, *claim.goals)),
        "the statement has an unlisted variable",
    )
    try:
        at = evaluator(claim.variables, point)
        require(
            all(truth_at(at, condition) for condition in claim.conditions),
            "the statement is not defined at the counterexample",
        )
        require(
            all(truth_at(at, hypothesis) for hypothesis in claim.given),
            "a hypothesis fails at the counterexample",
        )
        failing = [goal for goal in claim.goals if truth_at(at, goal) is False]
    except OverflowError as error:
        raise TooLarge(str(error)) from None
    except RecursionError:
        raise TooLarge("the statement is nested too deeply to evaluate") from None
    require(failing, "the goal holds at the counterexample")
    return failing[0]
