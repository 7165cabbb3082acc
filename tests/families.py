"""Seeded polynomials whose answers are known by construction, for tests and benchmarks."""

import random
from fractions import Fraction
from math import prod

from sonccert.kernel.polynomial import Polynomial, collect


def names(count):
    return tuple(f"x{i}" for i in range(1, count + 1))


def tight(seed, variables, outer, inner, degree=10, zero=None, spread=0, support=None):
    """A sum of AM-GM inequalities that all vanish at `zero`: SONC, with minimum 0.

    Each inner exponent is the mean of a few even ones, drawn from `outer` exponents with at most
    `support` variables each. The summands' sizes range over 10^spread.
    """
    rng = random.Random(seed)
    zero = zero or [Fraction(rng.randint(1, 4), rng.randint(1, 4)) for _ in range(variables)]
    pool = {(0,) * variables}
    while len(pool) < outer:
        used = rng.sample(range(variables), support or variables)
        point = [0] * variables
        for _ in range(rng.randint(1, degree // 2)):
            point[rng.choice(used)] += 2
        pool.add(tuple(point))
    pool = sorted(pool)
    means, terms = set(pool), []
    for _ in range(200 * inner):
        chosen = rng.choices(pool, k=rng.choice([2, 2, 3, 4]))
        total = [sum(column) for column in zip(*chosen, strict=True)]
        mean = tuple(p // len(chosen) for p in total)
        if any(p % len(chosen) for p in total) or mean in means:
            continue
        means.add(mean)
        size = rng.randint(1, 9) * Fraction(10) ** rng.randint(-spread // 2, spread // 2)
        for exponent, factor in [(e, 1) for e in chosen] + [(mean, -len(chosen))]:
            value = prod(t**p for t, p in zip(zero, exponent, strict=True) if p)
            terms.append((exponent, size * factor / value))
        if len(means) == outer + inner:
            break
    return Polynomial(names(variables), collect(terms))


def generic(seed, variables, outer, inner, degree=20, support=None):
    """Random coefficients, with every x_i^degree and 1 among the outer terms: bounded below."""
    rng = random.Random(seed)

    def exponent(step):
        used = rng.sample(range(variables), support or variables)
        point = [0] * variables
        for _ in range(rng.randint(1, (degree - 1) // step)):
            point[rng.choice(used)] += step
        return tuple(point)

    corners = [tuple(degree * (i == j) for j in range(variables)) for i in range(-1, variables)]
    terms = {corner: Fraction(rng.randint(100, 999), 100) for corner in corners}
    while len(terms) < outer:
        terms.setdefault(exponent(2), Fraction(rng.randint(100, 999), 100))
    while len(terms) < outer + inner:
        terms.setdefault(exponent(1), Fraction(-rng.randint(1, 999), 500))
    return Polynomial(names(variables), terms)
