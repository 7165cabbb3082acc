"""The shape of a piece's certificate: m·f = Σ P·σ + Σ circuits + Σ q·h.

Each P is a product of constraints, each σ a sum of squares, each h an equation, and m is positive.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce

from sonccert.algebra import signomials
from sonccert.algebra.signomials import UNIT, Monomial, graded, single, total_degree
from sonccert.deadline import Deadline
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.relaxations.circuits.summands import SignedTerm
from sonccert.relaxations.frames import Frame
from sonccert.relaxations.program import TRIVIAL, Constraint
from sonccert.relaxations.squares.implied import with_intervals
from sonccert.relaxations.squares.layout import MAX_BLOCK, Layout, layouts
from sonccert.relaxations.unknowns.pieces import Piece, gradings
from sonccert.sos.program.assembly import Block
from sonccert.sos.program.bases import irreducible, monomials_of
from sonccert.sos.program.sections import Membership
from sonccert.sos.program.signs import SignSymmetry

_MAX_PRODUCTS = 130
# In so few variables, only a high degree makes a piece too large, and then circuits come first.
_FEW = 4
_MAX_MONOMIALS = 20_000


@dataclass(frozen=True)
class Level:
    """The `power` of the multiplier, and by how much the degree is `raised` beyond what that needs.

    With `circuits`, squares get the highest degree that is cheap; without `squares`, none.
    """

    power: int = 0
    raised: int = 0
    circuits: bool = False
    squares: bool = True


@dataclass(frozen=True, eq=False)
class Shape:
    """The layout is in the frame's coordinates. Its labels, and the multiplier, are in the bases.

    A multiplier that is a power of the `norm`, a sum of these monomials, is 0 at the origin.
    """

    piece: Piece
    frame: Frame
    layout: Layout
    multiplier: Constraint = TRIVIAL
    norm: tuple[Monomial, ...] = ()

    @cached_property
    def membership(self) -> Membership:
        inward = self.frame.inward
        parts = [inward(signomials.product(self.multiplier.terms, p)) for p in self.piece.parts]
        multiples = [
            signomials.product(inward(h.terms), {m: Fraction(1)}) for h, m in self.layout.multiples
        ]
        return Membership(parts, self.layout.blocks, multiples)

    def with_terms(self, terms: Sequence[SignedTerm]) -> "Shape":
        blocks = [Block(self.frame.inward(t.constraint.terms), label=t) for t in terms]
        return replace(self, layout=replace(self.layout, blocks=[*self.layout.blocks, *blocks]))


def shape_at(
    piece: Piece, frame: Frame, level: Level, seconds: float, deadline: Deadline
) -> Shape | None:
    """None if it would take longer than that to solve."""
    if _is_settled_at_once(piece):
        level = replace(level, power=0, raised=0)
    multiplier, norm = _multiplier(piece, frame, level.power)
    degrees = [total_degree(c.terms) for c in piece.program.constraints]
    degree = max([piece.degree + total_degree(multiplier.terms), *degrees]) + 2 * level.raised
    is_form = piece.is_homogeneous and degree == piece.degree + total_degree(multiplier.terms)
    planner = _GradedPlanner(piece, frame, level, multiplier, deadline)
    degree += 0 if is_form else degree % 2
    if not level.circuits:
        layout = planner.dense(degree, seconds)
        if layout is None and multiplier is TRIVIAL and (len(piece.used) > _FEW or seconds > 5):
            layout = planner.sparse(degree, seconds)
        return Shape(piece, frame, layout, multiplier, norm) if layout else None
    layout = None
    if level.squares:
        tried = [degree] if is_form else range(degree, 0, -2)
        layout = next(filter(None, (planner.dense(d, seconds / 10) for d in tried)), None)
    return Shape(piece, frame, planner.with_constants(layout), multiplier, norm)


def _is_settled_at_once(piece: Piece) -> bool:
    """Whether squares of the least degree are known to be enough (Hilbert, Markov and Lukács)."""
    constraints = piece.program.constraints
    if len(piece.used) <= 1:
        return all(total_degree(c.terms) == 1 for c in constraints)
    return not constraints and piece.degree <= 2


def _multiplier(piece: Piece, frame: Frame, power: int) -> tuple[Constraint, tuple[Monomial, ...]]:
    """One that vanishes where the hypotheses leave points out, or else a growing one."""
    if not power or not piece.used:
        return TRIVIAL, ()
    excluding = [c for c in piece.positive if total_degree(c.terms) > 1 and () not in c.terms]
    if excluding:
        return reduce(Constraint.times, excluding[:1] * power), ()
    program = piece.program
    # A matrix has its quadratic form in variables of their own, and these need no multiplier.
    graded_bases = {i for w in gradings(piece.polynomials, piece.used) for i in w if w[i]}
    ungraded = [i for i in piece.used if i not in graded_bases]
    is_form, used = piece.is_homogeneous and not ungraded, ungraded or piece.used
    is_signed = all(program.signs[i] <= NONNEGATIVE and i not in program.sign_steps for i in used)
    norm = tuple(single(i, 1 if is_signed else 2) for i in used)
    terms = dict.fromkeys(norm, Fraction(1))
    if not is_form:
        terms = {**{m: 1 / frame.size(m) for m in norm}, **UNIT}
    return reduce(Constraint.times, [program.constraint(terms)] * power), norm if is_form else ()


class _GradedPlanner:
    def __init__(
        self, piece: Piece, frame: Frame, level: Level, multiplier: Constraint, deadline: Deadline
    ) -> None:
        self.piece, self.frame, self.deadline = piece, frame, deadline
        self.gradings = gradings([*piece.polynomials, multiplier.terms], piece.used)
        first = signomials.times(next(iter(piece.support), ()), next(iter(multiplier.terms)))
        self.grade = self._grade(first)
        self._listed: dict[int, list[tuple[Monomial, list[Fraction]]]] = {}
        constraints = piece.program.constraints
        self.equations = [c for c in constraints if c.equation]
        sides = constraints if level.circuits else with_intervals(piece.program)
        self.inequalities = [c for c in sides if not c.equation and not _is_of_squares(c)]
        used = (*self.equations, *self.inequalities)
        polynomials = [*piece.parts, multiplier.terms, *(c.terms for c in used)]
        self.signs = SignSymmetry(m for p in polynomials for m in frame.inward(p))

    def _block(self, c: Constraint, monomials: Sequence[Monomial] = ((),)) -> Block:
        return Block(self.frame.inward(c.terms), tuple(monomials), label=c)

    def _grade(self, monomial: Monomial) -> list[Fraction]:
        return [sum((w[i] * k for i, k in monomial), Fraction(0)) for w in self.gradings]

    def _monomials(self, c: Constraint, degree: int, step: int) -> list[Monomial]:
        """Those whose `step`-th power, times c, has at most the degree, and the piece's grade."""
        top = (degree - total_degree(c.terms)) // step
        if top not in self._listed:
            every = monomials_of(self.piece.used, range(top + 1))
            self._listed[top] = [(m, self._grade(m)) for m in every]
        own = self._grade(next(iter(c.terms)))
        wanted = [(x - y) / step for x, y in zip(self.grade, own, strict=True)]
        return [m for m, grade in self._listed[top] if grade == wanted]

    def _products(self, degree: int) -> Iterator[Constraint]:
        """Of different inequalities: each alone, then of two, and on while they are few."""
        count, inequalities = 0, self.inequalities
        degrees = [total_degree(c.terms) for c in inequalities]
        yield TRIVIAL
        for length in range(1, min(degree, len(inequalities)) + 1):
            if length > 1 and math.comb(len(inequalities), length) > 10 * _MAX_PRODUCTS:
                return
            every = itertools.combinations(range(len(inequalities)), length)
            fitting = [chosen for chosen in every if sum(degrees[i] for i in chosen) <= degree]
            if (count := count + len(fitting)) > _MAX_PRODUCTS and length > 1:
                return
            yield from (reduce(Constraint.times, (inequalities[i] for i in c)) for c in fitting)

    def _positive(self, degree: int) -> Iterator[Constraint]:
        """Powers of the strict constraints. One of them in the sum shows a strict goal."""
        for c in self.piece.positive:
            own = total_degree(c.terms)
            for count in range(1, degree // max(own, 1) + 1):
                if self._grade(signomials.raised(next(iter(c.terms)), count)) == self.grade:
                    yield reduce(Constraint.times, [c] * count)

    def dense(self, degree: int, seconds: float) -> Layout | None:
        count = len(self.piece.used)
        if math.comb(count + degree // 2, count) > _MAX_MONOMIALS:
            return None
        leads = [max(h.terms, key=graded) for h in self.equations if any(h.terms)]
        blocks = []
        if not self.piece.equation:
            for c in self._products(degree):
                self.deadline.check()
                basis = irreducible(self._monomials(c, degree, 2), leads)
                blocks += [self._block(c, group) for group in self.signs.split(basis)]
            blocks += map(self._block, self._positive(degree))
        multiples = [
            (h, m)
            for h in self.equations
            for m in self._monomials(h, degree, 1)
            if not self.signs.character(m)
        ]
        if max((len(block.monomials) for block in blocks), default=0) > MAX_BLOCK:
            return None
        reached = set(self.piece.support)
        for block in blocks:
            self.deadline.check()
            shifted = [signomials.times(m, next(iter(block.weight))) for m in block.monomials]
            reached.update(
                signomials.times(a, b) for i, a in enumerate(shifted) for b in block.monomials[i:]
            )
        layout = Layout(blocks, multiples, len(reached))
        return layout if layout.seconds <= seconds or not count else None

    def sparse(self, degree: int, seconds: float) -> Layout | None:
        """By cliques of variables and of terms, as for a minimum."""
        if self.piece.equation:
            return None
        program, inward = self.piece.program, self.frame.inward
        objective = {m: Fraction(1) for part in self.piece.parts for m in inward(part)}
        constraints = tuple(replace(c, terms=inward(c.terms)) for c in program.constraints)
        program = replace(program, objective=objective, denominator=UNIT, constraints=constraints)
        choices = next(layouts(program, (degree + 1) // 2, self.deadline), [])
        if not (cheap := [layout for layout in choices if layout.seconds <= seconds]):
            return None

        def outward(c: Constraint) -> Constraint:
            return replace(c, terms=self.frame.outward(c.terms))

        blocks = [replace(block, label=outward(block.label)) for block in cheap[-1].blocks]
        return Layout(blocks, [(outward(h), m) for h, m in cheap[-1].multiples], cheap[-1].size)

    def with_constants(self, layout: Layout | None) -> Layout:
        """With constant multiples of the constraints, beside which circuits make the rest."""
        layout = layout or Layout([], [], 0)
        weights = [block.label.terms for block in layout.blocks]
        products = self._products(self.piece.degree) if len(self.inequalities) < 6 else []
        candidates = [*self.inequalities, *products]
        blocks = list(layout.blocks)
        for c in candidates:
            if not self.piece.equation and c.terms not in weights and len(c.terms) > 1:
                weights.append(c.terms)
                blocks.append(self._block(c))
        multiples = list(layout.multiples)
        multiples += [(h, ()) for h in self.equations if (h, ()) not in multiples]
        return Layout(blocks, multiples, layout.size)


def _is_of_squares(c: Constraint) -> bool:
    """Whether it is a sum of squares of monomials, and so adds nothing as a factor."""
    return all(x > 0 and all(k % 2 == 0 for _, k in m) for m, x in c.terms.items())
