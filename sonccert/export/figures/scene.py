"""A picture as shapes on a page, in centimetres. TikZ, SVG and matplotlib draw one scene."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from typing import Literal

from sonccert.export.explanation.document import fill
from sonccert.export.figures.diagram import Diagram, Role, is_flat
from sonccert.export.figures.placement import (
    Places,
    curve_points,
    hull,
    is_blocked,
    label_place,
    layered_places,
    true_places,
)
from sonccert.export.typesetting.formula import Formula, added, slashed, term, vector, written
from sonccert.export.typesetting.letters import escaped
from sonccert.export.typesetting.notation import FEW_VARIABLES
from sonccert.graphs.geometry.points import Point

Colour = tuple[int, int, int]

ARC_COLOUR, HULL_FILL, HULL_EDGE = (31, 78, 140), (236, 242, 250), (150, 170, 198)
FONT_POINTS, POINTS_PER_CM = 8, 72 / 2.54
_EM = 0.3
_LINE = 0.3
_MAX_WIDTH = 11.8
_MAX_LABELS = 45
_MAX_LABEL_WIDTH = 2.6
_MAX_ARCS = 1200


def hexadecimal(colour: Colour) -> str:
    return "#" + bytes(colour).hex()


@dataclass(frozen=True)
class Mark:
    meaning: str
    shape: Literal["disc", "square", "cross"]
    colour: Colour
    radius: float


MARKS: dict[Role, Mark] = {
    "lattice": Mark("lattice point", "disc", (110, 110, 110), 0.036),
    "mediated": Mark("maximal mediated set", "disc", (125, 180, 225), 0.062),
    "vertex": Mark("vertex", "disc", ARC_COLOUR, 0.08),
    "anchor": Mark("anchor", "square", (25, 25, 25), 0.085),
    "target": Mark("target", "disc", (205, 60, 45), 0.1),
    "excluded": Mark("target outside the set", "cross", (205, 60, 45), 0.1),
}


@dataclass(frozen=True)
class Dots:
    role: Role
    radius: float
    places: tuple[complex, ...]

    @property
    def is_backdrop(self) -> bool:
        """Whether these go under the arrows."""
        return self.role in ("lattice", "mediated")


@dataclass(frozen=True)
class Label:
    """`latex` is for text mode. A label is centred on its place, unless it `starts` there."""

    place: complex
    text: str
    latex: str
    starts: bool = False


@dataclass(frozen=True)
class Scene:
    """Everything lies between `low` and `high`. An arrow is a start, a control point and an end."""

    low: complex
    high: complex
    polygons: tuple[tuple[complex, ...], ...]
    dots: tuple[Dots, ...]
    arrows: tuple[tuple[complex, complex, complex], ...]
    labels: tuple[Label, ...]


def grid(scenes: Sequence[Scene]) -> tuple[int, int, float, float]:
    """The columns and rows that hold the scenes side by side, and a cell's width and height."""
    columns, sizes = math.ceil(math.sqrt(len(scenes))), [s.high - s.low for s in scenes]
    cell = _corners(sizes)[1]
    return columns, math.ceil(len(scenes) / columns), cell.real, cell.imag


def _name(point: Point) -> Formula:
    if len(point) == 1:
        return slashed(point[0])
    if len(point) <= FEW_VARIABLES:
        name = vector(point)
        return replace(name, text=name.text.replace(" ", ""))
    units = ((x, replace(written(f"e_{i}"), text=f"e{i}")) for i, x in enumerate(point, 1) if x)
    name = added(term(Fraction(x), [unit]) for x, unit in units)
    return replace(name, text=name.text.replace("*", "").replace(" ", ""))


def _arrows(
    diagram: Diagram, places: Places, gap: float, on_line: bool
) -> list[tuple[complex, complex, complex]]:
    """Arcs are straight, to show that a vertex is a midpoint, unless something is in the way."""
    arcs = dict.fromkeys(diagram.arcs[:_MAX_ARCS])
    ends = {places[p] for arc in arcs for p in arc}
    arrows = []
    for parent, child in arcs:
        start, end = places[parent], places[child]
        if abs(end - start) < 1e-3:
            continue
        blocked = (child, parent) in arcs or is_blocked(start, end, ends, gap)
        detour = min(0.14, 0.75 / abs(end - start)) if blocked else 0
        bend = 0.3 if on_line else detour
        control = (start + end) / 2 + 1j * bend * (end - start)
        room = min(gap / abs(control - end), 0.5)
        arrows.append((start, control, end + room * (control - end)))
    return arrows


def _labels(
    names: dict[Point, Formula], places: Places, ink: Sequence[tuple[complex, float]], flat: bool
) -> list[tuple[Label, complex]]:
    """Each label that finds room, with its size."""
    middle = sum(places.values()) / len(places)
    placed: list[tuple[Label, complex]] = []
    for point, name in names.items():
        size, outward = complex(_EM * name.width, _LINE), places[point] - middle
        outward = outward if flat else 4j * outward.imag + outward.real / 4
        boxes = [(label.place, box) for label, box in placed]
        centre = label_place(places[point], size, outward / (abs(outward) or 1), ink, boxes)
        if centre is not None:
            placed.append((Label(centre, name.text, f"${name.latex}$"), size))
    return placed


def _corners(places: Sequence[complex]) -> tuple[complex, complex]:
    xs, ys = [z.real for z in places], [z.imag for z in places]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def _with_key(scene: Scene, region: str, note: str) -> Scene:
    """The scene with a key to its marks in rows below it."""
    entries: list[tuple[Role | None, str]] = [(d.role, MARKS[d.role].meaning) for d in scene.dots]
    entries.reverse()
    if scene.polygons:
        entries.append((None, region))
    width = max((scene.high - scene.low).real, 9.0)

    def room(entry: tuple[Role | None, str]) -> float:
        return 0.85 + 0.135 * len(entry[1])

    middle = (scene.low.real + scene.high.real) / 2
    dots, labels, polygons = list(scene.dots), list(scene.labels), list(scene.polygons)
    level = scene.low.imag + 0.1
    for row in fill(entries, width, room):
        level -= 0.42
        *offsets, length = accumulate(map(room, row), initial=0.0)
        for offset, (role, meaning) in zip(offsets, row, strict=True):
            place = complex(middle - length / 2 + offset + 0.3, level)
            labels.append(Label(place + 0.25, meaning, escaped(meaning), starts=True))
            if role:
                dots.append(Dots(role, MARKS[role].radius, (place,)))
            else:
                polygons.append(tuple(place + (0.11 + 0.11j) * 1j**i for i in range(4)))
    if note:
        level -= 0.42
        labels.append(Label(complex(middle, level), note, escaped(note)))
    low = complex(middle - width / 2, level - 0.3)
    high = complex(middle + width / 2, scene.high.imag)
    return Scene(low, high, tuple(polygons), tuple(dots), scene.arrows, tuple(labels))


def draw(diagram: Diagram) -> Scene:
    roles, flat = diagram.roles, is_flat(diagram.roles)
    ranked = [p for r in ("excluded", "target", "anchor", "vertex") for p in roles if roles[p] == r]
    named = ranked if len(ranked) <= _MAX_LABELS else [p for p in ranked if roles[p] != "vertex"]
    names = {p: _name(p) for p in named[:_MAX_LABELS]}
    names = {p: name for p, name in names.items() if _EM * name.width <= _MAX_LABEL_WIDTH}
    widest = _EM * max((name.width for name in names.values()), default=0)
    places = true_places(roles) if flat else layered_places(diagram, widest)
    outline = hull(places.values()) if flat else []

    # Marks shrink where points crowd, those of the backdrop most.
    low, high = _corners(list(places.values()))
    extent = high - low
    spacing = math.sqrt(extent.real * extent.imag / 2 / len(places)) or abs(extent) / len(places)
    dots = []
    for role, mark in MARKS.items():
        if chosen := tuple(places[p] for p in roles if roles[p] == role):
            floor = 0.7 if len(chosen) <= _MAX_LABELS else 0.45 if role == "lattice" else 0.1
            dots.append(Dots(role, mark.radius * min(1, max(floor, spacing / 0.28)), chosen))
    arrows = _arrows(diagram, places, 0.12, flat and len(outline) == 2 and not extent.imag)

    ink = [(places[p], 5.0) for p in ranked[:_MAX_ARCS]]
    ink += [(z, 1.0) for arrow in arrows[:200] for z in curve_points(*arrow)]
    ink += [(places[p], 0.3) for p in roles if roles[p] == "mediated" and len(roles) < 2000]
    edges = zip(outline, outline[1:] + outline[:1], strict=True)
    ink += [(z, 0.3) for a, b in edges for z in curve_points(a, (a + b) / 2, b)]
    labels = _labels(names, places, ink, flat)
    covered = [low, high, *((a + 2 * b + c) / 4 for a, b, c in arrows)]
    covered += [label.place + sign * size / 2 for label, size in labels for sign in (-1, 1)]
    low, high = _corners(covered)
    excess = max(0.0, (high - low).real + 0.4 - _MAX_WIDTH) / 2
    scene = Scene(
        low - 0.2 - 0.2j + excess,
        high + 0.2 + 0.2j - excess,
        (tuple(outline),) if len(outline) > 1 else (),
        tuple(dots),
        tuple(arrows),
        tuple(label for label, _ in labels),
    )
    note = f"{_MAX_ARCS:,} of {len(diagram.arcs):,} arcs" if len(diagram.arcs) > _MAX_ARCS else ""
    return _with_key(scene, diagram.region, note)
