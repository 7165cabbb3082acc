"""Lower bounds on the size of a mediated graph."""

import math
from collections.abc import Sequence

from flint import fmpz_mat

from sonccert.graphs.geometry.points import LatticePoint


def _hermite(points: Sequence[LatticePoint]) -> list[int]:
    form = fmpz_mat([(1, *point) for point in points]).hnf()
    return [int(next(filter(None, row))) for row in form.tolist() if any(row)]


def lattice_index(anchors: Sequence[LatticePoint], targets: Sequence[LatticePoint]) -> int:
    """How many times finer the targets make the lattice that the anchors generate.

    For one target on a simplex this is the sum q of its primitive weights. The vertices, taken
    modulo the anchors' lattice, generate a group whose relations include the Laplacian's rows. So
    the index divides the Laplacian's determinant, which is at most 2 to the power of its size.
    """
    return math.prod(_hermite(anchors)) // math.prod(_hermite([*anchors, *targets]))


def fewest_parents(index: int, needed_anchors: int, targets: int) -> int:
    """The fewest vertices besides the anchors that a graph can have.

    Beside the bound from the index: n such vertices have 2n arcs, and one must enter each needed
    anchor and each of the n that is not a target.
    """
    return max((index - 1).bit_length(), needed_anchors - targets, targets)
