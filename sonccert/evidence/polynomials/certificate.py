"""What a result claims, and the evidence for each claim. Data only: `checker` gives it force.

Write g for f - bound. On the nonnegative orthant, "SONC" and "SOS" speak of g(x^2), which is
nonnegative everywhere exactly when g is nonnegative there.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from sonccert.kernel.circuits import Circuit, CircuitGraph, Domain, Square
from sonccert.kernel.polynomial import Exponent, Polynomial, dilate, minus
from sonccert.kernel.rules import Status

Command = Literal["prove", "bound", "classify"]
Point = tuple[Fraction, ...]
Vector = tuple[int, ...]
# (a, b) says that a·α <= b.
Inequality = tuple[tuple[int, ...], int]


def square_power(domain: Domain) -> int:
    """The k for which "g is SOS" means that g(x^k) is a sum of squares."""
    return 1 if domain == "real" else 2


@dataclass(frozen=True)
class Evaluation:
    """A point of the domain and the value of f there."""

    point: Point
    value: Fraction


@dataclass(frozen=True)
class Descent:
    """f tends to minus infinity along x_i = point_i * s^direction_i as s grows."""

    point: Point
    direction: tuple[int, ...]


@dataclass(frozen=True)
class Separation:
    """Why g is not SONC: a functional that is nonnegative on circuits and negative on g.

    It speaks of the terms of g farthest along `direction` (all of them, if that is zero), which
    would be SONC if g were. `values` has a positive v for each outer term α and for some inner
    terms β; for the other inner terms v is 0. For each of those β, `points` has a positive t with
    v_β t^α <= v_α t^β for all α. `value` is Σ c_α v_α - Σ |c_β| v_β, and is negative.
    If the face lies at a positive height, no constant added to g makes it SONC.
    """

    direction: tuple[int, ...]
    values: Mapping[Exponent, Fraction]
    points: Mapping[Exponent, Point]
    value: Fraction


@dataclass(frozen=True)
class Obstruction:
    """Why g is not SOS: the term at `exponent` is outside the maximal mediated set.

    It speaks of h, the terms of g(x^square_power) farthest along `direction` (all, if that is
    zero). The set is that of h's positive even exponents. The `inequalities` hold for those
    exponents, and let the checker list the lattice points between them.
    """

    direction: tuple[int, ...]
    inequalities: tuple[Inequality, ...]
    exponent: Exponent


@dataclass(frozen=True)
class Moments:
    """Why g is not SOS: a functional that is nonnegative on squares and negative on h.

    h and `inequalities` are as for an `Obstruction`. `basis` has every monomial that a square in
    h could use, and `values` the functional on monomials (0 where absent). The moment matrix on
    the basis is positive semidefinite; `value` is the functional on h, and is negative.
    """

    direction: tuple[int, ...]
    inequalities: tuple[Inequality, ...]
    basis: tuple[Exponent, ...]
    values: Mapping[Exponent, Fraction]
    value: Fraction


@dataclass(frozen=True)
class Cut:
    """A direction in the first coordinates, in which the checker bounds the points of a tree.

    With a `mirror` it bounds y in the direction normal + mirror, β - y in the direction mirror,
    and adds the two.
    """

    normal: Vector
    mirror: Vector | None = None


@dataclass(frozen=True)
class Level:
    """For each node at one depth of a tree, the cuts that bound its next coordinate, by number."""

    cuts: tuple[Cut, ...]
    lower: tuple[int, ...]
    upper: tuple[int, ...]


@dataclass(frozen=True)
class Unmediated:
    """Why g is not SOS: no squares give the term of g(x^square_power) at `exponent`.

    The `levels` branch on the values of the `forms`, one each. Without `rounds`, they show that the
    exponent is no midpoint of two even points of the Newton polytope. With them, they list the
    points that have an even midpoint with a positive even term, and the rounds' directions rule
    those out. `branching` has the argument.
    """

    exponent: Exponent
    forms: tuple[Vector, ...]
    levels: tuple[Level, ...]
    rounds: tuple[tuple[Vector, ...], ...] | None = None


@dataclass(frozen=True)
class Eroded:
    """Why g is not SOS: the term of g(x^square_power) at `exponent` is outside the mediated set.

    In the coordinates of the `forms`, `normals[k]` are directions in the first k + 1, which let
    the checker list the lattice points of the Newton polytope. `erosion` has the argument.
    """

    exponent: Exponent
    forms: tuple[Vector, ...]
    normals: tuple[tuple[Vector, ...], ...]


NotSos = Obstruction | Moments | Unmediated | Eroded


@dataclass(frozen=True)
class Mixture:
    """Why g is in SOS + SONC: circuits over the reals, and squares, add up to g(x^square_power)."""

    circuits: tuple[Circuit, ...]
    squares: tuple[Square, ...]


@dataclass(frozen=True)
class Certificate:
    """A verdict on f >= bound (on f > 0, if `strict`), with all of its evidence.

    proved: `circuits` add up to g, or `squares` to g(x^power), or both; or there is a `mixture`.
    A strict inequality needs a positive bound.
    disproved: f is negative at `counterexample` (or zero, if `strict`).
    For the command `bound`: `lowest` is the least value found; `bound` is None if no finite bound
    was proved, and then g is f; and the status is disproved if `descent` shows that none exists.
    A counterexample where f is negative also shows that g is neither SONC nor SOS.
    `reason` tells the reader what is missing and what to try. It is no evidence.
    """

    polynomial: Polynomial
    command: Command = "prove"
    domain: Domain = "real"
    strict: bool = False
    status: Status = "undecided"
    bound: Fraction | None = Fraction(0)
    is_sonc: bool | None = None
    is_sos: bool | None = None
    circuits: tuple[Circuit, ...] | None = None
    power: int = 1
    squares: tuple[Square, ...] | None = None
    graphs: tuple[CircuitGraph, ...] = ()
    counterexample: Evaluation | None = None
    lowest: Evaluation | None = None
    descent: Descent | None = None
    not_sonc: Separation | None = None
    not_sos: NotSos | None = None
    reason: str | None = None
    mixture: Mixture | None = None

    @property
    def is_sos_plus_sonc(self) -> bool | None:
        if self.is_sonc or self.is_sos or self.mixture is not None:
            return True
        return False if self.counterexample and self.counterexample.value < 0 else None


def shifted(c: Certificate, power: int = 1) -> Polynomial:
    """g(x^power), where g is f - bound."""
    return dilate(minus(c.polynomial, c.bound) if c.bound else c.polynomial, power)
