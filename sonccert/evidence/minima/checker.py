"""The checker of minima and maxima."""

from sonccert.evidence.minima.curves import check_curve
from sonccert.evidence.minima.evidence import Lowest, Optimum, Question, magnitude
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.faults import TooLarge, require


def check_optimum(optimum: Optimum) -> None:
    """Return if every claim holds; raise `Fault`, with the cause, if one does not."""
    question, proof, lowest = optimum.question, optimum.proof, optimum.lowest
    parts = (question.objective, *(relation.difference for relation in question.given))
    listed = set(question.variables)
    require(all(e.variables <= listed for e in parts), "the problem has an unlisted variable")
    require(proof or optimum.bound is None, "the bound has no proof")
    require(proof is None or optimum.curve is None, "an unbounded problem has no proof of a bound")
    if proof and optimum.bound is None:
        require(proof.is_vacuous, "the proof does not show that the constraints are contradictory")
        require(lowest is None, "an infeasible problem has no feasible point")
    try:
        if optimum.curve is not None:
            check_curve(question, optimum.curve)
        if lowest is not None:
            check_lowest(question, lowest)
    except OverflowError as error:
        raise TooLarge(str(error)) from None
    except RecursionError:
        raise TooLarge("the problem is nested too deeply to evaluate") from None
    if proof:
        check_proofs(question.statement(optimum.bound), (proof,))


def check_lowest(question: Question, lowest: Lowest) -> None:
    """The value is checked even where the point is only nearly feasible."""
    require(
        len(lowest.point) == len(question.variables), "the point needs a value for each variable"
    )
    at = Evaluator(dict(zip(question.variables, lowest.point, strict=True)))
    feasible = not lowest.exact or all(map(at.holds, question.given))
    require(feasible, "a constraint fails at the point")
    (goal,) = question.statement(lowest.value).goals
    sign = at.sign(goal.difference)
    require(sign is not None, "the objective is not defined at the point")
    require(sign != 1, "the objective at the point is worse than the stated value")
    slack = question.sign * magnitude(lowest.value) / 10**9
    (goal,) = question.statement(lowest.value - slack).goals
    require(at.holds(goal), "the stated value is not that of the objective at the point")
