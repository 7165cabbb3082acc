"""The monomials that squares can use, and the terms that they cannot produce.

If a term that can be negative lies outside the maximal mediated set of all positive even exponents,
the polynomial is no sum of squares. (The paper's corollary takes only the vertices of a simplex,
which fails when a positive square lies inside it.)
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.evidence.polynomials.certificate import Inequality, Obstruction
from sonccert.evidence.polynomials.support import is_midpoint, square_support
from sonccert.graphs.geometry.polytope import inequalities
from sonccert.kernel.circuits import is_outer
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.polynomial import Exponent, Polynomial, dot, face

_BUDGET = 3_000_000
_MAX_FACES = 20
_MAX_AXES = 80

Hull = tuple[Inequality, ...]


@dataclass(frozen=True)
class Support:
    """The monomials that squares adding up to h could use; h is a face of the whole polynomial."""

    h: Polynomial
    direction: tuple[int, ...]
    inequalities: Hull
    basis: Sequence[Exponent]

    def obstruction(self) -> Obstruction | None:
        for exponent, coefficient in self.h.terms.items():
            if not is_outer(exponent, coefficient, "real") and not is_midpoint(
                exponent, self.basis
            ):
                return Obstruction(self.direction, self.inequalities, exponent)
        return None


def hull_inequalities(h: Polynomial, deadline: Deadline) -> Hull | None:
    """Inequalities for the hull of the positive even exponents; None if they are too many."""
    anchors = [e for e, c in h.terms.items() if is_outer(e, c, "real")]
    axes = [i for i, column in enumerate(zip(*anchors, strict=True)) if any(column)]
    if not axes:
        return ()
    if len(axes) <= _MAX_AXES:
        with suppress(OutOfTime):
            found = inequalities(
                [tuple(e[i] for i in axes) for e in anchors], shares.FACETS.of(deadline)
            )
            sparse = ((dict(zip(axes, normal, strict=True)), bound) for normal, bound in found)
            return tuple(
                (tuple(a.get(i, 0) for i in range(len(h.variables))), b) for a, b in sparse
            )
    deadline.check()
    return None


def find_support(g: Polynomial, direction: tuple[int, ...], deadline: Deadline) -> Support | None:
    """None if the face has too many facets or lattice points."""
    h = face(g, direction)
    return support_within(h, direction, hull_inequalities(h, deadline), deadline)


def support_within(
    h: Polynomial, direction: tuple[int, ...], hull: Hull | None, deadline: Deadline
) -> Support | None:
    report("listing the lattice points of the Newton polytope")
    if hull is not None:
        with suppress(TooLarge):
            return Support(h, direction, hull, square_support(h, hull, _BUDGET, deadline.check))
    return None


def small_faces(g: Polynomial, hull: Hull, deadline: Deadline) -> list[tuple[int, ...]]:
    """The directions of the least faces that hold terms which can be negative, smallest first."""
    sizes = {}
    for exponent in islice(
        (e for e, c in g.terms.items() if not is_outer(e, c, "real")), 10 * _MAX_FACES
    ):
        deadline.check()
        normals = [normal for normal, bound in hull if dot(normal, exponent) == bound]
        absent = [-(power == 0) for power in exponent]
        direction = tuple(map(sum, zip(absent, *normals, strict=True)))
        if direction not in sizes:
            sizes[direction] = len(face(g, direction).terms)
    return sorted((d for d in sizes if sizes[d] < len(g.terms)), key=sizes.__getitem__)[:_MAX_FACES]
