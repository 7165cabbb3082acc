"""The monomials of which squares, and multiples of equations, are made."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence

from sonccert.algebra.signomials import Monomial, single


def monomials_of(variables: Sequence[int], degrees: Iterable[int]) -> list[Monomial]:
    """
    >>> monomials_of([0, 3], [2, 0])
    [((0, 2),), ((0, 1), (3, 1)), ((3, 2),), ()]
    """
    if len(variables) == 1:
        # Its degrees may be in the thousands, and counting takes as many steps for each.
        return [single(variables[0], degree) for degree in degrees]
    return [
        tuple(Counter(chosen).items())
        for degree in degrees
        for chosen in itertools.combinations_with_replacement(variables, degree)
    ]


def divides(divisor: Monomial, monomial: Monomial) -> bool:
    powers = dict(monomial)
    return all(powers.get(i, 0) >= k for i, k in divisor)


def irreducible(basis: Iterable[Monomial], leads: Sequence[Monomial]) -> list[Monomial]:
    """An equation rewrites the multiples of its leading monomial, so no square needs those."""
    return [m for m in basis if not any(divides(lead, m) for lead in leads)]
