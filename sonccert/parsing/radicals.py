"""An odd root that is written as a radical is the real root, which has the sign of its radicand.

Whether that sign is evident depends on all hypotheses. So the parser only marks such a root, by a
sum of one term under it, which nothing else builds.
"""

from collections.abc import Iterable
from fractions import Fraction

from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    maximum,
    negative,
    power,
    rewriter,
    subexpressions,
)
from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import Relation
from sonccert.parsing.reading import Reading


def odd_radical(radicand: Expression, degree: int) -> Expression:
    return power(Expression("sum", (radicand,)), Fraction(1, degree))


def settle_radicals(reading: Reading, outer_facts: Iterable[Formula]) -> None:
    """Put a plain root for each mark where the hypotheses give its sign, and else two."""
    if not reading.has_radicals:
        return
    from sonccert.parsing.totals import Totals, checked_size, unconditional_facts

    facts = unconditional_facts([*outer_facts, *reading.given])
    totals = Totals([*facts, *filter(None, map(_sign_from_bound, facts))])
    roots: dict[Expression, Expression] = {}
    for e in subexpressions(*reading.sides):
        if not (e.is_root and e.operands[0].kind == "sum" and len(e.operands[0].operands) == 1):
            continue
        radicand = rewriter(roots)(e.operands[0].operands[0])
        if totals.is_evident(radicand, ">="):
            roots[e] = power(radicand, e.number)
        elif totals.is_evident(radicand, "<="):
            roots[e] = negative(power(negative(radicand), e.number))
        else:
            above, below = (
                power(maximum([x, ZERO]), e.number) for x in (radicand, negative(radicand))
            )
            roots[e] = checked_size(add([above, negative(below)]))
            reading.notes.append(
                "An odd radical is the real root: that of x is the root of max(x, 0) minus that "
                "of max(-x, 0)."
            )
    reading.rewrite(rewriter(roots))


def _sign_from_bound(fact: Relation) -> Relation | None:
    """x > 0, if the fact is x >= 7."""
    is_lower = fact.comparison in ("<", "<=")
    greater, lesser = (fact.right, fact.left) if is_lower else (fact.left, fact.right)
    is_positive = lesser.kind == "constant" and lesser.number > 0 and fact.comparison != "!="
    return Relation(greater, ">") if is_positive else None
