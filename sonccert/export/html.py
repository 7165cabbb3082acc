"""Documents as HTML, with MathML for formulas and SVG for pictures. It loads nothing else."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import assert_never

from sonccert.export.explanation.document import (
    Block,
    Display,
    EndOfProof,
    Paragraph,
    Picture,
    Table,
    punctuation,
)
from sonccert.export.figures.diagram import circuit_diagram
from sonccert.export.figures.scene import draw
from sonccert.export.figures.svg import scenes_svg
from sonccert.export.typesetting.formula import Formula, chain, prefixed, suffixed, written
from sonccert.export.typesetting.mathml import mathml

__all__ = ["STYLE", "blocks_html"]

# The layout that the classes need. Fonts and colours are left to the page.
STYLE = """
.display { margin: 0.7em 0 0.7em 1.5em; overflow-x: auto; overflow-y: hidden; padding: 0.15em 0; }
.display > div { padding: 0.15em 0 0.15em 1.5em; text-indent: -1.5em; }
.display > div + div { margin-left: 1.5em; }
.display math { margin: 0.15em 0; text-indent: 0; }
.scroll { overflow-x: auto; }
.scroll table { border-collapse: collapse; margin: 0.7em auto; }
.scroll th, .scroll td { padding: 0.2em 0.7em; text-align: center; font-weight: normal; }
.scroll th { border-bottom: 1px solid; }
mtd.limit { padding: 0; }
.end { text-align: right; margin-top: -0.7em; }
figure { margin: 1em 0; text-align: center; }
figure svg { max-width: 100%; height: auto; }
"""


def blocks_html(blocks: Sequence[Block]) -> str:
    """A fragment. Whatever a user typed is escaped, or is set as a name in a formula."""
    return "\n".join(_block(block, blocks[i + 1 : i + 2]) for i, block in enumerate(blocks))


def _block(block: Block, following: Sequence[Block]) -> str:
    match block:
        case Paragraph():
            return _paragraph(block)
        case Display():
            return _display(block, punctuation(following))
        case Table():
            rows = [_row("th", block.header), *(_row("td", row) for row in block.rows)]
            return f'<div class="scroll"><table>{"".join(rows)}</table></div>'
        case Picture():
            if not block.is_legible:
                return ""
            picture = scenes_svg([draw(circuit_diagram(block.graph))], "The mediated graph")
            return f"<figure>{picture}</figure>"
        case EndOfProof():
            return '<p class="end" aria-label="End of proof">□</p>'
    assert_never(block)


def _paragraph(paragraph: Paragraph) -> str:
    text = "".join(escape(p) if isinstance(p, str) else mathml(p) for p in paragraph.parts)
    if paragraph.lead:
        tag = "strong" if paragraph.role == "verdict" else "em"
        text = f"<{tag}>{escape(paragraph.lead)}.</{tag}> {text}"
    return f'<p class="{paragraph.role}">{text}</p>'


def _display(display: Display, mark: str) -> str:
    """Stacked summands have a line each. The browser breaks the others where it must."""
    summands = list(display.summands) or [written("0")]
    if display.left is not None:
        summands[0] = chain([display.left, prefixed(written(" = "), summands[0])])
    summands[-1] = suffixed(summands[-1], written(mark))
    lines = [chain(summands)]
    if display.stacked:
        # The empty group keeps a leading sign binary.
        lines = [summands[0], *(prefixed(Formula("", "{}", 0), line) for line in summands[1:])]
    rows = "".join(f"<div>{mathml(line, is_displayed=True)}</div>" for line in lines)
    return f'<div class="display">{rows}</div>'


def _row(tag: str, cells: Iterable[Formula]) -> str:
    return f"<tr>{''.join(f'<{tag}>{mathml(cell)}</{tag}>' for cell in cells)}</tr>"
