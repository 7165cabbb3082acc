"""Short vectors, among whose squares a linear program may pick."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce

import numpy as np

from sonccert.algebra import signomials
from sonccert.algebra.signomials import Monomial, Signomial, over, single, times
from sonccert.solvers.arrays import Floats

# Products of differences are tried in up to so many variables.
_FEW_VARIABLES = 4


def short_vectors(
    monomials: tuple[Monomial, ...], rows: Sequence[Sequence[int]], basis: Floats, variables: int
) -> Floats:
    """Binomials, products of differences, and pairs from the basis of the rows' kernel."""
    if len(basis) < 2:
        return basis
    products = _differences(monomials, variables)
    if not rows:
        return np.concatenate([_binomials(rows, len(monomials)), products])
    products = products[~(products.astype(int) @ np.array(rows, object).T).any(1)]
    return np.concatenate([_binomials(rows, len(monomials)), products, pairs(basis)])


def pairs(basis: Floats) -> Floats:
    """The vectors, and the sum and the difference of each two."""
    i, j = np.triu_indices(len(basis), 1)
    return np.concatenate([basis, basis[i] + basis[j], basis[i] - basis[j]])


def _binomials(rows: Sequence[Sequence[int]], width: int) -> Floats:
    """The monomials and binomials that are orthogonal to the rows, with both signs if both are."""
    classes: dict[tuple[int, ...], list[tuple[int, Fraction]]] = {}
    for i in range(width):
        column = [row[i] for row in rows]
        size = math.gcd(*column) * (1 if next(filter(None, column), 1) > 0 else -1) or 1
        classes.setdefault(tuple(x // size for x in column), []).append((i, Fraction(size)))
    found: list[dict[int, int]] = []
    for direction, members in classes.items():
        for k, (i, own) in enumerate(members):
            ratios = [(j, own / other) for j, other in members[:k]]
            found += [{i: r.denominator, j: -r.numerator} for j, r in ratios]
            if not any(direction):
                found += [{i: 1}, *({i: 1, j: 1} for j, _ in ratios)]
    vectors = np.zeros((len(found), width))
    for row, entries in zip(vectors, found, strict=True):
        if max(map(abs, entries.values())) < 2**40:
            row[list(entries)] = list(entries.values())
    return vectors


@cache
def _difference_products(count: int) -> list[Signomial]:
    """The products of two or three differences of variables."""
    differences: list[Signomial] = [
        {single(i): Fraction(1), single(j): Fraction(-1)}
        for i, j in itertools.combinations(range(count), 2)
    ]
    return [
        reduce(signomials.product, chosen)
        for length in (2, 3)
        for chosen in itertools.combinations_with_replacement(differences, length)
    ]


@lru_cache(maxsize=64)
def _differences(monomials: tuple[Monomial, ...], variables: int) -> Floats:
    """Those products times monomials, as vectors."""
    places = {m: i for i, m in enumerate(monomials)}
    found = []
    for product in _difference_products(variables) if variables <= _FEW_VARIABLES else ():
        first = next(iter(product))
        for shift in (over(monomial, first) for monomial in monomials):
            if all(times(m, shift) in places for m in product):
                found.append(np.zeros(len(monomials)))
                found[-1][[places[times(m, shift)] for m in product]] = list(product.values())
    return np.array(found).reshape(len(found), len(monomials))
