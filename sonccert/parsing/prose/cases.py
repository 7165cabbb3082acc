"""After "for", bounds that exclude each other are cases, as in "for x >= 1 and x <= -1"."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import Relation

_MIRRORED = {">=": "<=", ">": "<", "<=": ">=", "<": ">", "=": "=", "!=": "!="}


def bounds_contradict(hypotheses: Iterable[Formula]) -> bool:
    """Whether a variable has no value between its bounds by rational numbers."""
    # A strict bound lies just inside its number.
    lower: defaultdict[str, list[tuple[Fraction, int]]] = defaultdict(list)
    upper: defaultdict[str, list[tuple[Fraction, int]]] = defaultdict(list)
    for r in hypotheses:
        if not isinstance(r, Relation) or {r.left.kind, r.right.kind} != {"variable", "constant"}:
            continue
        name, number = r.left.name or r.right.name, r.left.number + r.right.number
        sign = r.comparison if r.left.name else _MIRRORED[r.comparison]
        if sign in (">=", ">", "="):
            lower[name].append((number, int(sign == ">")))
        if sign in ("<=", "<", "="):
            upper[name].append((number, -int(sign == "<")))
    return any(max(lower[name]) > min(upper[name]) for name in lower.keys() & upper.keys())
