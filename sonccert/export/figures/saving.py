"""Pictures as files: SVG and TikZ, and through matplotlib PNG and PDF."""

import io
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from sonccert.errors import InputError, SolverError, SonccertError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.figures.diagram import Diagram, certificate_diagram, graph_diagram
from sonccert.export.figures.scene import (
    ARC_COLOUR,
    FONT_POINTS,
    HULL_EDGE,
    HULL_FILL,
    MARKS,
    POINTS_PER_CM,
    Scene,
    draw,
    grid,
    hexadecimal,
)
from sonccert.export.figures.svg import scenes_svg
from sonccert.export.figures.tikz import scene_tikz
from sonccert.export.files import write_atomically
from sonccert.graphs import MediatedGraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["certificate_svg", "graph_svg", "save_certificate", "save_graph", "save_graphs"]

_INCH = 2.54
_MAX_PANELS = 64
# Without dates, the same picture is the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def save_graph(graph: MediatedGraph, path: str | os.PathLike[str]) -> None:
    """Draw the graph into a .png, .svg, .pdf or .tex file."""
    save_graphs([graph], path)


def save_graphs(graphs: Sequence[MediatedGraph], path: str | os.PathLike[str]) -> None:
    """Draw the graphs side by side."""
    if not 0 < len(graphs) <= _MAX_PANELS:
        raise SonccertError(f"a picture holds 1 to {_MAX_PANELS} graphs, not {len(graphs):,}")
    _save([graph_diagram(graph) for graph in graphs], path)


def save_certificate(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """Draw the Newton polytope, the maximal mediated set and the graphs of a result."""
    _save([certificate_diagram(certificate)], path)


def graph_svg(graph: MediatedGraph) -> str | None:
    """The picture for a notebook or a page; None if the graph is too large."""
    try:
        return scenes_svg([draw(graph_diagram(graph))], "A mediated graph")
    except SonccertError:
        return None


def certificate_svg(certificate: Certificate) -> str | None:
    """Likewise for the Newton polytope of a result; None for a constant too."""
    try:
        return scenes_svg([draw(certificate_diagram(certificate))], "The Newton polytope")
    except SonccertError:
        return None


def figure_kind(path: str | os.PathLike[str]) -> str:
    kind = os.path.splitext(path)[1].lower().removeprefix(".")
    if kind not in (*_METADATA, "tex"):
        raise InputError(f"the name of a figure ends in .png, .svg, .pdf or .tex: {str(path)!r}")
    return kind


def rendered(
    paint: Callable[["Figure"], None], kind: str, inches: tuple[float, float], dpi: int
) -> bytes:
    try:
        import matplotlib.style
        from matplotlib.figure import Figure
    except ImportError:
        raise SolverError(
            f"a {kind.upper()} picture needs matplotlib: install sonccert[plot], or use .tex"
        ) from None
    stream = io.BytesIO()
    with matplotlib.style.context(["default", {"svg.hashsalt": "sonccert"}]):
        paint(figure := Figure(figsize=inches))
        figure.savefig(stream, format=kind, dpi=dpi, metadata=_METADATA[kind])
    return stream.getvalue()


def _save(diagrams: Sequence[Diagram], path: str | os.PathLike[str]) -> None:
    kind = figure_kind(path)
    scenes = [draw(diagram) for diagram in diagrams]
    if kind == "tex":
        write_atomically(path, ("\n\n".join(map(scene_tikz, scenes)) + "\n").encode())
    elif kind == "svg":
        write_atomically(path, (scenes_svg(scenes, diagrams[0].region) + "\n").encode())
    else:
        write_atomically(path, _render(scenes, kind))


def _render(scenes: Sequence[Scene], kind: str) -> bytes:
    columns, rows, width, height = grid(scenes)

    def paint(figure: "Figure") -> None:
        for index, scene in enumerate(scenes):
            row, column = divmod(index, columns)
            axes = figure.add_axes((column / columns, 1 - (row + 1) / rows, 1 / columns, 1 / rows))
            middle = (scene.low + scene.high) / 2
            axes.set_xlim(middle.real - width / 2, middle.real + width / 2)
            axes.set_ylim(middle.imag - height / 2, middle.imag + height / 2)
            axes.set_axis_off()
            _paint(axes, scene)

    inches = columns * width / _INCH, rows * height / _INCH
    return rendered(paint, kind, inches, min(220, 660 // columns))


def _paint(axes: "Axes", scene: Scene) -> None:
    from matplotlib.patches import FancyArrowPatch, Polygon
    from matplotlib.path import Path

    def pairs(places: Sequence[complex]) -> list[tuple[float, float]]:
        return [(z.real, z.imag) for z in places]

    # Only in a layered drawing must labels lie across arrows.
    veil = 0 if scene.polygons else 0.7
    for polygon in scene.polygons:
        axes.add_patch(
            Polygon(pairs(polygon), fc=hexadecimal(HULL_FILL), ec=hexadecimal(HULL_EDGE), lw=0.6)
        )
    for arrow in scene.arrows:
        path = Path(pairs(arrow), [Path.MOVETO, Path.CURVE3, Path.CURVE3])
        axes.add_artist(
            FancyArrowPatch(
                path=path,
                arrowstyle="-|>,head_length=3.6,head_width=1.4",
                color=hexadecimal(ARC_COLOUR),
                linewidth=0.7,
                zorder=3,
            )
        )
    for dots in scene.dots:
        mark = MARKS[dots.role]
        axes.plot(
            *zip(*pairs(dots.places), strict=True),
            linestyle="",
            marker={"disc": "o", "square": "s", "cross": "x"}[mark.shape],
            markersize=2 * dots.radius * POINTS_PER_CM,
            markeredgewidth=1.3 if mark.shape == "cross" else 0,
            color=hexadecimal(mark.colour),
            zorder=2 if dots.is_backdrop else 4,
        )
    for label in scene.labels:
        axes.text(
            label.place.real,
            label.place.imag,
            label.text,
            fontsize=FONT_POINTS + 0.5,
            family="STIXGeneral",
            ha="left" if label.starts else "center",
            va="center_baseline",
            bbox={"boxstyle": "round,pad=0.05", "fc": "white", "lw": 0, "alpha": veil},
            zorder=5,
        )
