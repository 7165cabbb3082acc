"""The evidence for a condition on the parameters of a polynomial. Data only."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from sonccert.kernel.circuits import CircuitGraph
from sonccert.kernel.expansion import Spend, atoms, expander
from sonccert.kernel.expressions import Expression, negative, power, scaled, variable
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.relations import FALSE, NONNEGATIVE, Relation
from sonccert.kernel.rules import Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import conditions


@dataclass(frozen=True)
class Family:
    """For which parameters that meet `given` is the polynomial nonnegative?

    All that `given` may say of a variable is that it is nonnegative, or positive. By continuity the
    two come to the same.
    """

    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    polynomial: Expression
    given: tuple[Relation, ...] = ()

    @cached_property
    def nonnegative(self) -> frozenset[str]:
        return frozenset(r.difference.name for r in self.given if self.is_sign(r))

    def is_sign(self, r: Relation) -> bool:
        return r.difference.name in self.variables and r.signs <= NONNEGATIVE and 1 in r.signs

    @property
    def signs(self) -> tuple[Relation, ...]:
        """The hypotheses on the variables."""
        return tuple(filter(self.is_sign, self.given))

    def claiming(self, e: Expression) -> Sequent:
        """That a polynomial in the variables is nonnegative wherever f is to be."""
        return Sequent(self.variables, self.signs, Relation(e, ">="))

    def with_names(self, names: Sequence[str], polynomial: Expression) -> "Family":
        """The same question of another polynomial, which has more nonnegative variables."""
        signs = (Relation(variable(name), ">=") for name in names)
        return Family((*self.variables, *names), self.parameters, polynomial, (*self.given, *signs))

    @cached_property
    def definedness(self) -> tuple[Relation, ...]:
        return conditions([self.polynomial, *(r.difference for r in self.given)])

    @cached_property
    def sequent(self) -> Sequent:
        """What is known of the parameters: the hypotheses, and that everything is defined."""
        own = tuple(r for r in self.given if not self.is_sign(r))
        return Sequent(self.parameters, tuple(dict.fromkeys(own + self.definedness)), FALSE)

    def vanishing_denominator(self, spend: Spend) -> Expression | None:
        """One that is 0 for all parameters. Expanding f can miss it: 1/(a - a)^(-1) gives 0."""
        bases = [r.left for r in self.definedness if r.comparison == "!="]
        ring = expander(self.parameters + self.variables, atoms(bases), spend)
        return next(filter(ring.is_zero, bases), None)

    def on_all_space(self, exponent: Exponent) -> Exponent:
        """The exponent once each nonnegative variable is written as a square."""
        pairs = zip(self.variables, exponent, strict=True)
        return tuple(2 * k if x in self.nonnegative else k for x, k in pairs)

    def is_square(self, exponent: Exponent) -> bool:
        """Whether the monomial is never negative. If it is not, it takes both signs."""
        return all(k % 2 == 0 for k in self.on_all_space(exponent))

    def powers(self, exponent: tuple[Fraction | int, ...]) -> list[Expression]:
        """The factors of a monomial."""
        return [power(variable(x), k) for x, k in zip(self.variables, exponent, strict=True) if k]

    def term(self, coefficient: Expression, exponent: Exponent) -> Expression:
        """The coefficient times a monomial, as one product with its sign in front."""
        if coefficient.kind == "negative":
            return negative(self.term(negative(coefficient), exponent))
        if coefficient.kind == "constant":
            return scaled(coefficient.number, self.powers(exponent))
        factors = coefficient.operands if coefficient.kind == "product" else (coefficient,)
        return scaled(1, [*factors, *self.powers(exponent)])


class Term(NamedTuple):
    exponent: Exponent
    coefficient: Expression


class Circuit(NamedTuple):
    """The places, among the terms, of an inner term and of the simplex around it."""

    inner: int
    outer: tuple[int, ...]


class Part(NamedTuple):
    """A circuit that has a share of each of its outer terms.

    Its circuit number is then Π share^λ times what it would be with them whole, and so at least
    `weight` times that.

    Inner terms may be `proportional`: the circuits of each are scaled by the t at which they just
    suffice. If those t add up to at most 1, each such term may count on the same shares.
    """

    circuit: Circuit
    shares: tuple[Fraction, ...]
    weight: Fraction
    proportional: bool = False

    @classmethod
    def whole(cls, circuit: Circuit) -> "Part":
        return cls(circuit, (Fraction(1),) * len(circuit.outer), Fraction(1))


# Circuits that together take no more than the whole of any outer term. It is *pure* if each
# share is 1. Under it f >= 0 if each inner coefficient is within the sum of its circuit numbers,
# and every other term is nonnegative.
Cover = tuple[Part, ...]


def kind(cover: Cover) -> str:
    if any(part.proportional for part in cover):
        return "proportional"
    return "pure" if all(part.weight == 1 for part in cover) else "weighted"


class Face(NamedTuple):
    """The terms farthest along `direction` are `term` alone, or a circuit around it.

    f >= 0 needs their sum to be nonnegative. Terms that an earlier face has shown to vanish do not
    count.
    """

    direction: tuple[int, ...]
    term: int


class Tally(NamedTuple):
    """Of the user's samples: how many meet the hypotheses, any cover, and each. No evidence."""

    samples: int
    union: int
    covers: tuple[int, ...]


class Gains(NamedTuple):
    """The places of some covers, each with how many `samples` it adds to those before it.

    The samples are the user's, or else random. This is no evidence, and is not saved.
    """

    samples: int
    covers: tuple[tuple[int, int], ...]

    @property
    def union(self) -> int:
        return sum(gain for _, gain in self.covers)


class Piece(NamedTuple):
    """A polynomial in the variables alone, with a proof by any rules that it is nonnegative."""

    name: str
    polynomial: Expression
    proof: Proof


class Mixture(NamedTuple):
    """Squares beside circuits. f is the polynomial of `rest`, with the pieces for their names.

    There each name is a nonnegative variable. So what is sufficient for `rest` is so for f.
    """

    pieces: tuple[Piece, ...]
    rest: "Conditions"


@dataclass(frozen=True)
class Conditions:
    """Each cover and mixture gives a sufficient condition, and each face a necessary one.

    The `lemmas` show signs of factors of the coefficients. `graph` is mediated for the only circuit
    of the only cover, with its points `on_all_space`.
    """

    family: Family
    terms: tuple[Term, ...]
    lemmas: tuple[Lemma, ...] = ()
    covers: tuple[Cover, ...] = ()
    faces: tuple[Face, ...] = ()
    graph: CircuitGraph | None = None
    tally: Tally | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()
    gains: Gains | None = None
    mixtures: tuple[Mixture, ...] = ()
