"""When an answer should send its reader on to another command."""

from fractions import Fraction

from sonccert.evidence.minima.evidence import Question, magnitude
from sonccert.kernel.expressions import Expression
from sonccert.kernel.formulas import relations

USE_MINIMIZE = "Circuits alone may not reach the minimum. For the minimum itself, run minimize."


def pointer(bound: Fraction | None, lowest: Fraction | None) -> str | None:
    if bound is not None and lowest is not None and lowest - bound <= magnitude(lowest) / 10**4:
        return None
    return USE_MINIMIZE


def pointer_to_find(question: Question) -> str | None:
    """For "maximize t given f(x) >= t", whose author probably meant that for all x."""
    if question.objective.kind != "variable":
        return None
    t = question.objective.name
    shared = [
        r
        for r in relations(*question.given)
        if t in r.difference.variables and len(r.difference.variables) > 1
    ]
    others = [x for x in question.variables if x != t]
    is_inequality = all(r.comparison not in ("=", "!=") for r in shared)
    if not (shared and is_inequality and all(_degree(r.difference, {t}) == 1 for r in shared)):
        return None
    if all(_degree(r.difference, {t, *others}) == 1 for r in shared):
        return None
    names = ", ".join(others[:3]) + (", ..." if others[3:] else "")
    sense = "maximize" if question.sign < 0 else "minimize"
    return (
        f"Here {names} may take whatever suits {t}. For the best {t} with which an inequality "
        f"holds for all {names}, use the command find on it, with --unknowns {t} --{sense} {t}."
    )


def _degree(e: Expression, names: set[str]) -> int:
    """The degree in these variables as it is written; 2 stands for all that is not linear."""
    if names.isdisjoint(e.variables):
        return 0
    degrees = [_degree(operand, names) for operand in e.operands]
    if e.kind in ("variable", "sum", "negative"):
        return max(degrees, default=1)
    if e.kind == "product" or (e.kind == "quotient" and not degrees[1]):
        return min(sum(degrees), 2)
    return 2
