"""A few squares out of many candidates, with exact coefficients. This is a linear program.

A basic solution has no more terms than there are equations, so under symmetry the proof is short.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.nonnegative import basic_support
from sonccert.sos.weighted.program import Program, Solution, Term, total

# Up to this many entries, the search for a shorter solution costs next to nothing.
_SMALL = 40_000


def pairs(basis: Floats) -> Floats:
    """The vectors, and the sum and the difference of each two."""
    i, j = np.triu_indices(len(basis), 1)
    return np.concatenate([basis, basis[i] + basis[j], basis[i] - basis[j]])


def select(
    program: Program, candidates: Sequence[Floats], fixed: Sequence[Term] = ()
) -> Solution | None:
    """A solution from the `fixed` terms and squares of each block's candidate vectors."""
    owners = np.repeat(np.arange(len(candidates)), list(map(len, candidates)))
    required = np.array([block.required for block in program.blocks])[owners]
    if not (fixed or required.any()):
        return None
    vectors = [vector for matrix in candidates for vector in matrix]
    columns = np.concatenate(
        [
            np.einsum("rik,ki->rk", tensor @ matrix.T, matrix)
            for tensor, matrix in zip(program.tensors, candidates, strict=True)
        ],
        axis=1,
    )
    columns[np.abs(columns) < 1e-13] = 0
    if fixed:
        right = -program.column(total(fixed))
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
        if given and (found := program.complete([t for t in terms if t is not given[0]], given)):
            return found
    return None


def _cheaper(columns: Floats, right: Floats, costs: Floats, support: Indices) -> Indices:
    """Do without one chosen column after another, for as long as that does not cost more."""
    allowed = np.ones(len(costs), bool)
    tried: set[int] = set()
    while len(support) > 2 and len(tried) < 10 and (left := set(support.tolist()) - tried):
        tried.add(dearest := max(left, key=costs.__getitem__))
        allowed[dearest] = False
        other = basic_support(columns * allowed, right)
        if other is not None and costs[other].sum() <= costs[support].sum():
            support = other
        else:
            allowed[dearest] = True
    return support
