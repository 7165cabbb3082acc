"""Which circuits to take beside the squares: one conic program with relative entropies.

Each inner term β gets masses ν and shares c of the outer terms α, with Σ ν·(α - β) = 0. Its
coefficient may then have the size Σ ν - Σ ν·log(ν/c). The solution is cut into circuits, which are
rounded to exact ones. From there on a circuit is one more block, of order 1.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from sonccert.algebra.affine import AffineSpace, Form
from sonccert.algebra.rounding import log
from sonccert.algebra.signomials import Monomial
from sonccert.deadline import Deadline
from sonccert.relaxations.circuits.bound import exact_circuits
from sonccert.relaxations.circuits.entropy import (
    Simplex,
    exact_weights,
    exponents_about,
    simplices_of,
)
from sonccert.relaxations.program import Constraint
from sonccert.relaxations.unknowns.shapes import Shape, SignedTerm
from sonccert.solvers.arrays import Floats
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.solvers.semidefinite import triangle
from sonccert.sos.program.joint import JointProgram
from sonccert.sos.program.sections import Section

_MAX_CONES = 12_000
# With so few monomials in all, circuits may also lie on those that only the squares bring in.
_FEW_MONOMIALS = 50


@dataclass(frozen=True)
class _InnerTerm:
    """The columns from `start` on are t, ν and c for each outer term, and then the coefficient."""

    piece: int
    inner: Monomial
    outer: list[Monomial]
    offsets: Floats
    start: int


@dataclass(frozen=True)
class WithCircuits:
    """The shapes, and for each the optimal dual functional on the monomials of its coordinates."""

    shapes: list[Shape]
    moments: list[dict[Monomial, float]]


class _ConicProgram:
    """Rows of offset + A·x in cones, gathered one cone at a time."""

    def __init__(self, width: int) -> None:
        self.width, self.height = width, 0
        self.entries: list[tuple[int, int, float]] = []
        self.cones: list[Cone] = []

    def constrain(self, cone: Cone, *rows: dict[int, float]) -> None:
        self.entries += (
            (self.height + i, j, x) for i, row in enumerate(rows) for j, x in row.items()
        )
        self.cones.append(cone)
        self.height += len(rows)


def with_circuits(
    shapes: Sequence[Shape], space: AffineSpace, objective: Form, deadline: Deadline
) -> WithCircuits | None:
    """The shapes with monomials and circuits as more blocks. None if there is no solution."""
    shapes = [shape.with_terms(list(_monomials(shape))) for shape in shapes]
    sections = [_section(shape, space, deadline) for shape in shapes]
    joint = JointProgram(space, sections, deadline, is_presolved=False)
    unknowns = sparse.vstack([joint.of_unknowns(k) for k in range(len(sections))], "csc")
    rest = sparse.block_diag([section.of_rest for section in sections])
    matrix = sparse.hstack([unknowns[:, :-1], rest], "coo")
    program = _ConicProgram(matrix.shape[1])
    program.constrain(("zero", matrix.shape[0]), *[{}] * matrix.shape[0])
    program.entries += zip(
        matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True
    )
    first_row, column, terms, rows_of = 0, unknowns.shape[1] - 1, [], []
    for k, (shape, section) in enumerate(zip(shapes, sections, strict=True)):
        column = _add_blocks(program, section, column)
        rows_of.append({m: first_row + i for i, m in enumerate(section.program.monomials)})
        first_row += section.program.count
        for inner, outer, offsets in _inner_terms(shape, list(rows_of[-1]), deadline):
            terms.append(_InnerTerm(k, inner, outer, offsets, program.width))
            _add_entropy(program, terms[-1], rows_of[-1], shape.piece.program.is_nonnegative(inner))
            if len(program.cones) > _MAX_CONES:
                return None
    cost, offset = np.zeros(program.width), np.zeros(program.height)
    cost[: unknowns.shape[1] - 1] = joint.cost(objective)[0]
    offset[:first_row] = unknowns[:, -1:].toarray().ravel()
    rows, columns, values = zip(*program.entries, strict=True)
    entries, circuits = (rows, columns, values), [list[SignedTerm]() for _ in shapes]
    moments: list[dict[Monomial, float]] = []
    # With no cost the solver ends well inside, and the circuits from there give room to round.
    for own_cost in (0 * cost, cost) if cost.any() else (cost,):
        if found := solve_conic(own_cost, entries, offset, program.cones, deadline):
            for term in terms:
                exact = _exact(shapes[term.piece], term, found.primal, deadline)
                circuits[term.piece] += (new for new in exact if new not in circuits[term.piece])
            moments = [{m: -float(found.dual[row]) for m, row in own.items()} for own in rows_of]
        elif not moments:
            return None
    return WithCircuits(list(map(Shape.with_terms, shapes, circuits)), moments)


def _section(shape: Shape, space: AffineSpace, deadline: Deadline) -> Section:
    """Squares are pruned unless circuits may lie on their monomials."""
    section = Section(shape.membership, space, deadline, prune=False)
    return (
        section
        if section.program.count <= _FEW_MONOMIALS
        else Section(shape.membership, space, deadline)
    )


def _monomials(shape: Shape) -> Iterator[SignedTerm]:
    """Those that are never negative, and that the identity can hold."""
    program, membership = shape.piece.program, shape.membership
    polynomials = [*membership.parts, *membership.multiples, *(b.weight for b in membership.blocks)]
    for m in () if shape.piece.equation else dict.fromkeys(m for p in polynomials for m in p):
        if program.is_nonnegative(m):
            yield SignedTerm(Constraint({m: Fraction(1)}, program.term(1, m)))


def _add_blocks(program: _ConicProgram, section: Section, column: int) -> int:
    """Returns the next section's first column."""
    column += len(section.membership.multiples)
    for order in section.orders:
        i, j = triangle(order)
        rows = ({column + k: math.sqrt(2) if off else 1} for k, off in enumerate((i != j).tolist()))
        program.constrain(("semidefinite", order) if order > 1 else ("nonnegative", 1), *rows)
        column += len(i)
    return column


def _inner_terms(
    shape: Shape, monomials: list[Monomial], deadline: Deadline
) -> Iterator[tuple[Monomial, list[Monomial], Floats]]:
    """Each that may be negative, the outer terms that can balance it, and their offsets from it."""
    *varying, fixed = shape.membership.parts
    weights = [block.weight for block in shape.layout.blocks if len(block.weight) > 1]
    doubtful = {m for p in (*varying, *weights, *shape.membership.multiples) for m in p}
    if len(monomials) > _FEW_MONOMIALS:
        monomials = [m for m in monomials if m in doubtful or m in fixed]
    elif any(len(block.monomials) > 1 for block in shape.layout.blocks):
        doubtful.update(monomials)
    is_nonnegative = shape.piece.program.is_nonnegative
    candidates = list(filter(is_nonnegative, monomials))
    for inner in () if shape.piece.equation else monomials:
        deadline.check()
        if inner in doubtful or fixed.get(inner, 0) < 0 or not is_nonnegative(inner):
            outer, offsets = exponents_about(inner, [m for m in candidates if m != inner])
            if outer:
                yield inner, outer, offsets


def _add_entropy(
    program: _ConicProgram, term: _InnerTerm, rows: dict[Monomial, int], is_nonnegative: bool
) -> None:
    count = len(term.outer)
    t, mass, share = (range(term.start + k, term.start + 3 * count, 3) for k in range(3))
    coefficient = term.start + 3 * count
    program.width = coefficient + 1
    for j in range(count):
        program.constrain(("exponential", 3), {t[j]: 1}, {mass[j]: 1}, {share[j]: 1})
        program.entries.append((rows[term.outer[j]], share[j], 1))
    program.entries.append((rows[term.inner], coefficient, 1))
    axes = (term.offsets / np.abs(term.offsets).max(axis=0)).T.tolist()
    balance = [{j: x for j, x in zip(mass, axis, strict=True) if x} for axis in axes]
    program.constrain(("zero", len(balance)), *balance)
    number, signs = dict.fromkeys([*t, *mass], 1.0), (1,) if is_nonnegative else (1, -1)
    program.constrain(("nonnegative", len(signs)), *(number | {coefficient: s} for s in signs))


def _exact(
    shape: Shape, term: _InnerTerm, solution: Floats, deadline: Deadline
) -> Iterator[SignedTerm]:
    """With short coefficients, which may be exactly right, and with accurate ones."""
    _, masses, shares = solution[term.start : term.start + 3 * len(term.outer)].reshape(-1, 3).T
    for chosen in simplices_of(term.offsets, masses, deadline):
        anchors = tuple(term.outer[i] for i in chosen)
        if (weights := exact_weights(term.inner, anchors)) and shares[chosen].min() > 0:
            logs = [
                math.log(shares[i] / masses[i]) - log(shape.frame.size(term.outer[i]))
                for i in chosen
            ]
            simplex = Simplex(term.inner, anchors, weights, ())
            for tolerance in (1e-3, 1e-8):
                for terms, step in exact_circuits(shape.piece.program, simplex, logs, tolerance):
                    yield SignedTerm(Constraint(terms, step.expression), step)
