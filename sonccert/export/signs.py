"""Sets of signs, as the comparisons with 0 that state them."""

from sonccert.kernel.explicit import Match
from sonccert.kernel.relations import ANY, NONNEGATIVE, NONZERO, NULL, POSITIVE, Comparison, Signs

# The signs that the left side minus the right may have. The narrower comparisons come first.
SIGNS: dict[Comparison, Signs] = {">": POSITIVE, "<": ANY - NONNEGATIVE, "=": NULL}
SIGNS |= {">=": NONNEGATIVE, "<=": ANY - POSITIVE, "!=": NONZERO}


def comparison(signs: Signs) -> Comparison | None:
    """How a number with one of these signs compares with 0."""
    return next((sign for sign, allowed in SIGNS.items() if signs <= allowed), None)


def opposite(signs: Signs) -> Signs:
    return frozenset(-s for s in signs)


def allowed_by(match: Match) -> Signs:
    """The signs that a fact leaves to a multiple of its difference."""
    return match.fact.signs if match.ratio > 0 else opposite(match.fact.signs)
