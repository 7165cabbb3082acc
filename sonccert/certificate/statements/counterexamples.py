"""The checker of counterexamples to statements."""

from collections.abc import Sequence

from sonccert.algebra.evaluation import Evaluator
from sonccert.algebra.radicals import Number
from sonccert.algebra.statement import Relation, Statement
from sonccert.certificate.faults import TooLarge, require


def check_counterexample(statement: Statement, point: Sequence[Number]) -> Relation:
    """The first goal that fails at the point; `Fault`, with the cause, if that refutes nothing."""
    names = set(statement.variables)
    require(len(point) == len(names), "the counterexample needs one value for each variable")
    differences = [r.difference for r in (*statement.given, *statement.goals)]
    require(
        all(e.variables <= names for e in differences), "the statement has an unlisted variable"
    )
    at = Evaluator(dict(zip(statement.variables, point, strict=True)))
    try:
        defined = all(at.sign(e) is not None for e in differences)
        require(defined, "the statement is not defined at the counterexample")
        require(all(map(at.holds, statement.given)), "a hypothesis fails at the counterexample")
        failing = [goal for goal in statement.goals if not at.holds(goal)]
    except OverflowError as error:
        raise TooLarge(str(error)) from None
    except RecursionError:
        raise TooLarge("the statement is nested too deeply to evaluate") from None
    require(failing, "the goal holds at the counterexample")
    return failing[0]
