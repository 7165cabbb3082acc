"""After "for", bounds that exclude each other are cases, as in "for x >= 1 and x <= -1"."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from sonccert.kernel.expressions import ZERO, Expression
from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import Relation

_MIRRORED = {">=": "<=", ">": "<", "<=": ">=", "<": ">", "=": "=", "!=": "!="}


# A strict bound lies just inside its number.
_Bounds = defaultdict[tuple[Expression, Expression], list[tuple[Fraction, int]]]


def bounds_contradict(hypotheses: Iterable[Formula]) -> bool:
    """Whether a formula, or the difference of two, has no value between its rational bounds."""
    lower: _Bounds = defaultdict(list)
    upper: _Bounds = defaultdict(list)
    for r in hypotheses:
        if not isinstance(r, Relation):
            continue
        left, sign, right = r.left, str(r.comparison), r.right
        if left.kind == "constant":
            left, sign, right = right, _MIRRORED[sign], left
        is_number = right.kind == "constant"
        name, number = ((left, ZERO), right.number) if is_number else ((left, right), Fraction(0))
        if sign in (">=", ">", "="):
            lower[name].append((number, int(sign == ">")))
        if sign in ("<=", "<", "="):
            upper[name].append((number, -int(sign == "<")))
    return any(max(lower[name]) > min(upper[name]) for name in lower.keys() & upper.keys())
