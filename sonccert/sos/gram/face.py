"""One polynomial's Gram matrix on one face: the most definite one, and its exact squares."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dpstrf
from scipy.sparse.linalg import lsqr

from sonccert.kernel.rationals import to_fmpq
from sonccert.solvers.arrays import Floats
from sonccert.solvers.semidefinite import GramSolution, SemidefiniteProgram, packed, unpacked
from sonccert.sos.program.assembly import Term
from sonccert.sos.program.equations import Elimination, GramEquations
from sonccert.sos.program.rounding import by_definite_factor, by_exact_factor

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
        rows = np.arange(self.program.count)
        if self.bases is not None:
            # The solvers need independent equations, which those of a face need not be.
            _, pivots, rank, _ = dpstrf((self.matrix @ self.matrix.T).toarray(), tol=1e-10)
            rows = pivots[:rank] - 1
        matrix = sparse.hstack([self.diagonal()[:, None], self.matrix], format="csr")[rows]
        tolerance = 1e-12 if self.order <= SMALL_BLOCK // 2 else 1e-9
        program = SemidefiniteProgram([1], matrix, self.right[rows], self.orders, tolerance)
        if (found := program.solve(self.deadline)) is None:
            return None
        matrices = [m + found.numbers[0] * np.eye(len(m)) for m in found.matrices]
        return GramSolution(found.numbers, matrices, found.functional)

    def inner_functional(self) -> Floats | None:
        """One of trace 1 that is at most -s on g and has no eigenvalue below s, for a large s."""
        trace = packed([0, 1], map(np.eye, self.orders))
        equations = sparse.hstack([np.stack([self.diagonal(), -self.right], 1), self.matrix])
        matrix, right = sparse.vstack([equations, trace[None]]), np.append(0 * self.right, 1)
        program = SemidefiniteProgram([1], matrix, right, [1, *self.orders], 1e-9)
        found = program.solve(self.deadline)
        return found.functional[:-1] if found and found.functional[-1] < 0 else None

    def rounded(self, gram: GramSolution) -> list[Term] | None:
        size = self.program.target.size
        if self.order > _SHORT_FACTOR:
            matrices = self._projected(gram.matrices)
            least = min(np.linalg.eigvalsh(m)[0] for m in self.plain(matrices) if len(m))
            if least > 1e-11 and (found := by_definite_factor(self.elimination, matrices, size)):
                return found.terms
        if self.order > SMALL_BLOCK:
            return None
        # Only an exact factor can serve where X is singular, and the rounding happens to hit it.
        matrices = [float(size) * m for m in self.plain(gram.matrices)]
        logs = [np.log2(np.maximum(np.abs(np.diag(m)), 1e-100)) for m in matrices]
        for bits in (0, 1, 2, 4, 7, 10, 14, 20, 28, 40):
            roots = [2.0 ** np.floor((log - bits) / 2) for log in logs]
            units = packed([], [np.outer(root, root) for root in roots])
            entries = (packed([], matrices) / units).round() * units
            if terms := by_exact_factor(self.elimination, [to_fmpq(x) for x in entries.tolist()]):
                return terms
        return None

    def _projected(self, matrices: Sequence[Floats]) -> list[Floats]:
        """The nearest matrices that meet the equations to the last digit."""
        entries = packed([], matrices)
        error = self.right - self.matrix @ entries
        change = lsqr(self.matrix, error, atol=1e-7, btol=1e-7, iter_lim=2_000)[0]
        return unpacked(entries + change, self.orders)
