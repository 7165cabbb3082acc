"""Proofs that no squares give a term, for Newton polytopes whose lattice points cannot be listed.

Let V be the exponents in the squares of h, and call half the exponent of a positive even term an
anchor. A point of V is an anchor or the midpoint of two other points of V, so V lies in the
anchors' hull P. The exponent β of any other term is the sum of two different points of V.

Everything is said in the coordinates of the tree's forms. No number in the evidence is a claim:
it only chooses directions, and the checker works out how far P reaches in each.
"""

from collections.abc import Iterator, Sequence
from operator import add, sub

from flint import fmpz, fmpz_mat

from sonccert.evidence.polynomials.certificate import Cut, Level, Unmediated, Vector
from sonccert.kernel.circuits import is_outer
from sonccert.kernel.faults import Budget, require
from sonccert.kernel.polynomial import Exponent, Polynomial, dot

_MAX_BITS = 256


def in_forms(
    h: Polynomial, exponent: Exponent, forms: Sequence[Vector]
) -> tuple[set[Vector], Vector]:
    """The anchors and β, in the coordinates that the forms give."""
    require(
        exponent in h.terms and not is_outer(exponent, h.terms[exponent], "real"),
        "the branching tree does not name a term that can be negative",
    )
    size = len(h.variables)
    Budget("the branching tree", 200_000_000).spend(size**2 * (size + len(h.terms)), _MAX_BITS)
    require(
        len(forms) == size > 0
        and all(_is_vector(form, size) for form in forms)
        and fmpz_mat(forms).rank() == size,
        "the tree needs an independent form for each variable",
    )
    outer = (e for e, c in h.terms.items() if is_outer(e, c, "real"))
    anchors = {tuple(dot(form, e) // 2 for form in forms) for e in outer}
    require(anchors, "the tree needs a positive even term")
    return anchors, tuple(dot(form, exponent) for form in forms)


def check_unmediated(h: Polynomial, evidence: Unmediated) -> None:
    anchors, beta = in_forms(h, evidence.exponent, evidence.forms)
    require(len(evidence.levels) == len(beta), "the tree needs a level for each variable")
    budget = Budget("the branching tree", 200_000_000)
    if evidence.rounds is None:
        points = _leaves(evidence.levels, anchors, beta, False, budget)
        require(
            all(tuple(2 * x for x in point) == beta for point in points),
            "the tree does not rule out that the term is a midpoint",
        )
    else:
        points = _leaves(evidence.levels, anchors, beta, True, budget)
        _check_rounds(evidence.rounds, set(points) - anchors, anchors, beta)


def _is_vector(vector: Vector, length: int) -> bool:
    return len(vector) == length and all(x.bit_length() <= _MAX_BITS for x in vector)


def _parity(point: Vector) -> Vector:
    return tuple([x & 1 for x in point])


def _limit(cut: Cut, anchors: set[Vector], beta: Vector) -> int:
    """The b with normal·y <= b for each y in P, given a mirror only if β - y is in P too."""
    mirror = cut.mirror or (0,) * len(beta)
    both = (*map(add, cut.normal, mirror), *mirror[len(cut.normal) :])
    reach = (max(dot(direction, anchor) for anchor in anchors) for direction in (both, mirror))
    return sum(reach) - dot(mirror, beta)


def _leaves(
    levels: Sequence[Level], anchors: set[Vector], beta: Vector, congruent: bool, budget: Budget
) -> list[Vector]:
    """A list that holds every lattice point y of P with β - y in P.

    Or, if `congruent`, every lattice point of P that is congruent to an anchor modulo 2.
    """
    nodes: list[Vector] = [()]
    for depth, level in enumerate(levels, 1):
        budget.spend(len(anchors) * len(beta) * (1 + len(level.cuts)))
        for cut in level.cuts:
            require(_is_vector(cut.normal, depth), "a cut does not fit its level")
            require(
                cut.mirror is None or (_is_vector(cut.mirror, len(beta)) and not congruent),
                "a cut has a mirror that it may not have",
            )
        rows = [(c.normal[:-1], c.normal[-1], _limit(c, anchors, beta)) for c in level.cuts]
        require(
            len(level.lower) == len(level.upper) == len(nodes)
            and all(0 <= i < len(rows) and rows[i][1] < 0 for i in level.lower)
            and all(0 <= i < len(rows) and rows[i][1] > 0 for i in level.upper),
            "a node of the tree lacks a cut from below or from above",
        )
        parities = {_parity(anchor[:depth]) for anchor in anchors}
        children: list[Vector] = []
        for node, lower, upper in zip(nodes, level.lower, level.upper, strict=True):
            (a, down, b), (c, up, d) = rows[lower], rows[upper]
            first, last = -((b - dot(a, node)) // -down), (d - dot(c, node)) // up
            budget.spend(max(0, last - first + 1) * (40 + 4 * depth), 2 * first.bit_length())
            branches = ((*node, x) for x in range(first, last + 1))
            children += (y for y in branches if not congruent or _parity(y) in parities)
        nodes = children
    return nodes


def _check_rounds(
    rounds: Sequence[Sequence[Vector]], alive: set[Vector], anchors: set[Vector], beta: Vector
) -> None:
    """Shrink a hull K around V less the anchors, until it leaves no way to write β.

    A vertex of the least such K is not the midpoint of two points of K. So it is the midpoint of
    an anchor and another point of V, which is then congruent to that anchor: it is an anchor or
    `alive`. Those midpoints bound K in each direction, and what lies beyond is alive no more.
    """
    budget = Budget("shrinking the hull", 200_000_000)
    rests = {tuple(map(sub, beta, anchor)) for anchor in anchors}
    require(rests.isdisjoint(anchors), "the term is the midpoint of two positive even terms")
    # Either both summands of β lie in K, and so does β/2, or one is an anchor. Points are doubled.
    suspects = {beta, *(tuple(2 * x for x in rest) for rest in rests)}
    classes: dict[Vector, list[Vector]] = {}
    for anchor in anchors:
        classes.setdefault(_parity(anchor), []).append(anchor)
    for directions in rounds:
        require(all(_is_vector(w, len(beta)) for w in directions), "a direction is no vector")
        mates = [(point, classes[_parity(point)]) for point in (*alive, *anchors)]
        entries = len(suspects) + sum(1 + len(others) for _, others in mates)
        budget.spend(entries * (len(directions) + 60) * (1 + len(beta) // 16))
        sums = [tuple(map(add, u, a)) for u, others in mates for a in others if a != u]
        if not sums:
            return
        reach = [int(max(heights)) for heights in _heights(sums, directions)]
        alive = _within(alive, directions, [top // 2 for top in reach])
        suspects = _within(suspects, directions, reach)
    require(not suspects, "the rounds do not rule out that the term is a midpoint")


def _heights(points: Sequence[Vector], directions: Sequence[Vector]) -> Iterator[list[fmpz]]:
    matrix = fmpz_mat(points)
    return ((matrix * fmpz_mat(len(w), 1, w)).entries() for w in directions if points)


def _within(points: set[Vector], directions: Sequence[Vector], tops: Sequence[int]) -> set[Vector]:
    order, kept = list(points), set(points)
    for heights, top in zip(_heights(order, directions), tops, strict=False):
        kept.difference_update([p for p, x in zip(order, heights, strict=True) if x > top])
    return kept
