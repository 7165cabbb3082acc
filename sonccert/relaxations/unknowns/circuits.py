"""Which circuits to take beside the squares, by the moments of all pieces in one conic program.

The circuits of its solution are rounded to exact ones. From there on each is a block of order 1.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from scipy import sparse

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.algebra.rounding import log
from sonccert.algebra.signomials import Monomial
from sonccert.deadline import Deadline
from sonccert.relaxations.circuits.summands import SignedTerm, exact_circuits, monomial_terms
from sonccert.relaxations.unknowns.shapes import Shape
from sonccert.solvers.arrays import Floats
from sonccert.sos.program.entropy import InnerTerm, MomentProgram
from sonccert.sos.program.joint import JointProgram
from sonccert.sos.program.sections import Section

_MAX_CONES = 12_000
# With so few monomials in all, circuits may also lie on those that only the squares bring in.
_FEW_MONOMIALS = 50


@dataclass(frozen=True)
class WithCircuits:
    """The shapes, and for each the optimal dual functional on the monomials of its coordinates."""

    shapes: list[Shape]
    moments: list[dict[Monomial, float]]


def with_circuits(
    shapes: Sequence[Shape], space: AffineSpace, objective: Form, deadline: Deadline
) -> WithCircuits | None:
    """The shapes with monomials and circuits as more blocks. None if there is no solution."""
    shapes = [shape.with_terms(_monomials(shape)) for shape in shapes]
    sections = [_section(shape, space, deadline) for shape in shapes]
    joint = JointProgram(space, sections, deadline, is_presolved=False)
    unknowns, multiples, blocks = joint.matrices()
    program = MomentProgram(unknowns.shape[0])
    program.add_equations(sparse.hstack([unknowns[:, :-1], multiples]))
    program.add_squares(blocks, joint.orders)
    numbers = itertools.count()
    places = [{m: next(numbers) for m in section.program.monomials} for section in sections]
    terms: list[tuple[int, InnerTerm]] = []
    for k, shape in enumerate(shapes):
        for term in _add_circuits(program, shape, places[k], deadline):
            terms.append((k, term))
            if len(program.cones) > _MAX_CONES:
                return None
    slopes, cost = joint.cost(objective), -unknowns[:, -1:].toarray().ravel()
    circuits, moments = [list[SignedTerm]() for _ in shapes], list[dict[Monomial, float]]()
    # With no objective the solver ends well inside, and the circuits from there give room to round.
    for offset in (0 * slopes, slopes) if slopes.any() else (slopes,):
        if found := program.solve(cost, offset, deadline):
            for k, term in terms:
                exact = _exact(shapes[k], term, found.dual, deadline)
                circuits[k] += (new for new in exact if new not in circuits[k])
            moments = [{m: float(found.primal[j]) for m, j in own.items()} for own in places]
        elif not moments:
            return None
    return WithCircuits(list(map(Shape.with_terms, shapes, circuits)), moments)


def _section(shape: Shape, space: AffineSpace, deadline: Deadline) -> Section:
    """Squares are pruned unless circuits may lie on their monomials."""
    section = Section(shape.membership, space, deadline, prune=False)
    if section.program.count <= _FEW_MONOMIALS:
        return section
    return Section(shape.membership, space, deadline)


def _monomials(shape: Shape) -> list[SignedTerm]:
    """Those that are never negative, and that the identity can hold."""
    membership = shape.membership
    polynomials = [*membership.parts, *membership.multiples, *(b.weight for b in membership.blocks)]
    held = dict.fromkeys(m for p in polynomials for m in p)
    return [] if shape.piece.equation else monomial_terms(shape.piece.program, held)


def _add_circuits(
    program: MomentProgram, shape: Shape, places: Mapping[Monomial, int], deadline: Deadline
) -> Iterator[InnerTerm]:
    """For each term that may be negative."""
    if shape.piece.equation:
        return
    *varying, fixed = shape.membership.parts
    weights = [block.weight for block in shape.layout.blocks if len(block.weight) > 1]
    doubtful = {m for p in (*varying, *weights, *shape.membership.multiples) for m in p}
    monomials = list(places)
    if len(monomials) > _FEW_MONOMIALS:
        monomials = [m for m in monomials if m in doubtful or m in fixed]
    elif any(len(block.monomials) > 1 for block in shape.layout.blocks):
        doubtful.update(monomials)
    is_nonnegative = shape.piece.program.is_nonnegative
    candidates = list(filter(is_nonnegative, monomials))
    for m in monomials:
        deadline.check()
        is_inner = m in doubtful or fixed.get(m, 0) < 0 or not is_nonnegative(m)
        if is_inner and (term := program.add_circuits(m, candidates, places, is_nonnegative(m))):
            yield term


def _exact(shape: Shape, term: InnerTerm, dual: Floats, deadline: Deadline) -> Iterator[SignedTerm]:
    """With short coefficients, which may be exactly right, and with accurate ones."""
    for simplex in term.simplices(dual, deadline):
        logs = simplex.logs - [log(shape.frame.size(m)) for m in simplex.outer]
        for tolerance in (1e-3, 1e-8):
            yield from exact_circuits(shape.piece.program, simplex, logs, tolerance)
