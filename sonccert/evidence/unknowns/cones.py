"""Goals within the cones SOS and SONC: which proofs show membership, and the dual cones.

On the orthant, f counts as SOS if f(x²) is. A SONC polynomial needs no circuits but those on its
own terms (Wang, *Nonnegative polynomials and circuit polynomials*).
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sonccert.algebra.linear import diagonalise, is_clearly_definite
from sonccert.evidence.polynomials.certificate import square_power
from sonccert.evidence.polynomials.refutations import MAX_BASIS, is_nonnegative_on_circuits
from sonccert.evidence.polynomials.support import square_support
from sonccert.evidence.unknowns.evidence import Functional
from sonccert.evidence.unknowns.family import Clause, Cone
from sonccert.kernel.circuits import Domain, is_outer
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import variable
from sonccert.kernel.faults import Budget, Fault, TooLarge, limit_powers, require
from sonccert.kernel.polynomial import Exponent, Polynomial, dilate, times
from sonccert.kernel.rationals import add_up, to_fraction
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.rules import Decomposition, Proof


@dataclass(frozen=True)
class PolynomialClause:
    """A goal Σ unknown·part + last part >= 0, on all of space or on the orthant."""

    parts: tuple[Polynomial, ...]
    domain: Domain

    @cached_property
    def support(self) -> list[Exponent]:
        return sorted({exponent for part in self.parts for exponent in part.terms})

    @cached_property
    def outer(self) -> list[Exponent]:
        """The monomials that are never negative."""
        return [e for e in self.support if is_outer(e, Fraction(1), self.domain)]

    @cached_property
    def square_basis(self) -> list[Exponent]:
        """Every monomial that squares can use, whatever the values are."""
        if not self.support:
            return []
        generic = Polynomial(self.parts[0].variables, dict.fromkeys(self.support, Fraction(1)))
        generic = dilate(generic, square_power(self.domain))
        degrees, count = list(map(sum, generic.terms)), len(generic.variables)
        return square_support(
            generic, [((1,) * count, max(degrees)), ((-1,) * count, -min(degrees))]
        )


def as_polynomials(clause: Clause) -> PolynomialClause | None:
    """None if it has another form, and so lies in no cone."""
    orthant = {(variable(name), NONNEGATIVE) for name in clause.variables}
    given = {(r.difference, r.signs) if isinstance(r, Relation) else r for r in clause.given}
    is_plain = clause.variables and clause.goal.signs == NONNEGATIVE and given in (set(), orthant)
    if not is_plain or not all(e.is_rational for e in clause.coefficients):
        return None
    ring = expander(clause.variables, (), Budget("expanding a claim").spend)
    parts = []
    for e in clause.coefficients:
        top, bottom = ring.fraction(e)
        if not bottom.is_one():
            return None
        terms = {tuple(map(int, exponent)): to_fraction(c) for exponent, c in top.terms()}
        parts.append(Polynomial(clause.variables, terms))
    return PolynomialClause(tuple(parts), "nonnegative" if given else "real")


def shows_membership(proof: Proof, clause: Clause, domain: Domain, cone: Cone) -> bool:
    """Whether a proof of the clause's goal, if it holds, puts that goal in the cone."""
    leaf = proof.ending
    if proof.steps or not isinstance(leaf, Decomposition) or leaf.margin:
        return False
    if leaf.bases != tuple(map(variable, clause.variables)) or leaf.domain != domain:
        return False
    if cone == "sonc":
        return leaf.circuits is not None
    return leaf.squares is not None and square_power(domain) % leaf.power == 0


def functional_form(clause: Clause, cone: Cone, functional: Functional) -> list[Fraction]:
    """The functional of each part; `Fault` unless it is nonnegative on the cone."""
    if cone == "any" or (plain := as_polynomials(clause)) is None:
        raise Fault("a functional needs a cone, and a polynomial with no hypotheses")
    if cone == "sos":
        _check_on_squares(plain, functional)
    else:
        _check_on_circuits(plain, functional)
    values = functional.values
    return [add_up(c * values.get(e, 0) for e, c in part.terms.items()) for part in plain.parts]


def _check_on_squares(plain: PolynomialClause, functional: Functional) -> None:
    basis, power = plain.square_basis, square_power(plain.domain)
    if len(basis) > MAX_BASIS:
        raise TooLarge(f"the moment matrix has more than {MAX_BASIS} rows")
    moments = {tuple(power * k for k in e): value for e, value in functional.values.items()}
    matrix = [[moments.get(times(a, b), Fraction(0)) for b in basis] for a in basis]
    spend = Budget("the moment matrix", 30_000_000).spend
    require(
        is_clearly_definite(matrix) or diagonalise(matrix, spend) is not None,
        "a moment matrix is not positive semidefinite",
    )


def _check_on_circuits(plain: PolynomialClause, functional: Functional) -> None:
    values = {e: functional.values.get(e, Fraction(0)) for e in plain.support}
    require(all(values[e] >= 0 for e in plain.outer), "a functional is negative on an outer term")
    points = {e: functional.points.get(e, ()) for e in plain.support if values[e]}
    require(
        all(len(t) == len(plain.parts[0].variables) and min(t) > 0 for t in points.values()),
        "a functional needs a positive point for each term on which it is not 0",
    )
    limit_powers(points.values(), plain.support)
    require(
        is_nonnegative_on_circuits(values, points, plain.outer),
        "a functional is not shown to be nonnegative on circuits",
    )
