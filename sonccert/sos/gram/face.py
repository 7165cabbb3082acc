"""One polynomial's Gram matrix on one face: the most definite one, and its exact squares."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import sparse

from sonccert.kernel.rationals import to_fmpq
from sonccert.solvers.arrays import Floats
from sonccert.sos.program.assembly import Term
from sonccert.sos.program.equations import Elimination, GramEquations, GramSolution, maximise
from sonccert.sos.program.rounding import RoundedFactor, by_dominance, by_exact_factor, factor_rows

# Up to this order a solver is quick, and can be asked for all the digits that it has.
SMALL_BLOCK = 70
_SHORT_FACTOR = 24


class GramFace(GramEquations):
    """bᵀ X b = g for the forms b. All the weights are 1, and g has about the size 1."""

    @property
    def order(self) -> int:
        return max(self.orders)

    @cached_property
    def elimination(self) -> Elimination:
        return Elimination(self)

    def most_definite(self) -> GramSolution | None:
        """The X whose least eigenvalue is greatest. That is its one number."""
        rows = self.independent_rows()
        matrix = sparse.hstack([self.diagonal()[:, None], self.matrix], format="csr")[rows]
        tolerance = 1e-12 if self.order <= SMALL_BLOCK // 2 else 1e-9
        found = maximise([1], matrix, self.right[rows], self.orders, self.deadline, tolerance)
        if found is None:
            return None
        matrices = [m + found.numbers[0] * np.eye(len(m)) for m in found.matrices]
        return GramSolution(found.numbers, matrices, found.functional)

    def inner_functional(self) -> Floats | None:
        """One of trace 1 that is at most -s on g and has no eigenvalue below s, for a large s."""
        trace = self.flat(np.array([0, 1]), list(map(np.eye, self.orders)))
        equations = sparse.hstack([np.stack([self.diagonal(), -self.right], 1), self.matrix])
        matrix, right = sparse.vstack([equations, trace[None]]), np.append(0 * self.right, 1)
        found = maximise([1], matrix, right, [1, *self.orders], self.deadline, 1e-9)
        return found.functional[:-1] if found and found.functional[-1] < 0 else None

    def plain(self, matrices: Sequence[Floats]) -> list[Floats]:
        """The blocks of X for g and the forms as they are."""
        size = float(self.program.target.size)
        return [size * m / np.outer(s, s) for m, s in zip(matrices, self.lengths, strict=True)]

    def rounded(self, gram: GramSolution) -> list[Term] | None:
        if self.order > _SHORT_FACTOR and (terms := self._by_dominance(gram)):
            return terms
        # Only an exact factor can serve where X is singular, and the rounding happens to hit it.
        matrices = self.plain(gram.matrices)
        sizes = [np.log2(np.maximum(np.abs(np.diag(m)), 1e-100)) for m in matrices]
        for bits in (0, 1, 2, 4, 7, 10, 14, 20, 28, 40) if self.order <= SMALL_BLOCK else ():
            roots = [2.0 ** np.floor((size - bits) / 2) for size in sizes]
            units = self.flat(np.zeros(0), [np.outer(root, root) for root in roots])
            entries = (self.flat(np.zeros(0), matrices) / units).round() * units
            if terms := by_exact_factor(self.elimination, [to_fmpq(x) for x in entries.tolist()]):
                return terms
        return None

    def _by_dominance(self, gram: GramSolution) -> list[Term] | None:
        """A rounded factor of X - εI, with ever more digits until ε pays for the error."""
        matrices = self.plain(self.projected(gram.matrices))
        least = min(np.linalg.eigvalsh(matrix)[0] for matrix in matrices if len(matrix))
        if least < 1e-11:
            return None
        room = Fraction(10) ** math.floor(math.log10(0.9 * least))
        room *= math.floor(0.9 * least / room)
        matrices = [matrix - float(room) * np.eye(len(matrix)) for matrix in matrices]
        first = math.floor(math.log10(least / self.order))
        for unit in (Fraction(10) ** tens for tens in range(first, max(first - 8, -16), -1)):
            factors = [
                RoundedFactor(unit**2, factor_rows(m, float(unit)), [room] * len(m))
                for m in matrices
            ]
            if (found := by_dominance(self.elimination, factors)) is None:
                return None
            if all(term.coefficient > 0 for term in found.terms):
                return found.terms
        return None
