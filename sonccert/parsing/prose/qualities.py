"""What the words for qualities say of numbers."""

from collections.abc import Sequence
from itertools import combinations, pairwise

from sonccert.kernel.expressions import Expression, add, multiply, power
from sonccert.kernel.formulas import Formula, disjunction
from sonccert.kernel.relations import Comparison, Relation

_SIGNS: dict[str, Comparison] = {
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
    "natural": ">=",
}
# These say more than any relation of real numbers does.
PARTLY_READ = ("discrete", "natural", "unclear")
_MOST_IN_PAIRS = 50


def meaning(
    quality: str, numbers: Sequence[Expression], value: Expression | None, nonnegative: bool
) -> list[Formula] | None:
    """None if it cannot be said of so many numbers. Of `nonnegative` ones some say it in sums."""
    if quality in _SIGNS:
        return [Relation(x, _SIGNS[quality]) for x in numbers]
    if quality in ("real", "constant", "vector", *PARTLY_READ):
        return []
    if not 2 <= len(numbers) <= _MOST_IN_PAIRS:
        return None

    def not_all_zero(some: Sequence[Expression]) -> Formula:
        if nonnegative:
            return Relation(add(some), ">")
        return disjunction(Relation(x, "!=") for x in some)

    match quality:
        case "distinct":
            return [Relation(x, "!=", y) for x, y in combinations(numbers, 2)]
        case "not all equal":
            return [disjunction(Relation(x, "!=", y) for x, y in pairwise(numbers))]
        case "not all zero":
            return [not_all_zero(numbers)]
        case "no two zero":
            return list(map(not_all_zero, combinations(numbers, 2)))
        case "sum" | "product" if value is not None:
            return [Relation((add if quality == "sum" else multiply)(numbers), "=", value)]
        case "triangle" | "acute" if len(numbers) == 3:
            squares = [power(x, 2) for x in numbers] if quality == "acute" else []
            return [*(Relation(x, ">") for x in numbers), *_triangle(numbers), *_triangle(squares)]
    return None


def _triangle(sides: Sequence[Expression]) -> list[Formula]:
    return [
        Relation(add([sides[k], sides[(k + 1) % 3]]), ">", sides[k - 1]) for k in range(len(sides))
    ]
