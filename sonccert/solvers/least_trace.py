"""Small dense semidefinite programs of least trace, solved to the last digits.

Facial reduction reads integer vectors off a singular solution, which takes more accuracy than
Clarabel reaches there. This is the usual predictor-corrector method with Nesterov and Todd's
scaling. It factors the scaled equations by QR, where others square their condition number.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import qr, solve_triangular

from sonccert.deadline import Deadline
from sonccert.solvers.arrays import Floats
from sonccert.solvers.threads import use_one_thread


def least_trace(
    blocks: Sequence[Floats], right: Floats, limit: float, deadline: Deadline
) -> list[Floats] | None:
    """Semidefinite X_b with Σ_b <blocks[b][i], X_b> = right[i], for orthonormal equations.

    It stops when their trace is well under `limit`, or is least. None if it must exceed `limit`.
    """
    use_one_thread()
    orders = sorted({block.shape[1] for block in blocks})
    members = [[b for b, block in enumerate(blocks) if block.shape[1] == n] for n in orders]
    iterate = _Iterate([np.stack([blocks[b] for b in group], axis=1) for group in members], right)
    for _ in range(60):
        deadline.check()
        if right @ iterate.dual > limit * (1 + 1e-7):
            return None
        room = limit - sum(float(np.einsum("bii", x).sum()) for x in iterate.primal())
        if iterate.error < 1e-13 and iterate.gap() < max(room, 1e-13 * limit):
            break
        try:
            if iterate.advance() < 1e-3:
                break
        except np.linalg.LinAlgError:
            break
    found = {
        b: x
        for group, stack in zip(members, iterate.primal(), strict=True)
        for b, x in zip(group, stack, strict=True)
    }
    return [found[b] for b in range(len(blocks))] if iterate.error < 1e-6 else None


class _Iterate:
    """X = R Λ Rᵀ and Rᵀ Z R = Λ for diagonal Λ. Blocks of one order are stacked."""

    def __init__(self, stacks: list[Floats], right: Floats) -> None:
        self.stacks, self.right = stacks, right
        self.dual = np.zeros(len(right))
        self.scalings = [np.broadcast_to(np.eye(a.shape[2]), a.shape[1:]) * 2.0 for a in stacks]
        self.values: list[Floats] = [np.full(a.shape[1:3], 4.0) for a in stacks]
        self.cuts = np.cumsum([r.size for r in self.scalings])[:-1]
        self.order = sum(v.size for v in self.values)
        # What is left of the first error in the equations.
        self.error = 1.0

    def primal(self) -> list[Floats]:
        return [(r * v[:, None]) @ r.mT for r, v in zip(self.scalings, self.values, strict=True)]

    def gap(self) -> float:
        return sum(float((v * v).sum()) for v in self.values)

    def advance(self) -> float:
        """One step, and its length."""
        rows = len(self.right)
        scaled = [r.mT @ a @ r for r, a in zip(self.scalings, self.stacks, strict=True)]
        matrix = np.concatenate([a.reshape(rows, -1) for a in scaled], axis=1)
        q, upper = qr(matrix.T, mode="economic", check_finite=False)
        middles = [v[:, :, None] * np.eye(v.shape[1]) for v in self.values]
        middle = _flat(middles)
        lack = solve_triangular(upper, self.right - matrix @ middle, "T", check_finite=False)

        def direction(aim: Floats) -> tuple[Floats, Floats, Floats]:
            w = lack - q.T @ aim
            change = q @ w
            return aim + change, -change, w

        dx, dz, _ = direction(-middle)
        reached = float((middle + self.length(dx) * dx) @ (middle + self.length(dz) * dz))
        barrier = max(reached / self.gap(), 0.1) ** 2 * self.gap() / self.order
        aims = [
            (2 * barrier * np.eye(v.shape[1]) - x @ z - z @ x) / (v[:, :, None] + v[:, None]) - m
            for v, m, x, z in zip(self.values, middles, self.parts(dx), self.parts(dz), strict=True)
        ]
        dx, dz, w = direction(_flat(aims))
        forward, back = self.length(dx), self.length(dz)
        scalings, values = [], []
        moved = self.parts(middle + forward * dx), self.parts(middle + back * dz)
        for r, x, z in zip(self.scalings, *moved, strict=True):
            left = np.linalg.cholesky(x)
            _, singular, turn = np.linalg.svd(np.linalg.cholesky(z).mT @ left)
            scalings.append(r @ left @ turn.mT / np.sqrt(singular)[:, None])
            values.append(singular)
        self.scalings, self.values = scalings, values
        self.dual = self.dual + back * solve_triangular(upper, w, check_finite=False)
        self.error *= 1 - forward
        return max(forward, back)

    def parts(self, flat: Floats) -> list[Floats]:
        pieces = np.split(flat, self.cuts)
        return [piece.reshape(r.shape) for piece, r in zip(pieces, self.scalings, strict=True)]

    def length(self, change: Floats) -> float:
        """How far Λ may move that way, and stay well inside the cone."""
        lowest = min(
            float(np.linalg.eigvalsh(d / np.sqrt(v[:, :, None] * v[:, None])).min())
            for d, v in zip(self.parts(change), self.values, strict=True)
        )
        return 0.92 / max(-lowest, 0.92)


def _flat(stacks: Sequence[Floats]) -> Floats:
    return np.concatenate([stack.ravel() for stack in stacks])
