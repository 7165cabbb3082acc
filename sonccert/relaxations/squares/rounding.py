"""From the solver's matrices to an exact identity.

Each matrix is rounded to squares. What then is missing from the identity is charged, from the
leading monomial down, to a multiple of an equation or to the margin of a block. What a margin
cannot pay is taken from γ, if the monomial is bounded.
"""

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpz_mat

from sonccert.algebra import signomials
from sonccert.algebra.rounding import power_of_two
from sonccert.algebra.signomials import UNIT, Monomial, accumulate, graded, times
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, power, scaled
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.relaxations.program import TRIVIAL, Bound, Constraint, Program
from sonccert.relaxations.squares.blocks import Block
from sonccert.relaxations.squares.caps import Caps
from sonccert.relaxations.squares.solve import Solution
from sonccert.solvers.arrays import Floats
from sonccert.sos.dominance import binomials, factor_rows, lacks

# With more variables than this, neighbouring blocks are summed in lemmas of about so many.
_LEMMA_VARIABLES = 30


@dataclass
class _Multiplier:
    """A constraint's multiplier, as its terms and as the squares that add up to them."""

    block: Block
    terms: dict[Monomial, Fraction] = field(default_factory=dict)
    squares: list[tuple[Fraction, dict[int, int]]] = field(default_factory=list)
    diagonal: list[Fraction] = field(default_factory=list)
    others: dict[tuple[int, int], Fraction] = field(default_factory=dict)

    def charge(self, i: int, j: int, amount: Fraction) -> None:
        accumulate(self.terms, {times(self.block.basis[i], self.block.basis[j]): amount})
        if i == j:
            self.diagonal[i] += amount
        else:
            self.others[i, j] = amount

    def summands(self, program: Program) -> Iterator[Expression]:
        for weight, vector in self.squares:
            content = math.gcd(*vector.values())
            root = program.expression(
                {self.block.basis[i]: x // content for i, x in vector.items()}
            )
            root = root.operands[0] if root.kind == "negative" else root
            yield scaled(weight * content**2, [] if root.kind == "constant" else [power(root, 2)])


def _rounded(
    block: Block, unit: Fraction, matrix: Floats, padded: Sequence[int], margin: float
) -> _Multiplier:
    step = power_of_two(Fraction(margin / (8 * len(matrix) * max(1, matrix.max()) ** 0.5)))
    rows, weight = factor_rows(matrix, float(step)), unit * step**2
    found = _Multiplier(block, diagonal=[Fraction(0)] * len(matrix))
    if rows:
        whole = fmpz_mat(rows)
        gram = (whole.transpose() * whole).tolist()
        sums: dict[Monomial, int] = {}
        for i, j, m in block.pairs():
            sums[m] = sums.get(m, 0) + int(gram[i][j]) * (1 if i == j else 2)
        found.terms = {m: weight * x for m, x in sums.items() if x}
        found.squares = [(weight, {i: x for i, x in enumerate(row) if x}) for row in rows]
    for i in padded:
        found.charge(i, i, unit * Fraction(margin))
    return found


def exact_bound(program: Program, solution: Solution, deadline: Deadline) -> Bound | None:
    """None if the margin is too small for the solver's error."""
    rest = dict(program.objective)
    accumulate(rest, program.denominator, -solution.value)
    multipliers = []
    for block, unit, matrix, padded in solution.blocks:
        deadline.check()
        multipliers.append(found := _rounded(block, unit, matrix, padded, solution.margin))
        for monomial, c in block.constraint.terms.items():
            accumulate(rest, found.terms, -c, monomial)
    multiples: dict[int, tuple[Constraint, dict[Monomial, Fraction]]] = {}
    for equation, monomial, amount in solution.multiples:
        accumulate(multiples.setdefault(id(equation), (equation, {}))[1], {monomial: amount})
        accumulate(rest, equation.terms, -amount, monomial)
    payers = _payers(multipliers, solution)
    queue = sorted(map(graded, rest))
    while queue:
        if (leading := queue.pop()[1][::-1]) not in rest:
            continue
        if leading not in payers:
            return None
        constraint, monomial, entry = payers[leading]
        amount = rest[leading] / constraint.terms[signomials.over(leading, monomial)]
        if entry is None:
            accumulate(multiples[id(constraint)][1], {monomial: amount})
        else:
            entry[0].charge(entry[1], entry[2], amount)
        for new in (m for term in constraint.terms if (m := times(term, monomial)) not in rest):
            bisect.insort(queue, graded(new))
        accumulate(rest, constraint.terms, -amount, monomial)
    extra = [
        scaled(1, [program.expression(terms), equation.expression])
        for equation, terms in multiples.values()
        if terms and equation.expression != ZERO
    ]
    value, caps = solution.value, Caps(program)
    for found in multipliers:
        plain = found.block.constraint is TRIVIAL and program.denominator == UNIT
        for i, lack in enumerate(lacks(found.diagonal, found.others)):
            monomial = found.block.basis[i]
            if lack > 0 or (plain and not monomial):
                if not plain or (cap := caps.of(monomial)) is None:
                    return None
                found.charge(i, i, lack)
                value -= lack * cap[0]
                extra += [scaled(lack, [cap[1]])] if monomial else []
        found.squares += binomials(found.diagonal, found.others) or []
    size = sum(len(vector) + 3 for found in multipliers for _, vector in found.squares)

    def prove(gamma: Fraction, deadline: Deadline) -> Proof | None:
        summands, lemmas = _summands(program, multipliers)
        return program.bound(value, summands + extra, lemmas).prove(gamma, deadline)

    return Bound(value, prove, 1.5e-4 * size)


_Payer = tuple[Constraint, Monomial, tuple[_Multiplier, int, int] | None]


def _payers(multipliers: Sequence[_Multiplier], solution: Solution) -> dict[Monomial, _Payer]:
    """For each monomial, a constraint and its factor with that leading term; and the Gram entry.

    The best are those that change no other term, and among them entries on a diagonal.
    """
    ranked: dict[Monomial, tuple[tuple[int, bool], _Payer]] = {}

    def propose(lead: Monomial, rank: tuple[int, bool], payer: _Payer) -> None:
        if (key := times(lead, payer[1])) not in ranked or rank < ranked[key][0]:
            ranked[key] = rank, payer

    for found in multipliers:
        constraint = found.block.constraint
        lead = max(constraint.terms, key=graded)
        kind = 0 if constraint is TRIVIAL else 2 + (len(constraint.terms) > 1)
        for i, j, monomial in found.block.pairs():
            propose(lead, (kind, i != j), (constraint, monomial, (found, i, j)))
    for equation, monomial, _ in solution.multiples:
        propose(max(equation.terms, key=graded), (1, False), (equation, monomial, None))
    return {monomial: payer for monomial, (_, payer) in ranked.items()}


def _summands(
    program: Program, multipliers: Sequence[_Multiplier]
) -> tuple[list[Expression], list[Lemma]]:
    if len(program.used) <= _LEMMA_VARIABLES:
        return _by_constraint(program, multipliers), []
    spans = [signomials.indices([*m.block.basis, *m.block.constraint.terms]) for m in multipliers]
    groups: list[tuple[set[int], list[_Multiplier]]] = []
    for span, found in sorted(
        zip(spans, multipliers, strict=True), key=lambda p: min(p[0], default=0)
    ):
        if not groups or (
            not span <= groups[-1][0] and len(groups[-1][0] | span) > _LEMMA_VARIABLES
        ):
            groups.append((set(), []))
        groups[-1][0].update(span)
        groups[-1][1].append(found)
    lemmas = []
    for _, members in groups:
        parts = (signomials.product(m.block.constraint.terms, m.terms) for m in members)
        claim = program.expression(signomials.combination((1, part) for part in parts))
        total = add(_by_constraint(program, members))
        lemmas.append(Lemma(Relation(claim, ">="), Proof((), Identity(total))))
    return [lemma.claim.left for lemma in lemmas], lemmas


def _by_constraint(program: Program, multipliers: Sequence[_Multiplier]) -> list[Expression]:
    squares: dict[Expression, list[Expression]] = {ONE: []}
    for found in multipliers:
        squares.setdefault(found.block.constraint.expression, []).extend(found.summands(program))
    plain = squares.pop(ONE)
    return plain + [scaled(1, [add(terms), fact]) for fact, terms in squares.items() if terms]
