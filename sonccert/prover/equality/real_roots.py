"""What a Gröbner basis cannot see, since it holds over the complex numbers too.

The first two steps give an equation that the basis already implies, but that has useful factors.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from sonccert.algebra.rings import Poly
from sonccert.kernel.expressions import ZERO, Expression, scaled, subtract
from sonccert.kernel.rationals import to_fraction
from sonccert.prover.equality.branch import Branch, Vanishing
from sonccert.prover.equality.generators import Generators

# The other factors of x^n - t^n are then quadratics with no real zero.
_HIGHEST_BINOMIAL = 4


def equal_roots(branch: Branch) -> Iterator[Vanishing]:
    """For roots r and s whose bases have come to be in the ratio (c/d)^n: (r·d)^n - (s·c)^n."""
    generators = branch.generators
    for (i, n), (j, m) in combinations(generators.root_indices.items(), 2):
        if n != m or (i, j) in branch.examined:
            continue
        branch.examined.add((i, j))
        r, s = generators.ring.gen(i), generators.ring.gen(j)
        first, second = branch.remainder(r**n), branch.remainder(s**n)
        if not first or not second or branch.remainder(r) != r or branch.remainder(s) != s:
            continue
        common = first.gcd(second)
        p = r**n * (second / common) - s**n * (first / common)
        if math.prod(1 + k for factor, k in p.factor()[1] if len(factor) > 1) > 2:
            yield Vanishing(p, subtract(ZERO, branch.reduced(p, ZERO).expression))


def solved_by_radicals(branch: Branch) -> Iterator[Vanishing]:
    """A quadratic or a binomial in one variable as u^n - t^n, with u linear and t a radical."""
    generators = branch.generators
    for p, e in branch.basis:
        used, n = list(p.places()), p.total_degree()
        if len(used) > 1 or not 2 <= n <= _HIGHEST_BINOMIAL or p in branch.examined:
            continue
        branch.examined.add(p)
        monic, u = p / p.leading_coefficient(), generators.ring.gen(used[0])
        if n == 2:
            u = monic.derivative(used[0]) / 2
        if generators.is_in_variables(p) and (rest := u**n - monic).is_constant():
            t = generators.radical(to_fraction(rest.leading_coefficient()), n)
            if t is not None:
                yield Vanishing(u**n - t**n, scaled(1 / to_fraction(p.leading_coefficient()), [e]))


def completed_squares(p: Poly, generators: Generators) -> list[tuple[Fraction, Expression]]:
    """A quadratic as Σ weight·base², if all weights have one sign. The last base may be 1."""
    if p.total_degree() != 2:
        return []
    terms: list[tuple[Fraction, Poly]] = []
    while not p.is_constant():
        place = next((place for place, k in enumerate(p.degrees()) if k == 2), None)
        if place is None:
            return []
        slope = p.derivative(place)
        weight = slope.derivative(place).leading_coefficient() / 2
        terms.append((to_fraction(weight), base := slope / (2 * weight)))
        p = generators.with_numbers_reduced(p - base**2 * weight)
    if p:
        terms.append((to_fraction(p.leading_coefficient()), generators.ring.constant(1)))
    if len({weight > 0 for weight, _ in terms}) > 1:
        return []
    return [(weight, generators.expression(base)) for weight, base in terms]
