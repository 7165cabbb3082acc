"""Where things go on the page, in centimetres: points, the hull, arcs and labels."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from sonccert.export.figures.diagram import Diagram
from sonccert.graphs.geometry.points import Point

# Places are complex numbers, so that they add, scale and turn.
Places = dict[Point, complex]

_WIDTH, _HEIGHT = 8.4, 7.6
_LARGEST_UNIT = 1.1
_ROW_WIDTH, _ROWS_HEIGHT = 10.4, 14.0


def true_places(points: Iterable[Point]) -> Places:
    """Points of a line or a plane, or of a triangle of ternary forms. Both axes get one scale,
    unless that would flatten the picture."""
    plane = {
        p: (p[1] + Fraction(p[2], 2), p[2] * Fraction(866, 1000)) if len(p) == 3 else (*p, 0)[:2]
        for p in points
    }
    xs, ys = zip(*plane.values(), strict=True)
    left, bottom = min(xs), min(ys)
    width, height = Fraction(max(xs) - left), Fraction(max(ys) - bottom)
    extent = max(width / Fraction(_WIDTH), height / Fraction(_HEIGHT)) or Fraction(1)
    if all(x.denominator == 1 for p in plane for x in p):
        extent = max(extent, 1 / Fraction(_LARGEST_UNIT))
    across, up = (
        min(extent, span / 2) if 0 < span < extent else extent for span in (width, height)
    )
    return {p: complex((x - left) / across, (y - bottom) / up) for p, (x, y) in plane.items()}


def _layers(diagram: Diagram) -> list[list[Point]]:
    """Targets first and anchors last; between them, by distance from the one or else the other."""
    anchors = [p for p, role in diagram.roles.items() if role == "anchor"]
    targets = [p for p, role in diagram.roles.items() if role == "target"]
    following: dict[Point, list[Point]] = {}
    for parent, child in diagram.arcs:
        source, sink = (parent, child) if targets else (child, parent)
        following.setdefault(source, []).append(sink)
    layers, seen = [targets or anchors], {*anchors, *targets}
    while fresh := [q for p in layers[-1] for q in following.get(p, ()) if q not in seen]:
        layers.append(list(dict.fromkeys(fresh)))
        seen.update(fresh)
    layers.append([p for p in diagram.roles if p not in seen])
    return [layer for layer in ([*layers, anchors] if targets else layers[::-1]) if layer]


def layered_places(diagram: Diagram, label_width: float) -> Places:
    """Each layer in a row, or in several if it is long, ordered so that few arcs cross."""
    layers = _layers(diagram)
    step = min(max(label_width + 0.5, 1.4), _ROW_WIDTH / 4)
    longest = max(int(_ROW_WIDTH / step), math.isqrt(len(diagram.roles)))
    step = min(step, _ROW_WIDTH / longest)
    neighbours: dict[Point, list[Point]] = {p: [p] for p in diagram.roles}
    for parent, child in diagram.arcs:
        neighbours[parent].append(child)
        neighbours[child].append(parent)
    rows = [layer[i : i + longest] for layer in layers for i in range(0, len(layer), longest)]
    across = {p: i - (len(row) - 1) / 2 for row in rows for i, p in enumerate(row)}
    for row in [*rows, *rows[::-1]] * 2:
        row.sort(key=lambda p: sum(across[q] for q in neighbours[p]) / len(neighbours[p]))
        across |= {p: i - (len(row) - 1) / 2 for i, p in enumerate(row)}
    drop = min(1.4, _ROWS_HEIGHT / len(rows))
    return {p: complex(step * across[p], -drop * i) for i, row in enumerate(rows) for p in row}


def hull(places: Iterable[complex]) -> list[complex]:
    """The corners of the convex hull, in order (Andrew's monotone chain)."""
    ordered = sorted(set(places), key=lambda z: (z.real, z.imag))
    corners: list[complex] = []
    for half in (ordered, ordered[::-1]):
        side: list[complex] = []
        for z in half:
            while (
                len(side) > 1 and ((side[-1] - side[-2]).conjugate() * (z - side[-2])).imag < 1e-9
            ):
                side.pop()
            side.append(z)
        corners += side[:-1]
    return corners


def is_blocked(start: complex, end: complex, obstacles: Iterable[complex], room: float) -> bool:
    """Whether the segment passes within `room` of an obstacle that lies between its ends."""
    along = ((z - start) / (end - start) for z in obstacles if z not in (start, end))
    return any(0 < t.real < 1 and abs(t.imag * (end - start)) < room for t in along)


def curve_points(start: complex, control: complex, end: complex) -> Iterator[complex]:
    count = int(abs(end - start) / 0.12) + 2
    for t in (i / count for i in range(count + 1)):
        yield (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end


def label_place(
    point: complex,
    size: complex,
    outward: complex,
    ink: Sequence[tuple[complex, float]],
    labels: Sequence[tuple[complex, complex]],
) -> complex | None:
    """The centre, beside `point`, at which a label of this size hides the least weight of `ink`.

    None if it would lie on one of the `labels`, each a centre and a size, wherever it went.
    """

    def overlaps(offset: complex, box: complex) -> bool:
        return 2 * abs(offset.real) < box.real and 2 * abs(offset.imag) < box.imag

    near = [(z, weight) for z, weight in ink if abs(z - point) < size.real + 0.8]
    choices: list[tuple[float, int, complex]] = []
    for side in (1, -1j, -1, 1j, 1 - 1j, 1 + 1j, -1 - 1j, -1 + 1j):
        gap = 0.14 / abs(side) ** 2
        centre = point + gap * side + complex(side.real * size.real, side.imag * size.imag) / 2
        if not any(overlaps(centre - z, size + box) for z, box in labels):
            hidden = sum(weight for z, weight in near if overlaps(centre - z, size + 0.06 + 0.06j))
            inward = -(side / abs(side) * outward.conjugate()).real
            choices.append((hidden + 0.2 * inward + 0.2 * abs(side), len(choices), centre))
    return min(choices)[2] if choices else None
