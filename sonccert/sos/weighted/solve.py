"""Exact solutions of a program: from short squares alone, or with the help of Gram matrices."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property, lru_cache

import numpy as np
from flint import fmpq_mpoly_ctx

from sonccert.deadline import Deadline
from sonccert.kernel.polynomial import Exponent, times
from sonccert.solvers.arrays import Floats
from sonccert.solvers.least_trace import least_trace
from sonccert.sos.weighted import faces
from sonccert.sos.weighted.program import Block, Program, Solution, Term
from sonccert.sos.weighted.selection import pairs, select

# With more equations than this, a basic solution has very long numbers.
_FEW_EQUATIONS = 40


class Solver:
    def __init__(self, program: Program, zeros: Sequence[faces.Values]) -> None:
        self.program = program
        self.conditions = [faces.conditions(block, zeros) for block in program.blocks]
        self.bases = [
            faces.kernel(rows, len(block.monomials))
            for rows, block in zip(self.conditions, program.blocks, strict=True)
        ]

    @cached_property
    def short_vectors(self) -> list[Floats]:
        """Binomials, products of differences of variables, and pairs from a reduced basis."""
        found = []
        for block, rows, basis in zip(
            self.program.blocks, self.conditions, self.bases, strict=True
        ):
            if len(basis) > 1:
                products = _differences(block.monomials)
                if rows:
                    products = products[~(products.astype(int) @ np.array(rows, object).T).any(1)]
                both = faces.binomials(rows, len(block.monomials))
                basis = np.concatenate([both, products, *([pairs(basis)] if rows else [])])
            found.append(basis)
        return found

    def by_short_squares(self) -> Solution | None:
        return select(self.program, self.short_vectors) if self.is_possible() else None

    def is_possible(self) -> bool:
        pairs = zip(self.program.blocks, self.bases, strict=True)
        return any(block.required and len(basis) for block, basis in pairs)

    def by_gram_matrices(self, deadline: Deadline) -> Solution | None:
        """Go down to the face on which the matrices are definite, and round them there."""
        with suppress(np.linalg.LinAlgError):
            return self._descend(deadline)
        return None

    def _descend(self, deadline: Deadline) -> Solution | None:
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
                    self.bases[b] = faces.shortened(face @ self.bases[b])
        return None

    def _interior(self, deadline: Deadline) -> tuple[float, dict[int, Floats]] | None:
        """Gram matrices of mean eigenvalue 1, and their least eigenvalue, made about greatest.

        Write them as Y + λ·I with Y semidefinite. Then λ is greatest where Y's trace is least.
        """
        live = [b for b, basis in enumerate(self.bases) if len(basis)]
        sizes = [len(self.bases[b]) for b in live]
        tensors = [self.bases[b] @ self.program.tensors[b] @ self.bases[b].T for b in live]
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

    def _unit(self, b: int) -> float:
        """The size of a block's squares, by which its Gram matrix is scaled."""
        return float(np.square(self.bases[b]).sum()) / len(self.bases[b])

    def _rounded(
        self, grams: dict[int, Floats], margin: float, deadline: Deadline
    ) -> Solution | None:
        if len(self.program.tensors[0]) <= _FEW_EQUATIONS:
            for candidates in self._coarse(grams):
                deadline.check()
                if found := select(self.program, candidates):
                    return found
        # All but half the margin is rounded, and short squares make up for the error.
        for accuracy in (20, 2_000):
            deadline.check()
            fixed = [
                term
                for b, gram in grams.items()
                for term in self._factors(
                    b, gram - margin / 2 * np.eye(len(gram)), accuracy / margin
                )
            ]
            if found := select(self.program, list(map(pairs, self.bases)), fixed):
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
                    near = np.rint(rows * scales[-1])[:, None] + np.eye(len(gram))
                    more = [rounded, near.reshape(-1, len(gram)), near.reshape(-1, len(gram))]
                    more[2] = more[2] - 2 * np.tile(np.eye(len(gram)), (len(rows), 1))
                    candidates[b] = np.concatenate([candidates[b], np.vstack(more) @ self.bases[b]])
            yield candidates

    def _factors(self, b: int, gram: Floats, accuracy: float) -> Iterator[Term]:
        block: Block = self.program.blocks[b]
        size = float(self.program.scales[b]) * self._unit(b)
        # One power of ten for the vectors, and a short number for what is left of the scale.
        scale = 10.0 ** math.ceil(math.log10(accuracy * len(gram)))
        coefficient = Fraction(10) ** round(-math.log10(size * scale**2))
        basis = self.bases[b].astype(np.int64).astype(object)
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


@cache
def _difference_products(count: int) -> list[dict[Exponent, int]]:
    """The products of two or three differences of variables, if the variables are few."""
    if count > 4:
        return []
    ring = fmpq_mpoly_ctx.get(("x", count), "deglex")
    differences = [x - y for x, y in itertools.combinations(ring.gens(), 2)]
    return [
        {tuple(map(int, e)): int(c.p) for e, c in math.prod(chosen, start=ring.constant(1)).terms()}
        for length in (2, 3)
        for chosen in itertools.combinations_with_replacement(differences, length)
    ]


@lru_cache(maxsize=64)
def _differences(monomials: tuple[Exponent, ...]) -> Floats:
    """Those products times monomials, as vectors."""
    places = {e: i for i, e in enumerate(monomials)}
    found = []
    for product in _difference_products(len(monomials[0])):
        first = next(iter(product))
        for monomial in monomials:
            shift = tuple(a - b for a, b in zip(monomial, first, strict=True))
            if min(shift) >= 0 and all(times(e, shift) in places for e in product):
                found.append(np.zeros(len(monomials)))
                found[-1][[places[times(e, shift)] for e in product]] = list(product.values())
    return np.array(found).reshape(len(found), len(monomials))
