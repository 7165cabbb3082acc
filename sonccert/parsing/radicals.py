"""An odd root that is written as a radical is the real root, which has the sign of its radicand.

Whether that sign is evident depends on all hypotheses. So the parser only marks such a root, by a
sum of one term under it, which nothing else builds.
"""

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction

from sonccert.kernel.expressions import Expression, add, negative, power, rewriter, subexpressions
from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.spelling import spell
from sonccert.parsing.lexical.source import brief
from sonccert.parsing.reading import Reading


def odd_radical(radicand: Expression, degree: int) -> Expression:
    return power(Expression("sum", (radicand,)), Fraction(1, degree))


def _is_marked(e: Expression) -> bool:
    return e.is_root and e.operands[0].kind == "sum" and len(e.operands[0].operands) == 1


def settle_radicals(reading: Reading, outer_facts: Iterable[Formula]) -> None:
    """Put a plain root for each mark where the hypotheses give its sign, and else two."""
    if not reading.has_radicals:
        return
    from sonccert.parsing.totals import Totals, checked_size, positive_part, unconditional_facts

    facts = unconditional_facts([*outer_facts, *reading.given])
    totals = Totals([*facts, *filter(None, map(_sign_from_bound, facts))])
    roots: dict[Expression, Expression] = {}
    for e in filter(_is_marked, subexpressions(*reading.sides)):
        radicand = rewriter(roots)(e.operands[0].operands[0])
        if totals.is_evident(radicand, ">="):
            roots[e] = power(radicand, e.number)
        elif totals.is_evident(radicand, "<="):
            roots[e] = negative(power(negative(radicand), e.number))
        else:
            above, below = (
                power(positive_part(x), e.number) for x in (radicand, negative(radicand))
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


def odd_roots(reading: Reading, given: Collection[Formula]) -> Iterator[str]:
    """Many take the cube root of a negative number to be negative. Here it is not defined."""
    irrational = [side for side in reading.sides if not side.is_rational]
    facts = [r for r in given if isinstance(r, Relation)] if irrational else []
    known = {r.difference for r in facts if r.signs <= NONNEGATIVE}
    for e in subexpressions(*irrational):
        if e.is_root and e.number.denominator % 2 and not (_is_marked(e) or e.operands[0] in known):
            base = brief(spell(e.operands[0]))
            yield f"The odd root of {base} is read only where that is not negative."
        if _is_plainly_nonnegative(e, known):
            known.add(e)


def _is_plainly_nonnegative(e: Expression, known: Collection[Expression]) -> bool:
    if e.kind == "constant":
        return e.number >= 0
    if e.kind == "abs" or e.is_root or (e.kind == "power" and not e.number % 2):
        return True
    return e.kind not in ("variable", "negative") and all(part in known for part in e.operands)
