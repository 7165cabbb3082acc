"""Exact solutions of a program with no target, also where it has no room to spare.

They come from short squares alone, or with the help of Gram matrices.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

import numpy as np

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats
from sonccert.sos.program import faces
from sonccert.sos.program.assembly import ExactSum, Integers, SquaresProgram, Term
from sonccert.sos.program.candidates import pairs, short_vectors
from sonccert.sos.program.selection import DenseEquations, select

# With more equations than this, a basic solution has very long numbers.
_FEW_EQUATIONS = 40


def step_cost(program: SquaresProgram) -> int:
    """About the operations that one step of the solver takes."""
    entries = sum(len(block.monomials) ** 2 for block in program.blocks) + len(program.free)
    return program.count**2 * entries


class TightSolver:
    """`bases` has the face of each block, as far as it is known."""

    def __init__(self, program: SquaresProgram, zeros: Sequence[faces.Values] = ()) -> None:
        self.program = program
        self.conditions = [faces.conditions(block, zeros) for block in program.blocks]
        self.bases = [
            _as_floats(faces.kernel(rows, len(block.monomials)))
            for rows, block in zip(self.conditions, program.blocks, strict=True)
        ]

    @cached_property
    def equations(self) -> DenseEquations:
        return DenseEquations(self.program)

    def by_short_squares(self, variables: int) -> ExactSum | None:
        if not self.is_possible():
            return None
        parts = zip(self.program.blocks, self.conditions, self.bases, strict=True)
        vectors = [short_vectors(b.monomials, rows, basis, variables) for b, rows, basis in parts]
        return select(self.equations, vectors)

    def is_possible(self) -> bool:
        pairs = zip(self.program.blocks, self.bases, strict=True)
        return any(block.required and len(basis) for block, basis in pairs)

    def by_gram_matrices(self, deadline: Deadline) -> ExactSum | None:
        """Go down to the face on which the matrices are definite, and round them there."""
        with suppress(np.linalg.LinAlgError):
            return self._descend(deadline)
        return None

    def _descend(self, deadline: Deadline) -> ExactSum | None:
        while self.is_possible():
            if (interior := self._interior(deadline)) is None:
                return None
            margin, grams = interior
            if margin > 1e-10 and (found := self._rounded(grams, margin, deadline)):
                return found
            smaller = {b: faces.smaller_face(gram) for b, gram in grams.items()}
            if all(face is None for face in smaller.values()):
                return None
            for b, face in smaller.items():
                if face is not None:
                    self.bases[b] = _as_floats(faces.shortened(face @ self._whole_basis(b)))
        return None

    def _interior(self, deadline: Deadline) -> tuple[float, dict[int, Floats]] | None:
        """Gram matrices of mean eigenvalue 1, and their least eigenvalue, made about greatest.

        Write them as Y + λ·I with Y semidefinite. Then λ is greatest where Y's trace is least.
        """
        # It loads SciPy, which short squares do without.
        from sonccert.solvers.least_trace import least_trace

        live = [b for b, basis in enumerate(self.bases) if len(basis)]
        sizes = [len(self.bases[b]) for b in live]
        tensors = [self.bases[b] @ self.equations.tensors[b] @ self.bases[b].T for b in live]
        units = [self._unit(b) for b in live]
        matrix = np.concatenate(
            [t.reshape(len(t), n * n) / u for t, u, n in zip(tensors, units, sizes, strict=True)], 1
        )
        identity = np.concatenate([np.eye(n).ravel() for n in sizes])
        order = sum(sizes)
        matrix = _orthonormal(matrix)
        traces = matrix @ identity
        if traces @ traces > order * (1 - 1e-10):
            return None
        if traces @ traces < 1e-20:
            return 1.0, {b: np.eye(n) for b, n in zip(live, sizes, strict=True)}
        matrix -= np.outer(traces, identity / order)
        lower = np.linalg.cholesky(matrix @ matrix.T)
        matrix, right = np.linalg.solve(lower, matrix), np.linalg.solve(lower, -traces)
        pieces = np.split(matrix, np.cumsum(np.square(sizes))[:-1], axis=1)
        blocks = [piece.reshape(-1, n, n) for piece, n in zip(pieces, sizes, strict=True)]
        blocks = [(block + block.mT) / 2 for block in blocks]
        if (found := least_trace(blocks, right, order, deadline)) is None:
            return None
        margin = 1 - sum(float(np.trace(y)) for y in found) / order
        grams = [y + max(margin, 0) * np.eye(len(y)) for y in found]
        return (margin, dict(zip(live, grams, strict=True))) if margin > -1e-5 else None

    def _whole_basis(self, b: int) -> Integers:
        return self.bases[b].astype(np.int64).astype(object)

    def _unit(self, b: int) -> float:
        """The size of a block's squares, by which its Gram matrix is scaled."""
        return float(np.square(self.bases[b]).sum()) / len(self.bases[b])

    def _rounded(
        self, grams: dict[int, Floats], margin: float, deadline: Deadline
    ) -> ExactSum | None:
        if len(self.equations.tensors[0]) <= _FEW_EQUATIONS:
            for candidates in self._coarse(grams):
                deadline.check()
                if found := select(self.equations, candidates):
                    return found
        # All but half the margin is rounded, and short squares make up for the error.
        for accuracy in (20, 2_000):
            deadline.check()
            fixed: list[Term] = []
            for b, gram in grams.items():
                fixed += self._factors(b, gram - margin / 2 * np.eye(len(gram)), accuracy / margin)
            if found := select(self.equations, list(map(pairs, self.bases)), fixed):
                return found
        return None

    def _coarse(self, grams: dict[int, Floats]) -> Iterator[list[Floats]]:
        """Ever more candidates: the Gram matrices' factors, rounded ever more finely."""
        candidates = list(map(pairs, self.bases))
        for scales in ((1, 2, 3), (4, 6, 12), (30, 100), (1000,)):
            for b, gram in grams.items():
                if len(gram) > 1:
                    lower = np.linalg.cholesky(gram).T
                    rows = np.concatenate([lower, np.linalg.eigh(gram)[1].T])
                    rows /= np.abs(rows).max(axis=1, keepdims=True)
                    rounded = np.concatenate([np.rint(rows * scale) for scale in scales])
                    finest, unit = np.rint(rows * scales[-1])[:, None], np.eye(len(gram))
                    more = [rounded, *(finest + unit), *(finest - unit)]
                    candidates[b] = np.concatenate([candidates[b], np.vstack(more) @ self.bases[b]])
            yield candidates

    def _factors(self, b: int, gram: Floats, accuracy: float) -> Iterator[Term]:
        block = self.program.blocks[b]
        size = float(self.equations.scales[b]) * self._unit(b)
        # One power of ten for the vectors, and a short number for what is left of the scale.
        scale = 10.0 ** math.ceil(math.log10(accuracy * len(gram)))
        coefficient = Fraction(10) ** round(-math.log10(size * scale**2))
        basis = self._whole_basis(b)
        for row in np.linalg.cholesky(gram).T / math.sqrt(size * coefficient):
            vector = np.array([round(x) for x in row.tolist()], object) @ basis
            yield Term(block, coefficient, tuple(vector))


def _orthonormal(matrix: Floats) -> Floats:
    """Orthonormal rows with the same span."""
    lengths = np.linalg.norm(matrix, axis=1)
    if not (kept := lengths > 1e-12).any():
        return np.zeros((0, matrix.shape[1]))
    matrix = matrix[kept] / lengths[kept, None]
    _, values, rows = np.linalg.svd(matrix, full_matrices=False)
    spanning: Floats = rows[values > 1e-11 * values[0]]
    return spanning


def _as_floats(basis: Integers) -> Floats:
    """Without the vectors that would not be exact."""
    return np.asarray(basis[np.abs(basis).max(axis=1) < 2**40], float)
