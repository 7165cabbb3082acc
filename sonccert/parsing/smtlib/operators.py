"""The functions of the theories Core and Reals, and z3's `^` and `abs`, on values already read.

Nested sums, products, conjunctions and disjunctions are flattened. A quotient is read as a total
one; `helpers` gives it its meaning where the denominator is 0.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, Literal, NamedTuple

from sonccert.errors import InputError
from sonccert.kernel import expressions, formulas
from sonccert.kernel.expressions import Expression
from sonccert.kernel.formulas import Compound, Connective, Formula
from sonccert.kernel.relations import Comparison, Relation
from sonccert.limits import MAX_DEGREE

Value = Expression | Formula
Sort = Literal["Real", "Bool"]
MAX_DISTINCT = 200
_SHORT = 20


class Operator(NamedTuple):
    """It takes `least` to `most` operands of one sort, which is `sort` unless that is None."""

    apply: Callable[[Any], Value]
    sort: Sort | None
    least: int = 2
    most: int | None = None


def sort_of(value: Value) -> Sort:
    return "Real" if isinstance(value, Expression) else "Bool"


def joined(connective: Connective, operands: Sequence[Formula]) -> Formula:
    parts: list[Formula] = []
    for f in operands:
        parts += f.operands if isinstance(f, Compound) and f.connective == connective else [f]
    return parts[0] if len(parts) == 1 else Compound(connective, tuple(parts))


def choice(condition: Formula, holds: Formula, fails: Formula) -> Formula:
    cases = formulas.implication(condition, holds), formulas.implication(condition.negated, fails)
    return formulas.conjunction(cases)


def _flattened(kind: expressions.Kind, operands: Sequence[Expression]) -> list[Expression]:
    return [part for e in operands for part in (e.operands if e.kind == kind else [e])]


def _product(operands: Sequence[Expression]) -> Expression:
    """The standard has no powers, so equal factors are gathered: (* x x) is x^2."""
    counts: Counter[Expression] = Counter()
    others = []
    for e in _flattened("product", operands):
        if e.kind == "power" and e.operands[0].kind == "variable":
            counts[e.operands[0]] += int(e.number)
        elif e.size < _SHORT and e.variables and not _has_power(e):
            counts[e] += 1
        else:
            others.append(e)
    if max(counts.values(), default=0) > MAX_DEGREE:
        raise InputError(f"a product has a degree above {MAX_DEGREE:,}")
    numbers = [e for e in others if not e.variables]
    powers = itertools.starmap(expressions.power, counts.items())
    return expressions.multiply([*numbers, *powers, *(e for e in others if e.variables)])


def _has_power(e: Expression) -> bool:
    """A power of a power would hide its degree from the limit on size."""
    return any(part.kind == "power" for part in expressions.subexpressions(e))


def _minus(operands: Sequence[Expression]) -> Expression:
    first, *others = operands
    if not others:
        return expressions.negative(first)
    return expressions.add([*_flattened("sum", [first]), *map(expressions.negative, others)])


def _quotient(top: Expression, bottom: Expression) -> Expression:
    if bottom.kind == "constant" and bottom.number:
        return expressions.divide(top, bottom)
    return expressions.total_quotient(top, bottom)


def _power(operands: Sequence[Expression]) -> Expression:
    """Solvers differ on 0^0, on negative powers of 0 and on roots of negative numbers."""
    base, exponent = operands
    k = exponent.number
    if exponent.kind != "constant" or k.denominator > 1 or not 1 <= k <= MAX_DEGREE:
        raise InputError(f"an exponent in SMT-LIB must be a whole number from 1 to {MAX_DEGREE:,}")
    return expressions.power(base, k)


def _equal(left: Value, right: Value) -> Formula:
    if isinstance(left, Expression) and isinstance(right, Expression):
        return Relation(left, "=", right)
    assert not isinstance(left, Expression) and not isinstance(right, Expression)
    return formulas.equivalence(left, right)


def _all_equal(operands: Sequence[Value]) -> Formula:
    return formulas.conjunction(itertools.starmap(_equal, itertools.pairwise(operands)))


def _distinct(operands: Sequence[Value]) -> Formula:
    pairs = itertools.combinations(operands, 2)
    return formulas.conjunction(_equal(left, right).negated for left, right in pairs)


def _chain(comparison: Comparison, operands: Sequence[Expression]) -> Formula:
    pairs = itertools.pairwise(operands)
    return formulas.conjunction(Relation(left, comparison, right) for left, right in pairs)


def _implies(operands: Sequence[Formula]) -> Formula:
    return formulas.implication(joined("and", operands[:-1]), operands[-1])


def _exclusive_or(operands: Sequence[Formula]) -> Formula:
    return reduce(lambda left, right: formulas.equivalence(left, right).negated, operands)


CONSTANTS: dict[str, Value] = {"true": Compound("and", ()), "false": Compound("or", ())}
OPERATORS: dict[str, Operator] = {
    "+": Operator(lambda terms: expressions.add(_flattened("sum", terms)), "Real", least=1),
    "-": Operator(_minus, "Real", least=1),
    "*": Operator(_product, "Real", least=1),
    "/": Operator(partial(reduce, _quotient), "Real", most=20),
    "^": Operator(_power, "Real", most=2),
    "abs": Operator(lambda operands: expressions.absolute(*operands), "Real", least=1, most=1),
    "to_real": Operator(lambda operands: operands[0], "Real", least=1, most=1),
    "<": Operator(partial(_chain, "<"), "Real"),
    "<=": Operator(partial(_chain, "<="), "Real"),
    ">": Operator(partial(_chain, ">"), "Real"),
    ">=": Operator(partial(_chain, ">="), "Real"),
    "=": Operator(_all_equal, None),
    "distinct": Operator(_distinct, None, most=MAX_DISTINCT),
    "not": Operator(lambda operands: operands[0].negated, "Bool", least=1, most=1),
    "and": Operator(partial(joined, "and"), "Bool", least=0),
    "or": Operator(partial(joined, "or"), "Bool", least=0),
    "=>": Operator(_implies, "Bool"),
    "xor": Operator(_exclusive_or, "Bool", most=20),
}
