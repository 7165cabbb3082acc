"""Scenes in TikZ, with no library of it needed."""

from collections.abc import Iterator
from typing import assert_never

from sonccert.export.figures.scene import (
    ARC_COLOUR,
    FONT_POINTS,
    HULL_EDGE,
    HULL_FILL,
    MARKS,
    Colour,
    Dots,
    Scene,
)

# TeX's memory holds this many circles with ease. More are drawn as the round ends of lines.
_CIRCLES = 600


def _at(place: complex) -> str:
    return f"({round(place.real, 3) + 0:g},{round(place.imag, 3) + 0:g})"


def colour_definition(name: str, colour: Colour) -> str:
    return rf"\definecolor{{{name}}}{{RGB}}{{{','.join(map(str, colour))}}}"


def _dots(dots: Dots) -> Iterator[str]:
    r, shape, role = dots.radius, MARKS[dots.role].shape, dots.role
    corner, other = complex(r, r), complex(r, -r)
    for first in range(0, len(dots.places), 5):
        places = dots.places[first : first + 5]
        match shape:
            case "square":
                paths = (f"{_at(z - corner)} rectangle {_at(z + corner)}" for z in places)
                yield rf"\fill[color={role}] {' '.join(paths)};"
            case "cross":
                paths = (f"{_at(z - d)} -- {_at(z + d)}" for z in places for d in (corner, other))
                yield rf"\draw[color={role}, very thick] {' '.join(paths)};"
            case "disc" if len(dots.places) <= _CIRCLES:
                paths = (f"{_at(z)} circle ({r:.3f})" for z in places)
                yield rf"\fill[color={role}] {' '.join(paths)};"
            case "disc":
                paths = (f"{_at(z)} -- {_at(z)}" for z in places)
                style = f"color={role}, line width={2 * r:.3f}cm, line cap=round"
                yield rf"\draw[{style}] {' '.join(paths)};"
            case _:
                assert_never(shape)


def scene_tikz(scene: Scene) -> str:
    colours = {"arc": ARC_COLOUR, "hull": HULL_FILL, "edge": HULL_EDGE}
    colours |= {dots.role: MARKS[dots.role].colour for dots in scene.dots}
    lines = [colour_definition(name, colour) for name, colour in colours.items()]
    lines.append(rf"\useasboundingbox {_at(scene.low)} rectangle {_at(scene.high)};")
    for polygon in scene.polygons:
        lines.append(rf"\draw[color=edge, fill=hull] {' -- '.join(map(_at, polygon))} -- cycle;")
    lines += [line for dots in scene.dots if dots.is_backdrop for line in _dots(dots)]
    for start, control, end in scene.arrows:
        first, second = (_at(z + 2 / 3 * (control - z)) for z in (start, end))
        straight = abs(((control - start) / (end - start)).imag) < 1e-6
        path = "--" if straight else f".. controls {first} and {second} .."
        lines.append(rf"\draw[color=arc, semithick, -stealth] {_at(start)} {path} {_at(end)};")
    lines += [line for dots in scene.dots if not dots.is_backdrop for line in _dots(dots)]
    for label in scene.labels:
        node = r"\node[right]" if label.starts else r"\node"
        lines.append(f"{node} at {_at(label.place)} {{{label.latex}}};")
    font = rf"font=\fontsize{{{FONT_POINTS}}}{{{FONT_POINTS}}}\selectfont"
    opening = rf"\begin{{tikzpicture}}[inner sep=0pt, text depth=0pt, {font}]"
    return "\n".join([opening, *(f"  {line}" for line in lines), r"\end{tikzpicture}"])
