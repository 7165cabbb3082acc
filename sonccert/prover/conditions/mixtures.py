"""Squares beside circuits: ways to write f with polynomials that are proved nonnegative.

Collected by its parameters, f is g_0 + m_1 g_1 + ... + m_n g_n, with no parameter in any g.
A g of one sign is taken out whole, as is each such summand that was typed. Of g_0, as much is left
to the circuits as it can spare. With n = 1, f lies between its two extreme nonnegative members,
which the search of `find` gives.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, islice
from typing import NamedTuple

from sonccert import shares
from sonccert.algebra.rounding import simplest_between
from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.conditions.evidence import Family, Piece, Term
from sonccert.evidence.unknowns import family as unknowns
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    constant,
    from_polynomial,
    multiply,
    scaled,
    subtract,
    variable,
)
from sonccert.kernel.polynomial import Polynomial, Terms
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Statement
from sonccert.points.counterexamples import find_counterexample
from sonccert.prover.conditions.summands import Summand, as_typed, by_parameters, combination
from sonccert.prover.conditions.terms import expand
from sonccert.prover.statements.strategy import find_proof

_MOST_PIECES = 8
# How far an optimum may be missed for the sake of a simple fraction: where it is the answer, and
# where it only shares out terms.
_CLOSELY, _ROUGHLY = Fraction(1, 10**4), Fraction(1, 50)


class Split(NamedTuple):
    """f is `polynomial`, with each piece in place of its name."""

    polynomial: Expression
    pieces: tuple[Piece, ...]


@dataclass
class Splitter:
    family: Family
    deadline: Deadline

    def splits(self, terms: Sequence[Term]) -> Iterator[Split]:
        fixed, summands = by_parameters(self.family, terms)
        is_optimised = False
        if len(summands) == 1 and fixed and (split := self._between_extremes(fixed, *summands)):
            yield split
            is_optimised = True
        whole, _ = self._of_one_sign(as_typed(self.family, self.family.polynomial))
        if whole:
            taken = add(multiply([weight, self._written(own)]) for weight, own in whole)
            left = replace(self.family, polynomial=subtract(self.family.polynomial, taken))
            fixed, summands = by_parameters(left, expand(left, self.deadline))
        more, rest = self._of_one_sign(summands)
        whole += more
        parts = [] if is_optimised else list(self._fixed_parts(fixed, rest))
        for part in parts or ([{}] if whole else []):
            others = [Summand(ONE, combination((1, fixed), (-1, part))), *rest]
            if split := self._split([Summand(ONE, part), *whole] if part else whole, others):
                yield split

    def _of_one_sign(self, summands: Sequence[Summand]) -> tuple[list[Summand], list[Summand]]:
        """Those that seem nonnegative, once a sign is moved into their weight; and the others."""
        whole, rest = list[Summand](), list[Summand]()
        for weight, terms in summands:
            is_plain = any(self._is_plain(combination((sign, terms))) for sign in (1, -1))
            is_tried = len(whole) < _MOST_PIECES and len(terms) > 2 and not is_plain
            if is_tried and (sign := self._only_sign(terms)):
                whole.append(Summand(scaled(sign, [weight]), combination((sign, terms))))
            else:
                rest.append(Summand(weight, terms))
        return whole, rest

    def _between_extremes(self, fixed: Terms, summand: Summand) -> Split | None:
        """For f = g_0 + m g_1."""
        m, slope = summand
        sign = self._only_sign(slope)
        low = None if sign < 0 else self._extreme(fixed, slope, "minimize", _CLOSELY)
        high = None if sign > 0 else self._extreme(fixed, slope, "maximize", _CLOSELY)

        def member(value: Fraction) -> Terms:
            return combination((1, fixed), (value, slope))

        if low is not None and high is not None and low < high:
            above = scaled(1 / (high - low), [subtract(m, constant(low))])
            below = scaled(1 / (high - low), [subtract(constant(high), m)])
            return self._split([Summand(below, member(low)), Summand(above, member(high))], [])
        if not sign or (end := high if low is None else low) is None:
            return None
        beyond = subtract(m, constant(end))
        ray = Summand(scaled(sign, [beyond]), combination((sign, slope)))
        return self._split([Summand(ONE, member(end)), ray], [])

    def _fixed_parts(self, fixed: Terms, rest: Sequence[Summand]) -> Iterator[Terms]:
        """Nonnegative polynomials with the inner terms of g_0, that leave as much as they can.

        One spares the outer terms of g_0 itself. The other spares, or borrows, the squares whose
        coefficients have parameters.
        """
        if self._is_plain(fixed):
            return
        is_square = self.family.is_square
        own = {e: c for e, c in fixed.items() if c > 0 and is_square(e)}
        shared = {e: Fraction(1) for _, terms in rest for e in terms if is_square(e)}
        found: list[Terms] = []
        for direction in filter(None, (own, shared)):
            value = self._extreme(fixed, direction, "minimize", _ROUGHLY)
            # It may borrow only where a parameter can pay.
            if value is not None and (value <= 0 or direction is shared):
                found.append(combination((1, fixed), (value, direction)))
        yield from (part for i, part in enumerate(found) if part not in found[:i])

    def _is_plain(self, terms: Terms) -> bool:
        return all(c > 0 and self.family.is_square(e) for e, c in terms.items())

    def _only_sign(self, terms: Terms) -> int:
        """1 or -1, if no point is found at which the polynomial has the other sign; else 0."""
        for sign in (1, -1):
            claim = self._nonnegative(self._written(combination((sign, terms))))
            if find_counterexample(claim, shares.SIGN_OF_A_PIECE.of(self.deadline)) is None:
                return sign
        return 0

    def _extreme(
        self, fixed: Terms, slope: Terms, sense: unknowns.Sense, loss: Fraction
    ) -> Fraction | None:
        """The best t that is found with g_0 + t·slope nonnegative."""
        # Most families never come here, and need not wait for the solvers to load.
        from sonccert.prover.unknowns.strategy import search_family

        (t,) = self._fresh_names("t", 1)
        member = add([self._written(fixed), multiply([variable(t), self._written(slope)])])
        question = unknowns.Family((t,), (self._nonnegative(member),), (), sense, variable(t))
        answer = search_family(question, loss / 2, shares.OPTIMUM_OF_A_PIECE.of(self.deadline))
        if not answer.value or answer.gap == 0:
            return answer.value
        inside = answer.value + question.sign * abs(answer.value) * loss / 2
        return simplest_between(min(answer.value, inside), max(answer.value, inside))

    def _split(self, weighted: Sequence[Summand], others: Sequence[Summand]) -> Split | None:
        """None unless each of the `weighted` polynomials is proved nonnegative."""
        pieces, summands = [], []
        names = self._fresh_names("s", len(weighted))
        for name, (weight, terms) in zip(names, weighted, strict=True):
            if self._is_plain(terms):
                summands.append(scaled(1, [weight, self._written(terms)]))
                continue
            proof, polynomial = None, self._written(terms)
            with suppress(OutOfTime):
                sequent = self.family.claiming(polynomial)
                proof = find_proof(sequent, shares.PROOF_OF_A_PIECE.of(self.deadline))
            if proof is None:
                return None
            pieces.append(Piece(name, polynomial, proof))
            summands.append(scaled(1, [weight, variable(name)]))
        summands += [scaled(1, [weight, self._written(terms)]) for weight, terms in others if terms]
        return Split(add(summands), tuple(pieces)) if pieces else None

    def _written(self, terms: Terms) -> Expression:
        return from_polynomial(Polynomial(self.family.variables, terms))

    def _nonnegative(self, e: Expression) -> Statement:
        return Statement(self.family.variables, (Relation(e, ">="),), self.family.signs)

    def _fresh_names(self, letter: str, number: int) -> list[str]:
        taken = self.family.variables + self.family.parameters
        names = (f"{letter}{i}" for i in count(1))
        return list(islice((name for name in names if name not in taken), number))
