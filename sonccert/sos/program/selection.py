"""A few squares out of many candidates, with exact coefficients. This is a linear program.

A basic solution has no more terms than there are equations, so under symmetry the proof is short.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sonccert.algebra.linear import nonnegative_solution
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.nonnegative import basic_support
from sonccert.sos.program.assembly import ExactSum, SquaresProgram, Term, polynomial_column

# Up to this many entries, the search for a shorter solution costs next to nothing.
_SMALL = 40_000


class DenseEquations:
    """The equations that the free polynomials do not touch, of a program with no target.

    `tensors` has for each block the coefficient of each entry of its Gram matrix in each equation,
    with the weight divided by its greatest coefficient, which is in `scales`.
    """

    def __init__(self, program: SquaresProgram) -> None:
        self.program, self._projection = program, None
        if program.free:
            vectors, values, _ = np.linalg.svd(np.stack(list(map(program.floats, program.free)), 1))
            self._projection = vectors[:, int((values > 1e-10).sum()) :].T
        self.tensors, self.scales = [], []
        for place in program.squares:
            n, greatest = place.rows.shape[1], np.abs(place.values).max(initial=0) or 1.0
            flat = place.rows * n * n + np.arange(n * n).reshape(n, n)
            values = np.repeat(place.values / greatest, n * n)
            dense = np.bincount(flat.ravel(), values, program.count * n * n)
            projected = self._projected(dense.reshape(-1, n * n).astype(float))
            self.tensors.append(projected.reshape(len(projected), n, n))
            self.scales.append(place.size * Fraction(greatest))

    def _projected(self, matrix: Floats) -> Floats:
        return matrix if self._projection is None else self._projection @ matrix

    def column(self, terms: Sequence[Term]) -> Floats:
        """What the terms add to each equation."""
        exact = self.program.total(terms)
        return self._projected(
            np.array([float(exact.get(r, 0)) for r in range(self.program.count)])
        )


def select(
    equations: DenseEquations, candidates: Sequence[Floats], fixed: Sequence[Term] = ()
) -> ExactSum | None:
    """A solution from the `fixed` terms and squares of each block's candidate vectors."""
    program = equations.program
    owners = np.repeat(np.arange(len(candidates)), list(map(len, candidates)))
    required = np.array([block.required for block in program.blocks])[owners]
    if not (fixed or required.any()):
        return None
    vectors = [vector for matrix in candidates for vector in matrix]
    columns = np.concatenate(
        [
            np.einsum("rik,ki->rk", tensor @ matrix.T, matrix)
            for tensor, matrix in zip(equations.tensors, candidates, strict=True)
        ],
        axis=1,
    )
    columns[np.abs(columns) < 1e-13] = 0
    if fixed:
        right = -equations.column(fixed)
    else:
        columns = np.concatenate([columns, required[None]])
        right = np.eye(len(columns))[-1]
    costs = 3 + np.concatenate([np.log2(1 + np.abs(m)).sum(axis=1) for m in candidates])
    columns /= np.maximum(np.linalg.norm(columns, axis=0), 1e-9) * costs
    if (support := basic_support(columns, right)) is None:
        return None
    supports = [support]
    if not fixed and columns.size <= _SMALL:
        supports.insert(0, _cheaper(columns, right, costs, support))
    for support in supports:
        terms = [
            Term(program.blocks[owners[k]], Fraction(1), tuple(map(int, vectors[k])))
            for k in support
        ]
        # Where the columns are badly scaled, the support may lack every required term.
        given = fixed or [term for term in terms if term.block.required][:1]
        if given and (found := _complete(program, [t for t in terms if t is not given[0]], given)):
            return found
    return None


def _complete(
    program: SquaresProgram, terms: Sequence[Term], fixed: Sequence[Term]
) -> ExactSum | None:
    """The exact solution with new coefficients for `terms`, if none of them is negative."""
    columns = [*(program.total([term]) for term in terms), *map(polynomial_column, program.free)]
    right = {row: -x for row, x in program.total(fixed).items()}
    if (numbers := nonnegative_solution(columns, right, free=len(program.free))) is None:
        return None
    found = [
        replace(term, coefficient=term.coefficient * x)
        for term, x in zip(terms, numbers, strict=False)
        if x
    ]
    return ExactSum([*fixed, *found], numbers[len(terms) :])


def _cheaper(columns: Floats, right: Floats, costs: Floats, support: Indices) -> Indices:
    """Do without one chosen column after another, for as long as that does not cost more."""
    allowed = np.ones(len(costs), bool)
    tried: set[int] = set()
    while len(support) > 2 and len(tried) < 10 and (left := set(support.tolist()) - tried):
        tried.add(costliest := max(left, key=costs.__getitem__))
        allowed[costliest] = False
        other = basic_support(columns * allowed, right)
        if other is not None and costs[other].sum() <= costs[support].sum():
            support = other
        else:
            allowed[costliest] = True
    return support
