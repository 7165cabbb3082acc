"""Scenes as SVG, to stand in a file or inside a page. Nothing but the standard library is needed.

Colours are attributes and each shape has a class, so a page's style sheet can change them.
"""

from collections.abc import Iterator, Sequence
from html import escape
from typing import assert_never

from sonccert.export.figures.scene import (
    ARC_COLOUR,
    FONT_POINTS,
    HULL_EDGE,
    HULL_FILL,
    MARKS,
    POINTS_PER_CM,
    Dots,
    Label,
    Scene,
    grid,
    hexadecimal,
)

# The unit of the drawing is a point of type. On a screen each is shown as two pixels.
_PIXELS_PER_POINT = 2
_HEAD_LENGTH, _HEAD_WIDTH = 0.13, 0.05
_FONTS = "'Latin Modern Roman', 'STIX Two Text', 'Times New Roman', serif"


def scenes_svg(scenes: Sequence[Scene], title: str) -> str:
    """The scenes in a grid, each in the middle of its cell."""
    columns, rows, *cell = grid(scenes)
    width, height = (POINTS_PER_CM * side for side in cell)
    across, down = columns * width, rows * height
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {across:.1f} {down:.1f}" '
        f'width="{_PIXELS_PER_POINT * across:.0f}" height="{_PIXELS_PER_POINT * down:.0f}" '
        f'font-family="{_FONTS}" font-size="{FONT_POINTS}">',
        f"<title>{escape(title)}</title>",
    ]
    for index, scene in enumerate(scenes):
        row, column = divmod(index, columns)
        middle = POINTS_PER_CM * (scene.low + scene.high) / 2
        x, y = (column + 0.5) * width - middle.real, (row + 0.5) * height + middle.imag
        lines += [f'<g transform="translate({x:.1f} {y:.1f})">', *_shapes(scene), "</g>"]
    return "\n".join([*lines, "</svg>"])


def _at(place: complex) -> str:
    return f"{POINTS_PER_CM * place.real:.1f} {-POINTS_PER_CM * place.imag:.1f}"


def _outline(corners: Sequence[complex]) -> str:
    return f"M{' L'.join(map(_at, corners))}Z"


def _shapes(scene: Scene) -> Iterator[str]:
    for polygon in scene.polygons:
        yield (
            f'<path class="hull" fill="{hexadecimal(HULL_FILL)}" stroke="{hexadecimal(HULL_EDGE)}" '
            f'stroke-width="0.6" d="{_outline(polygon)}"/>'
        )
    yield from (_dots(dots) for dots in scene.dots if dots.is_backdrop)
    if scene.arrows:
        shafts, heads = zip(*(_arrow(*arrow) for arrow in scene.arrows), strict=True)
        colour = hexadecimal(ARC_COLOUR)
        yield (
            f'<path class="arcs" fill="none" stroke="{colour}" stroke-width="0.6" '
            f'd="{"".join(shafts)}"/>'
        )
        yield f'<path class="heads" fill="{colour}" d="{"".join(heads)}"/>'
    yield from (_dots(dots) for dots in scene.dots if not dots.is_backdrop)
    yield from map(_label, scene.labels)


def _arrow(start: complex, control: complex, end: complex) -> tuple[str, str]:
    """The paths of its shaft and of its head."""
    direction = (end - control) / (abs(end - control) or 1)
    base = end - _HEAD_LENGTH * direction
    side = 1j * _HEAD_WIDTH * direction
    return f"M{_at(start)}Q{_at(control)} {_at(base)}", _outline([end, base + side, base - side])


def _dots(dots: Dots) -> str:
    """Discs and squares are the caps of lines of no length, so all of them make one path."""
    mark, r = MARKS[dots.role], dots.radius
    match mark.shape:
        case "disc" | "square":
            path = "".join(f"M{_at(z)}h0" for z in dots.places)
            width = 2 * r * POINTS_PER_CM
        case "cross":
            diagonals = complex(r, r), complex(r, -r)
            path = "".join(f"M{_at(z - d)}L{_at(z + d)}" for z in dots.places for d in diagonals)
            width = 1.3
        case _:
            assert_never(mark.shape)
    cap = "square" if mark.shape == "square" else "round"
    return (
        f'<path class="{dots.role}" fill="none" stroke="{hexadecimal(mark.colour)}" '
        f'stroke-width="{width:.2f}" stroke-linecap="{cap}" d="{path}"/>'
    )


def _label(label: Label) -> str:
    x, y = _at(label.place).split()
    anchor = "start" if label.starts else "middle"
    return (
        f'<text x="{x}" y="{y}" dy="0.32em" text-anchor="{anchor}" fill="currentColor">'
        f"{escape(label.text)}</text>"
    )
