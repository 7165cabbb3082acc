"""Results as LaTeX for a paper."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import assert_never

from sonccert.export.explanation.document import (
    Block,
    Display,
    EndOfProof,
    Paragraph,
    Picture,
    Table,
    fill,
    punctuation,
)
from sonccert.export.figures.diagram import circuit_diagram
from sonccert.export.figures.scene import draw
from sonccert.export.figures.tikz import scene_tikz
from sonccert.export.text import paragraph_text
from sonccert.export.typesetting.formula import Formula, atoms, related
from sonccert.export.typesetting.letters import escaped
from sonccert.export.typesetting.preamble import whole_document

__all__ = ["blocks_latex"]

# In em. The text of the class `article` is 34.5 wide at 10 points, and 33 at 11 or 12.
_WIDTH = 32.5
_INLINE_WIDTH = 12
# Room for the relation, the indent and the sign with which a broken line resumes.
_MARGIN = 3.8
_INDENT = 1
_ROWS_PER_TABLE = 16
# amsmath holds a whole display in memory.
_LINES_PER_DISPLAY = 120
_width = attrgetter("width")
_HEADINGS = {"Proved": "Theorem", "Disproved": "Proposition"}


def blocks_latex(blocks: Sequence[Block], standalone: bool = False) -> str:
    """A fragment for amsmath and amssymb or, if `standalone`, a whole document."""
    body = "\n".join(
        [
            r"% Needs \usepackage{amsmath,amssymb}, and tikz for pictures.",
            r"\begingroup\allowdisplaybreaks\emergencystretch=\linewidth\relpenalty=9999 ",
            # The end-of-proof box is a tag, and amsart sets those on the left.
            r"\csname tagsleft@false\endcsname",
            *_latex(blocks),
            r"\par\endgroup",
        ]
    )
    return whole_document(body.partition("\n")[2]) if standalone else body


def _latex(blocks: Sequence[Block]) -> Iterator[str]:
    for index, block in enumerate(blocks):
        match block:
            case Paragraph(role="aside"):
                yield textwrap.indent(paragraph_text(block), "% ")
            case Paragraph():
                is_after_display = index > 0 and isinstance(blocks[index - 1], Display)
                is_plain = not block.lead and block.role == "prose"
                yield _paragraph(block, continues=is_after_display and is_plain)
            case Display():
                lines = display_rows(block, _ending(blocks[index + 1 : index + 2]))
                for first in range(0, len(lines), _LINES_PER_DISPLAY):
                    rows = " \\\\\n".join(lines[first : first + _LINES_PER_DISPLAY])
                    yield f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"
            case Table():
                yield from _table(block)
            case Picture() if block.is_legible:
                picture = scene_tikz(draw(circuit_diagram(block.graph)))
                yield f"\\ifdefined\\tikzpicture\\begin{{center}}\n{picture}\n\\end{{center}}\\fi"
            case EndOfProof() if not isinstance(blocks[index - 1], Display):
                yield r"\unskip\nobreak\hfill\allowbreak\hspace*{\fill}$\square$"
            case Picture() | EndOfProof():
                pass
            case _:
                assert_never(block)


def _ending(following: Sequence[Block]) -> str:
    is_last = any(isinstance(block, EndOfProof) for block in following)
    return r". \tag*{$\square$}" if is_last else punctuation(following)


def _inline(formula: Formula) -> str:
    first, *rest = atoms(formula, _INLINE_WIDTH)
    latex = [first.latex]
    for atom in rest:
        if latex[-1].endswith(", "):
            latex.append("$ $")
        elif atom.resume:
            latex.append(rf"\discretionary{{}}{{\hbox{{${atom.resume}$}}}}{{}}")
        else:
            latex.append(r"\allowbreak ")
        latex.append(atom.latex)
    return f"${''.join(latex)}$"


def _source_lines(latex: str) -> str:
    """TeX reads no line past 200,000 characters, and people none past a hundred."""
    return textwrap.fill(latex, 100, break_long_words=False, break_on_hyphens=False)


def _paragraph(paragraph: Paragraph, continues: bool) -> str:
    text = "".join(escaped(p) if isinstance(p, str) else _inline(p) for p in paragraph.parts)
    if continues:
        return _source_lines(text)
    if paragraph.lead:
        font = "textbf" if paragraph.role == "verdict" else "textit"
        text = rf"\{font}{{{_HEADINGS.get(paragraph.lead, paragraph.lead)}.}} {text}"
    return "\n" + _source_lines(rf"\medskip\noindent {text}")


def display_rows(display: Display, ending: str = "") -> list[str]:
    """The rows of an alignment, none wider than the page."""
    left, rows = display.left, []
    length = sum(map(_width, display.summands)) + _MARGIN
    if left is not None and left.width > max(
        _WIDTH / (4 if display.stacked else 7), _WIDTH - length
    ):
        rows = display_rows(Display(None, (left,)))
        left = replace(left, latex="", width=0)
    room = _WIDTH - _MARGIN - (left.width if left else 0)
    lines: list[tuple[str, list[Formula]]] = []
    for summands in fill(display.summands, room, _width):
        if summands[0].width <= room:
            lines.append(("", summands))
            continue
        # A summand that is wider than the page has lines to itself, the later ones indented.
        first, *later = fill(_finer(summands[0], room - _INDENT), room - _INDENT, _width)
        lines += [("", first), *((r"\quad {}", line) for line in later)]
    for index, (indent, line) in enumerate(lines or [("", [])]):
        latex = "".join(piece.latex for piece in line).strip()
        if index:
            rows.append((r"&\quad {}" if left else "&") + indent + line[0].resume + latex)
        else:
            rows.append(f"{left.latex} &= {latex}" if left else f"&{latex}")
    rows[-1] += ending
    return rows


def _finer(formula: Formula, room: float) -> list[Formula]:
    """Pieces that fit. One that would leave a coefficient alone on its line is cut up too."""
    pieces = list(atoms(formula, room))
    if pieces[1:] and pieces[0].width < room / 3 and pieces[0].width + pieces[1].width > room:
        pieces[1:2] = atoms(pieces[1], room - pieces[0].width)
    return pieces


def _table(table: Table) -> Iterator[str]:
    columns = zip(table.header, *table.rows, strict=True)
    if sum(max(cell.width for cell in column) + 1.2 for column in columns) > _WIDTH:
        yield r"\begin{itemize}\raggedright"
        for row in table.rows:
            cells = (
                c if "Θ" in c.text else related(h, "=", c)
                for h, c in zip(table.header, row, strict=True)
                if c.text
            )
            yield _source_lines(rf"\item {'; '.join(map(_inline, cells))}")
        yield r"\end{itemize}"
        return
    header, *rows = (" & ".join(c.latex for c in row) for row in (table.header, *table.rows))
    for first in range(0, len(rows), _ROWS_PER_TABLE):
        yield r"\[\renewcommand{\arraystretch}{1.2}\begin{array}{" + "c" * len(table.header) + "}"
        yield rf"{header} \\ \hline"
        yield " \\\\\n".join(rows[first : first + _ROWS_PER_TABLE])
        yield r"\end{array}\]"
