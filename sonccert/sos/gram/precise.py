"""Small Gram matrices whose least eigenvalue is positive, but too small for floating point.

From the floating-point solution, Newton's method follows the path on which t / μ + log det(X - tI)
is greatest, in as many digits as the coefficients call for. The true optimum is at most t + nμ.
"""

import math

import numpy as np
from flint import arb, arb_mat, fmpq
from scipy.linalg import block_diag

from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import from_ball
from sonccert.solvers.semidefinite import GramSolution
from sonccert.sos.gram.face import GramFace
from sonccert.sos.program.assembly import Term, polynomial_column
from sonccert.sos.program.rounding import by_exact_factor

_MAX_FORMS = 16
_SHRINK = 8
# Coefficients shorter than the first hide nothing that floating point cannot see.
_MIN_BITS, _MAX_BITS = 20, 400


def precise_squares(equations: GramFace, gram: GramSolution) -> list[Term] | None:
    size = sum(equations.orders)
    bits = max(x.height_bits() for x in polynomial_column(equations.program.target).values())
    if size > _MAX_FORMS or bits < _MIN_BITS:
        return None
    bits = min(bits, _MAX_BITS) + 30
    path = _Path(equations, gram)
    for _ in range(4 * bits):
        equations.deadline.check()
        with working_precision(4 * bits):
            if not path.step() or path.barrier < arb(2) ** -bits:
                return None
            if path.is_central and path.least + 2 * size * _SHRINK * path.barrier < 0:
                return None
            entries = path.rounded() if path.least > path.barrier else None
        if entries and (squares := by_exact_factor(equations.elimination, entries)):
            return squares
    return None


class _Path:
    """All blocks stand on the diagonal of one matrix. `slack` is X - tI, and `least` is t."""

    def __init__(self, equations: GramFace, gram: GramSolution) -> None:
        starts = np.cumsum([0, *equations.orders]).tolist()
        self.places = [(starts[k] + i, starts[k] + j) for k, i, j in equations.entries]
        self.size = size = starts[-1]
        while equations.elimination.find_pivot():
            pass
        rows = {row: arb_mat(size, size) for row in equations.elimination.pivots}
        for c, (a, b) in enumerate(self.places):
            for row, x in equations.column(c).items():
                if row in rows:
                    rows[row][a, b] = rows[row][b, a] = x / (1 if a == b else 2)
        right = polynomial_column(equations.program.target)
        self.rows, self.right = list(rows.values()), [right.get(row, 0) for row in rows]
        start = block_diag(*equations.plain(gram.matrices)) * float(equations.program.target.size)
        least = np.linalg.eigvalsh(start)[0] - 1e-7
        self.slack = arb_mat((start - least * np.eye(size)).tolist())
        self.least, self.barrier, self.is_central = arb(least), arb(1e-7), False

    def step(self) -> bool:
        """A damped Newton step, after which μ shrinks if the point was near the path."""
        slack, size = self.slack, self.size
        flat = arb_mat([row.entries() for row in self.rows])
        images = arb_mat([(slack * row * slack).entries() for row in self.rows]).transpose()
        traces = [row.trace() for row in self.rows]
        system = [[*row, -t] for row, t in zip((flat * images).tolist(), traces, strict=True)]
        made = (flat * arb_mat(size * size, 1, slack.entries())).entries()
        right = [
            2 * x + t * self.least - c for x, t, c in zip(made, traces, self.right, strict=True)
        ]
        bordered = arb_mat([*system, [*traces, 0]])
        sides = arb_mat([[x] for x in (*right, 1 / self.barrier)])
        try:
            *duals, rise = bordered.solve(sides, algorithm="approx").entries()
        except ZeroDivisionError:
            return False
        change = 1 - slack * arb_mat(size, size, (arb_mat([duals]) * flat).entries())
        decrement = math.sqrt(abs(float((change * change).trace())))
        self.is_central = decrement < 0.6
        length = 1 if self.is_central else 1 / (1 + decrement)
        slack += change * slack * length
        self.slack = ((slack + slack.transpose()) / 2).mid()
        self.least = (self.least + rise * length).mid()
        self.barrier = (self.barrier / (_SHRINK if self.is_central else 1)).mid()
        return math.isfinite(decrement)

    def rounded(self) -> list[fmpq]:
        """X's entries, to somewhat more digits than its least eigenvalue needs."""
        unit = fmpq(10) ** math.floor(float(self.least.log()) / math.log(10) - 2)
        matrix = (self.slack + self.least) / arb(unit)
        return [round(from_ball(matrix[place])) * unit for place in self.places]
