"""The chart of a condition on two parameters, through matplotlib or as TikZ."""

import itertools
import os
from typing import TYPE_CHECKING

import numpy as np

from sonccert.evidence.conditions.formulas import Formulas
from sonccert.export.figures.saving import figure_kind, rendered
from sonccert.export.figures.scene import hexadecimal
from sonccert.export.figures.tikz import colour_definition
from sonccert.export.files import write_atomically
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.prover.conditions.chart import Chart, Region, chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# They differ in lightness too, for print and for every eye.
_COLOURS = {
    Region.HOLDS: ((51, 117, 176), "the condition holds"),
    Region.REFUTED: ((243, 178, 122), "refuted"),
    Region.OPEN: ((255, 255, 255), "left open"),
    Region.EXCLUDED: ((208, 208, 208), "excluded"),
}
_CENTIMETRES = 5.6


def save_chart(formulas: Formulas, path: str | os.PathLike[str]) -> None:
    kind = figure_kind(path)
    found = chart(formulas, 140 if kind == "tex" else 500)
    names = Typesetter(formulas.family.parameters).names
    if kind == "tex":
        data = _tikz(found, *(name.latex for name in names.values())).encode()
    else:
        data = rendered(lambda figure: _paint(figure, found, *names), kind, (4.8, 5), 200)
    write_atomically(path, data)


def _paint(figure: "Figure", found: Chart, across: str, up: str) -> None:
    from matplotlib.patches import Patch

    figure.set_layout_engine("constrained")
    axes = figure.add_subplot()
    palette = np.array([_COLOURS[region][0] for region in Region], np.uint8)
    extent = (*found.window[0], *found.window[1])
    axes.imshow(palette[found.cells], origin="lower", extent=extent, aspect="auto")
    axes.set_xlabel(across, parse_math=False, style="italic")
    rotation = 0 if len(up) < 4 else 90
    axes.set_ylabel(up, parse_math=False, style="italic", rotation=rotation, labelpad=14)
    keys = [
        Patch(facecolor=hexadecimal(colour), edgecolor="0.3", linewidth=0.5, label=label)
        for region, (colour, label) in _COLOURS.items()
        if (found.cells == region).any()
    ]
    figure.legend(
        handles=keys,
        loc="outside lower center",
        ncols=4,
        frameon=False,
        fontsize=8,
        columnspacing=1,
    )


def _tikz(found: Chart, across: str, up: str) -> str:
    side = len(found.cells)
    unit = f"{_CENTIMETRES / side:.4f}cm"
    lines = [rf"\begin{{tikzpicture}}[x={unit}, y={unit}, font=\small]"]
    shown = [region for region in _COLOURS if (found.cells == region).any()]
    for place, region in enumerate(shown):
        colour, label = _COLOURS[region]
        lines += [colour_definition("region", colour), r"\fill[region]"]
        for y, row in enumerate((found.cells == region).tolist()):
            for is_inside, run in itertools.groupby(range(side), row.__getitem__):
                if is_inside:
                    columns = list(run)
                    lines.append(f"({columns[0]},{y}) rectangle ({columns[-1] + 1},{y + 1})")
        key = rf"({side * 1.05:g},{side * (0.93 - 0.08 * place):.1f})"
        lines.append(
            rf"; \draw[fill=region] {key} rectangle +(7,7) +(8,3.5) node[right] {{{label}}};"
        )
    lines.append(rf"\draw (0,0) rectangle ({side},{side});")
    (left, right), (bottom, top) = found.window
    for share in (0, 0.25, 0.5, 0.75, 1):
        tick, level = left + share * (right - left), bottom + share * (top - bottom)
        lines.append(rf"\draw ({share * side:g},0) -- +(0,-2) node[below] {{${tick:g}$}};")
        lines.append(rf"\draw (0,{share * side:g}) -- +(-2,0) node[left] {{${level:g}$}};")
    lines.append(rf"\node[below=6mm] at ({side / 2:g},0) {{${across}$}};")
    lines.append(rf"\node[left=9mm] at (0,{side / 2:g}) {{${up}$}};")
    return "\n".join([*lines, r"\end{tikzpicture}", ""])
