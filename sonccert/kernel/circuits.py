"""The paper's objects, by their exponents. Data only: `decomposition` gives it force."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from sonccert.kernel.polynomial import Exponent, Terms, is_even
from sonccert.kernel.radicals import Number

Domain = Literal["real", "nonnegative"]


def is_outer(exponent: Exponent, coefficient: Fraction, domain: Domain) -> bool:
    """Whether the term is nonnegative on the domain, and so can be an outer term of a circuit."""
    return coefficient.numerator > 0 and (domain == "nonnegative" or is_even(exponent))


@dataclass(frozen=True)
class Circuit:
    """Outer terms on the vertices of a simplex and one inner term; or one outer term alone.

    `weights` are the barycentric coordinates of the inner exponent, in the order of `outer`.
    """

    outer: tuple[tuple[Exponent, Fraction], ...]
    inner: tuple[Exponent, Fraction] | None = None
    weights: tuple[Fraction, ...] = ()

    @property
    def terms(self) -> Terms:
        return dict(self.outer if self.inner is None else (*self.outer, self.inner))

    @property
    def factors(self) -> list[Fraction]:
        """The c_j / λ_j. The circuit number is the product of their powers λ_j."""
        return [c / weight for (_, c), weight in zip(self.outer, self.weights, strict=True)]


@dataclass(frozen=True)
class Square:
    """weight * (the sum of the terms)^2."""

    weight: Number
    terms: tuple[tuple[Exponent, Number], ...]


@dataclass(frozen=True)
class CircuitGraph:
    """The mediated graph from which the squares of `circuits[circuit]` were made.

    Its points are exponents of g(x^power). Each row of `children` is a vertex γ and its two
    children, the inner exponent β first. `weights` has c_βγ for each row: row β of the inverse of
    the graph's Laplacian.
    """

    circuit: int
    children: tuple[tuple[Exponent, Exponent, Exponent], ...]
    weights: tuple[Fraction, ...]
