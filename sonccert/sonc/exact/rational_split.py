"""Tight circuits whose shares of the coefficients are simple fractions, though the zero is not.

Shares do not change when the variables are rescaled, and need no high precision to be recognised.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import numpy as np

from sonccert.algebra.rounding import exp, log, shorten
from sonccert.kernel.circuits import Circuit
from sonccert.kernel.decomposition import excess
from sonccert.kernel.polynomial import Exponent
from sonccert.sonc.numerical.primal_dual import Iterate
from sonccert.sonc.numerical.program import SplitProgram


def _cut(
    total: Fraction, claims: dict[int, float], unit: Fraction, tolerance: float
) -> dict[int, Fraction]:
    """Short multiples of `unit` in proportion to e^claims. The largest claim takes the rest."""
    largest = max(claims, key=claims.__getitem__)
    sizes = {row: exp(claim - claims[largest]) for row, claim in claims.items()}
    scale = total / unit / sum(sizes.values())
    shares = {
        row: unit * shorten(scale * x, tolerance) for row, x in sizes.items() if row != largest
    }
    return shares | {largest: total - sum(shares.values())}


def simple_shares(
    program: SplitProgram, solution: Iterate, rows: Sequence[int]
) -> list[Circuit] | None:
    """The solution's circuits in these rows, with all of their terms, if rounding so hits them."""
    problem, flows = program.problem, solution.flows
    totals = {**problem.outer, **problem.inner}
    shapes = {}
    claims: dict[Exponent, dict[int, float]] = {}
    exact = program.exact_weights(solution.simplices[np.array(rows)])
    for row, weights in zip(rows, exact, strict=True):
        if not weights:
            return None
        inner = program.inner[solution.simplices.inner[row]]
        shapes[row] = inner, {program.outer[i]: weight for i, weight in weights.items()}
        for exponent, weight in ((inner, Fraction(1)), *shapes[row][1].items()):
            claims.setdefault(exponent, {})[row] = flows[row] + log(weight)
    for tolerance, relative in product((1e-2, 1e-4, 1e-6, 1e-8), (True, False)):
        program.deadline.check()
        shares = {
            e: _cut(totals[e], claims[e], totals[e] if relative else Fraction(1), tolerance)
            for e in claims
        }
        circuits = [
            Circuit(
                tuple((e, shares[e][row]) for e in outer),
                (inner, -shares[inner][row]),
                tuple(outer.values()),
            )
            for row, (inner, outer) in shapes.items()
        ]
        positive = all(share > 0 for cut in shares.values() for share in cut.values())
        if positive and all(excess(circuit) in (0, 1) for circuit in circuits):
            return circuits
    return None
