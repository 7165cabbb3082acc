"""A bound on each side of each monomial, and how a linear fact tightens them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from sonccert.algebra.signomials import Monomial, shifted
from sonccert.kernel.expressions import constant
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.relaxations.boxes.facts import (
    Exact,
    Fact,
    Node,
    RoundingError,
    absorbed,
    padded,
    rounded,
)
from sonccert.relaxations.program import Constraint, SignomialProgram

LOWER, UPPER = 0, 1
# The relative error that floating point may have made in a fact.
NOISE = 2e-14
# A bound that gains less than this share of the width is not worth its lemma.
_GAIN = 0.1


class Empty(Exception):
    """No point of the box meets the facts, as the node's refutation shows."""


@dataclass
class Box:
    """`ends[LOWER][column]` is a lower bound on that column's monomial, and `sides` has its fact.

    `known` keeps facts that were made from sides, for this box and those inside it.
    """

    program: SignomialProgram
    monomials: Sequence[Monomial]
    node: Node
    ends: tuple[list[float], list[float]]
    sides: tuple[list[Fact | None], list[Fact | None]]
    root: "Box | None" = None
    known: dict[object, Fact] = field(default_factory=dict)

    def copy(self, node: Node) -> "Box":
        (low, high), (lower, upper) = self.ends, self.sides
        ends, sides = (low[:], high[:]), (lower[:], upper[:])
        return replace(self, node=node, ends=ends, sides=sides, known=dict(self.known))

    def width(self, column: int) -> float:
        return self.ends[UPPER][column] - self.ends[LOWER][column]

    def size(self, column: int) -> float:
        return max(-self.ends[LOWER][column], self.ends[UPPER][column])

    def relation(self, column: int, end: int, value: float) -> Relation:
        monomial = self.program.term(1, self.monomials[column])
        return Relation(monomial, "<=" if end else ">=", constant(Fraction(value)))

    def distance(self, column: int, end: int, value: float) -> Constraint:
        terms = shifted(self.monomials[column], Fraction(value), -1 if end else 1)
        return Constraint(terms, self.relation(column, end, value).difference)

    def put(self, column: int, end: int, value: float, fact: Fact) -> None:
        sign = -1.0 if end else 1.0
        fact.terms = {column: sign, 0: -sign * value}
        self.ends[end][column], self.sides[end][column] = value, fact

    def suppose(self, column: int, end: int, value: float) -> None:
        """A bound that the tree's cases make a fact."""
        self.put(
            column, end, value, Fact({}, self.node, lambda: (self.distance(column, end, value), ()))
        )

    def greatest(self, row: Fact, without: int = 0) -> tuple[float, list[Fact]]:
        """An upper bound on the row with one column left out, and the sides that give it.

        Traces that cancellation has left are bounded on the root's box, which needs no new lemma.
        """
        terms, sizes = row.terms, row.sizes
        total = terms.get(0, 0) + NOISE * (sizes.get(0, 0) if sizes else abs(terms.get(0, 0)))
        trace = 1e-8 * sum(abs(c) * self.width(j) for j, c in terms.items() if j) if sizes else 0
        used: list[Fact | None] = []
        for j, c in terms.items():
            if not j or j == without:
                continue
            error = NOISE * (sizes[j] if sizes else abs(c))
            if sizes and self.root and (most := (abs(c) + error) * self.root.size(j)) <= trace:
                total += most
                used += self.root.sides[LOWER][j], self.root.sides[UPPER][j]
            elif abs(c) > error:
                total += c * (end := self.ends[c > 0][j]) + error * abs(end)
                used.append(self.sides[c > 0][j])
            elif error:
                total += 2 * error * self.size(j)
                used += self.sides[LOWER][j], self.sides[UPPER][j]
        if None in used or math.isnan(total):
            return math.inf, []
        return total, list(filter(None, used))

    def constant_fact(self, row: Fact) -> Fact:
        """The row with all its monomials bounded."""
        most, sides = self.greatest(row)
        return Fact(
            {0: most}, self.node, lambda row, *sides: (absorbed(row, sides), ()), [row, *sides]
        )

    def tighten(self, row: Fact, columns: Sequence[int] | None = None) -> bool:
        """Whether the row gave a better bound. Raises `Empty` if it cannot hold in the box."""
        low, high = self.ends
        room = sum(c * (high[j] if c > 0 else low[j]) for j, c in row.terms.items() if c)
        if room < 0 and (refutation := self.constant_fact(row)).terms[0] < 0:
            self.node.refutation = refutation
            raise Empty
        changed = False
        for j in row.terms if columns is None else columns:
            c = row.terms.get(j, 0)
            if j and c and not room > (1 - _GAIN) * abs(c) * (high[j] - low[j]):
                changed |= self._derive(row, j)
        return changed

    def _derive(self, row: Fact, column: int) -> bool:
        c, width = row.terms[column], self.width(column)
        most, sides = self.greatest(row, column)
        error = NOISE * (row.sizes[column] / abs(c) if row.sizes else 1)
        end, sign = (LOWER, 1) if c > 0 else (UPPER, -1)
        value, old, other = -most / c, self.ends[end][column], self.ends[1 - end][column]
        if error > 1e-6 or not abs(value) < 1e150:
            return False
        value -= sign * 2 * error * abs(value)
        unit = min(max(abs(other - value), 1e-8 * abs(value)), abs(value)) / 4096
        value = rounded(value, end == UPPER, unit)
        least = _GAIN * (width if math.isfinite(width) else abs(old) if math.isfinite(old) else 0)
        if not sign * (value - old) > max(least, 1e-9 * abs(value)) or sign * (value - other) > 0:
            return False

        def make(row: Constraint, *sides: Constraint) -> Exact:
            monomial, claim = self.monomials[column], self.distance(column, end, value)
            if (slope := sign * row.terms.get(monomial, Fraction(0))) <= 0:
                raise RoundingError
            total = padded(absorbed(row, sides, monomial), slope * claim.terms.get((), 0))
            proof = Proof((), Identity(total.expression, constant(slope)))
            return claim, [Lemma(self.relation(column, end, value), proof)]

        self.put(column, end, value, Fact({}, self.node, make, [row, *sides]))
        return True
