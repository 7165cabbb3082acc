"""Terms whose exponent is not the midpoint of any two even points of the Newton polytope."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from sonccert.deadline import Deadline, report
from sonccert.evidence.polynomials.certificate import Unmediated
from sonccert.kernel.polynomial import Polynomial
from sonccert.solvers.integer import IntegerProgram, solve
from sonccert.sos.refutations.trees import (
    Body,
    Floats,
    Integers,
    exponents,
    grow,
    reduced_forms,
    vector,
)

_MOST_TERMS = 500
# So many terms get a small tree at once. For the others an integer program is asked first.
_LIKELY = 3
_SMALL_TREE, _LARGE_TREE = 60, 20_000


def likely_term(h: Polynomial, deadline: Deadline) -> Unmediated | None:
    """Try the terms that have the least room around them."""
    for anchors, beta, forms in islice(_by_room(h, deadline), _LIKELY):
        if found := _proof(anchors, beta, forms, _SMALL_TREE, deadline):
            return found
    return None


def any_term(h: Polynomial, solver: str | None, deadline: Deadline) -> Unmediated | None:
    """Try every term for which python-mip finds no pair: its search stops at the first one."""
    for anchors, beta, forms in _by_room(h, deadline):
        deadline.check()
        program = _pair_program(anchors @ forms.T, forms @ beta)
        if solve(program, solver, deadline.share(0.3)).status == "infeasible" and (
            found := _proof(anchors, beta, forms, _LARGE_TREE, deadline)
        ):
            return found
    return None


def _proof(
    anchors: Integers, beta: Integers, forms: Integers, most: int, deadline: Deadline
) -> Unmediated | None:
    tree = grow(Body(anchors @ forms.T, forms @ beta), most, deadline)
    if tree is None or (2 * tree[1] != forms @ beta).any():
        return None
    return Unmediated(vector(beta), tuple(map(vector, forms)), tuple(tree[0]))


def _pair_program(anchors: Integers, beta: Integers) -> IntegerProgram:
    """An integer y other than β/2 such that y and β - y are means of the anchors."""
    program = IntegerProgram()
    point = [program.column(low, high) for low, high in zip(*_box(anchors), strict=True)]
    for sign, total in ((-1, 0 * beta), (1, beta)):
        weights = [program.column(whole=False) for _ in anchors]
        program.row(dict.fromkeys(weights, 1), "=", 1)
        for y, column, right in zip(point, anchors.T.tolist(), total.tolist(), strict=True):
            program.row({y: sign, **dict(zip(weights, column, strict=True))}, "=", right)
    if not (beta % 2).any():
        # In one of the two points, some coordinate is above that of β/2.
        above = [program.column() for _ in point]
        program.row(dict.fromkeys(above, 1), "=", 1)
        for y, chosen, low, x in zip(point, above, _box(anchors)[0], beta.tolist(), strict=True):
            program.row({y: 1, chosen: low - x // 2 - 1}, ">", low)
    return program


def _box(anchors: Integers) -> tuple[list[int], list[int]]:
    return anchors.min(axis=0).tolist(), anchors.max(axis=0).tolist()


def _by_room(h: Polynomial, deadline: Deadline) -> Iterator[tuple[Integers, Integers, Integers]]:
    """The anchors, each inner exponent, and forms for it; first where pairs seem the fewest."""
    report("looking for a term that is no midpoint")
    if (split := exponents(h)) is None:
        return
    anchors, ranked = split[0], []
    for beta in split[1][:_MOST_TERMS]:
        deadline.check()
        offsets = anchors - beta / 2
        spread = offsets * _even_weights(offsets)[:, None]
        # The volume of an ellipsoid that is about as large as the set of pairs.
        axes = np.linalg.svd(spread, compute_uv=False)
        ranked.append((np.log(axes + 1e-3).sum(), beta, spread))
    for _, beta, spread in sorted(ranked, key=lambda entry: entry[0]):
        if (forms := reduced_forms(spread, np.vstack([anchors, beta]))) is not None:
            yield anchors, beta, forms


def _even_weights(offsets: Floats) -> Floats:
    """The weights of greatest entropy under which the offsets balance, by Newton's method."""
    logs = np.zeros(len(offsets))
    for _ in range(25):
        logs -= np.logaddexp.reduce(logs)
        weights = np.exp(logs)
        if abs(mean := weights @ offsets).max() < 1e-4:
            break
        covariance = (offsets.T * weights) @ offsets - np.outer(mean, mean)
        step = offsets @ np.linalg.lstsq(covariance, mean)[0]
        while np.logaddexp.reduce(logs - step) > 1e-12:
            step /= 2
        logs -= step
    return np.asarray(weights)
