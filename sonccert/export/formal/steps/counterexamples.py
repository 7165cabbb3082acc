"""A counterexample: each hypothesis, and the negation of the goals, at one point."""

from collections.abc import Sequence

from sonccert.export.formal.notation import replacer
from sonccert.export.formal.script import Exact, Introduce, call
from sonccert.export.formal.steps.arithmetic import WORK, Arithmetic
from sonccert.export.formal.steps.logic import Valuation
from sonccert.export.formal.steps.scope import Scope
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import subexpressions, variable
from sonccert.kernel.formulas import Formula, conjunction, sides
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Claim


def refute_claim(
    scope: Scope, claim: Claim, premises: Sequence[Formula], point: Sequence[Number]
) -> None:
    """It is false that the premises imply the goals for all values of the variables."""
    notation, goals, supposed = scope.notation, conjunction(claim.goals), scope.fresh("Claim")
    scope.restate(claim, premises, holds=False)
    scope.say(Introduce((supposed,)))
    at = Evaluator(dict(zip(claim.variables, point, strict=True)), WORK)
    numbers = [*point, *map(at.value, subexpressions(*sides(*premises, goals)))]
    arithmetic = Arithmetic(scope, [x for x in numbers if x is not None])
    coordinates = list(map(arithmetic.written, point))
    substitute = replacer(dict(zip(map(variable, claim.variables), coordinates, strict=True)))

    def known(part: Formula) -> bool | None:
        return arithmetic.at.holds(part) if isinstance(part, Relation) else None

    def show(part: Formula) -> str:
        assert isinstance(part, Relation)
        return arithmetic.show(part)

    valuation = Valuation(known, show)
    *hold, fail = (valuation.proof(f.rewritten(substitute)) for f in (*premises, goals))
    instance = call(supposed, *map(notation.argument, coordinates), *hold)
    scope.say(Exact(call("contradict", instance, fail)))
