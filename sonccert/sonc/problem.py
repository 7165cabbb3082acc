"""A polynomial as the SONC method sees it: outer terms that must pay for inner terms.

f is SONC exactly when it is so with every term that can be negative given the sign minus, and only
its own outer terms are needed. So from here on signs play no part, and x is positive.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from sonccert.kernel.circuits import Circuit, Domain, is_outer
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, origin, term_order


@dataclass(frozen=True)
class SplitProblem:
    """The sizes of the outer and of the inner coefficients.

    If `free` is set, that outer term (the constant) may be drawn on without limit, and the aim is
    to draw as little as possible. Its entry in `outer` only tells what counts as little.
    """

    outer: Mapping[Exponent, Fraction]
    inner: Mapping[Exponent, Fraction]
    free: Exponent | None = None

    def restricted(self, exponents: Iterable[Exponent]) -> "SplitProblem":
        keep = set(exponents)
        return SplitProblem(
            {e: c for e, c in self.outer.items() if e in keep},
            {e: c for e, c in self.inner.items() if e in keep},
            self.free if self.free in keep else None,
        )

    def after(self, circuits: Iterable[Circuit]) -> "SplitProblem":
        """What is left to do, and to spend, once these circuits are taken out."""
        outer, inner = list(self.outer.items()), list(self.inner.items())
        for circuit in circuits:
            outer += [(e, -c) for e, c in circuit.outer if e != self.free]
            if circuit.inner is not None:
                inner.append((circuit.inner[0], -abs(circuit.inner[1])))
        return SplitProblem(collect(outer), collect(inner), self.free)


def as_problem(f: Polynomial, domain: Domain) -> SplitProblem:
    outer: dict[Exponent, Fraction] = {}
    inner: dict[Exponent, Fraction] = {}
    for exponent in sorted(f.terms, key=term_order, reverse=True):
        coefficient = f.terms[exponent]
        (outer if is_outer(exponent, coefficient, domain) else inner)[exponent] = abs(coefficient)
    return SplitProblem(outer, inner)


def with_free_constant(f: Polynomial, domain: Domain, little: Fraction) -> SplitProblem:
    """The problem of bounding f: its constant term gives way to a free one of size `little`."""
    whole, zero = as_problem(f, domain), origin(f)
    inner = {e: c for e, c in whole.inner.items() if e != zero}
    return SplitProblem({**whole.outer, zero: little}, inner, zero)
