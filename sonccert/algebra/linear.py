"""Exact linear algebra over the rationals, on FLINT's matrices."""

import heapq
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_mat, nmod_mat

from sonccert.kernel.polynomial import homogeneous_support
from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import to_fmpq, to_fraction

Matrix = Sequence[Sequence[Fraction | int]]

_MANY_ANCHORS = 50


def to_matrix(rows: Matrix) -> fmpq_mat:
    return fmpq_mat([[to_fmpq(x) for x in row] for row in rows])


def echelon(matrix: fmpq_mat) -> tuple[fmpq_mat, list[int]]:
    """The reduced row echelon form and its pivot columns."""
    reduced, rank = matrix.rref()
    return reduced, _pivots(reduced, rank)


def _pivots(reduced: fmpq_mat | nmod_mat, rank: int) -> list[int]:
    pivots, column = [], 0
    for row in range(rank):
        while reduced[row, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


def independent_columns(matrix: fmpq_mat) -> list[int]:
    """The first columns that are independent modulo a large prime, and so independent.

    Far quicker than `echelon`, and but for a freak the same as its pivots.
    """
    reduced, rank = nmod_mat(matrix.numer_denom()[0], 2**61 - 1).rref()
    return _pivots(reduced, rank)


def null_space(rows: Matrix, width: int) -> list[list[Fraction]]:
    """A basis of the vectors of length `width` that are orthogonal to all rows."""
    reduced, pivots = echelon(to_matrix(rows))
    basis = []
    for free in sorted(set(range(width)) - set(pivots)):
        vector = [Fraction(0)] * width
        vector[free] = Fraction(1)
        for row, pivot in enumerate(pivots):
            vector[pivot] = -to_fraction(reduced[row, free])
        basis.append(vector)
    return basis


def nonnegative_solution(
    columns: Sequence[Mapping[int, Fraction | fmpq]],
    right: Mapping[int, Fraction | fmpq],
    free: int = 0,
) -> list[Fraction] | None:
    """The x with Σ x_j·column_j = right that uses only the first independent columns.

    None if there is none, or if an entry is negative and not among the last `free` ones.

    >>> nonnegative_solution([{0: Fraction(2)}, {0: Fraction(1)}], {0: Fraction(1)})
    [Fraction(1, 2), Fraction(0, 1)]
    """
    count, every = len(columns), [*columns, right]
    rows = {row: i for i, row in enumerate({row for column in every for row in column})}
    matrix = fmpq_mat(len(rows), count + 1)
    for j, column in enumerate(every):
        for row, entry in column.items():
            matrix[rows[row], j] = entry if isinstance(entry, fmpq) else to_fmpq(entry)
    reduced, pivots = echelon(matrix)
    if count in pivots:
        return None
    x = [Fraction(0)] * count
    for row, pivot in enumerate(pivots):
        x[pivot] = to_fraction(reduced[row, count])
    return x if min(x[: count - free], default=0) >= 0 else None


def _triangular(anchors: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """Pairs (anchor, axis), each anchor alone on its axis but for those before it; or none.

    Such anchors, like those along the axes, are affinely independent. Elimination in thousands of
    dimensions takes minutes to show that, and cannot be interrupted.
    """
    if len(anchors) <= _MANY_ANCHORS:
        return []
    axes = [[axis for axis, _ in homogeneous_support(tuple(anchor))] for anchor in anchors]
    left: list[set[int]] = [set() for _ in range(len(anchors[0]) + 1)]
    for i, own in enumerate(axes):
        for axis in own:
            left[axis].add(i)
    order = []
    ready = [axis for axis, row in enumerate(left) if len(row) == 1]
    for pivot in ready:
        for i in list(left[pivot]):
            order.append((i, pivot))
            for axis in axes[i]:
                left[axis].remove(i)
                if len(left[axis]) == 1:
                    ready.append(axis)
    return order if len(order) == len(anchors) else []


def barycentric(anchors: Sequence[Sequence[int]], point: Sequence[int]) -> list[Fraction] | None:
    """The weights of sum 1 that combine the anchors to the point; they may be negative.

    None if the anchors are affinely dependent or the point is outside their affine hull.

    >>> barycentric([(0, 0), (4, 0), (0, 4)], (1, 1))
    [Fraction(1, 2), Fraction(1, 4), Fraction(1, 4)]
    """
    count = len(anchors)
    if order := _triangular(anchors):
        rest, weights = list(map(Fraction, (*point, 1))), [Fraction(0)] * count
        for i, pivot in order:
            entries = dict(homogeneous_support(tuple(anchors[i])))
            weights[i] = rest[pivot] / entries[pivot]
            for axis, x in entries.items():
                rest[axis] -= x * weights[i]
        return None if any(rest) else weights
    rows = filter(any, zip(*anchors, point, strict=True))
    reduced, denominator, rank = fmpz_mat([*rows, (1,) * (count + 1)]).rref()
    if rank != count or not count or reduced[count - 1, count - 1] == 0:
        return None
    scale = int(denominator)
    return [Fraction(int(reduced[i, count]), scale) for i in range(count)]


def is_simplex(points: Collection[Sequence[int]]) -> bool:
    """Whether the points are affinely independent."""
    if _triangular(list(points)):
        return True
    rows = [*filter(any, zip(*points, strict=True)), (1,) * len(points)]
    return len(points) <= len(rows) and fmpz_mat(rows).rank() == len(points)


def solve_sparse(
    rows: Sequence[Mapping[int, Fraction | int]], right: Sequence[Fraction | int]
) -> list[Fraction] | None:
    """Solve a square system, given as {column: entry} for each row, pivoting on the diagonal.

    That suits the Laplacian of a mediated graph and its weighted forms: they are M-matrices, and
    nearly triangular, so that taking the pivot with the least fill-in keeps the work near linear.
    None if a pivot is zero.
    """
    matrix = [{j: to_fmpq(x) for j, x in row.items()} for row in rows]
    values = [to_fmpq(x) for x in right]
    users: list[set[int]] = [set() for _ in rows]
    for i, row in enumerate(matrix):
        for j in row:
            users[j].add(i)

    def fill(i: int) -> int:
        return (len(matrix[i]) - 1) * (len(users[i]) - 1)

    queue = sorted((fill(i), i) for i in range(len(rows)))
    pivots: dict[int, fmpq] = {}
    while queue:
        cost, i = heapq.heappop(queue)
        if i in pivots:
            continue
        if fill(i) > cost:
            heapq.heappush(queue, (fill(i), i))
            continue
        pivots[i] = pivot = matrix[i].pop(i, fmpq())
        if pivot == 0:
            return None
        for j in matrix[i]:
            users[j].discard(i)
        for k in users[i] - {i}:
            factor = matrix[k].pop(i) / pivot
            values[k] -= factor * values[i]
            for j, entry in matrix[i].items():
                matrix[k][j] = matrix[k].get(j, fmpq()) - factor * entry
                users[j].add(k)
        for k in (users[i] | matrix[i].keys()) - {i}:
            heapq.heappush(queue, (fill(k), k))
    for i, pivot in reversed(pivots.items()):
        values[i] = (values[i] - sum(x * values[j] for j, x in matrix[i].items())) / pivot
    return [to_fraction(x) for x in values]


def is_clearly_definite(matrix: Matrix) -> bool:
    """Whether intervals prove a symmetric matrix positive definite. False proves nothing.

    It is so exactly when its leading half is, and the Schur complement of that half.
    """

    def definite(rows: list[list[arb]]) -> bool:
        if len(rows) < 2:
            return all(row[0] > 0 for row in rows)
        half = len(rows) // 2
        if not definite(corner := [row[:half] for row in rows[:half]]):
            return False
        side = arb_mat([row[half:] for row in rows[:half]])
        solved = arb_mat(corner).solve(side, nonstop=True, algorithm="precond")
        rest = arb_mat([row[half:] for row in rows[half:]]) - side.transpose() * solved
        return definite(rest.tolist())

    with working_precision(400):
        return definite([[arb(to_fmpq(x)) for x in row] for row in matrix])


def diagonalise(
    matrix: Matrix, spend: Callable[[int, int], None] | None = None
) -> list[tuple[Fraction, list[Fraction]]] | None:
    """A symmetric matrix as a sum of weight * v v^T with positive weights.

    None if, and only if, it is not positive semidefinite. Before each step, `spend` is told how
    many operations it takes, on numbers of how many bits.
    """
    rest = [[to_fmpq(x) for x in row] for row in matrix]
    parts = []
    for i, row in enumerate(rest):
        pivot = row[i]
        if pivot < 0 or (pivot == 0 and any(x != 0 for x in row[i:])):
            return None
        if pivot == 0:
            continue
        if spend is not None:
            sizes = [x.height_bits() for x in row[i:] if x != 0]
            spend(len(sizes) * (len(row) - i + len(sizes)) // 4 + 1, 2 * max(sizes))
        vector = [fmpq()] * i + [x / pivot for x in row[i:]]
        for j in range(i + 1, len(rest)):
            if (factor := row[j]) != 0:
                rest[j][j:] = [x - factor * v for x, v in zip(rest[j][j:], vector[j:], strict=True)]
        parts.append((to_fraction(pivot), [to_fraction(x) for x in vector]))
    return parts
