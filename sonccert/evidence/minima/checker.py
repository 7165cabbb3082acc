"""The checker of minima and maxima."""

from sonccert.evidence.guard import guarded
from sonccert.evidence.minima.curves import check_curve
from sonccert.evidence.minima.evidence import Lowest, Optimum, Question, magnitude
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.counterexamples import evaluator, truth_at
from sonccert.kernel.expressions import constant
from sonccert.kernel.faults import require
from sonccert.kernel.formulas import sides
from sonccert.kernel.relations import Relation


@guarded("the problem")
def check_optimum(optimum: Optimum) -> None:
    """Return if every claim holds; raise `Fault`, with the cause, if one does not."""
    question, proof, lowest = optimum.question, optimum.proof, optimum.lowest
    parts = (question.objective, *sides(*question.given))
    listed = set(question.variables)
    require(all(e.variables <= listed for e in parts), "the problem has an unlisted variable")
    require(proof or optimum.bound is None, "the bound has no proof")
    require(proof is None or optimum.curve is None, "an unbounded problem has no proof of a bound")
    if proof and optimum.bound is None:
        require(proof.is_vacuous, "the proof does not show that the constraints are contradictory")
        require(lowest is None, "an infeasible problem has no feasible point")
    if optimum.curve is not None:
        check_curve(question, optimum.curve)
    if lowest is not None:
        check_lowest(question, lowest)
    if proof:
        check_proofs(question.statement(optimum.bound), (proof,))


def check_lowest(question: Question, lowest: Lowest) -> None:
    """The value is checked even where the point is only nearly feasible."""
    at = evaluator(question.variables, lowest.point)
    require(at.enclosure(question.objective), "the objective is not defined at the point")
    claim = question.statement(lowest.value)
    if lowest.exact:
        facts = (*claim.conditions, *claim.given)
        require(all(truth_at(at, fact) for fact in facts), "a constraint fails at the point")
    reaches = Relation(question.minimised, "<=", constant(question.sign * lowest.value))
    require(truth_at(at, reaches), "the objective at the point is worse than the stated value")
    slack = question.sign * magnitude(lowest.value) / 10**9
    goal = question.goal(lowest.value - slack)
    require(truth_at(at, goal), "the stated value is not that of the objective at the point")
