"""Results for Jupyter: Markdown, with formulas that MathJax and KaTeX can set."""

import re
from collections.abc import Iterable
from typing import assert_never

from sonccert.export.explanation.document import (
    Block,
    Display,
    EndOfProof,
    Paragraph,
    Part,
    Picture,
    Table,
)
from sonccert.export.latex import display_rows
from sonccert.export.typesetting.formula import Formula

__all__ = ["blocks_markdown"]


def _part(piece: Part) -> str:
    if isinstance(piece, Formula):
        return f"${piece.latex.strip()}$" if piece.latex else ""
    return re.sub(r"[\\`*_$<>\[\]|&#~\n]", lambda match: f"&#{ord(match[0])};", piece)


def blocks_markdown(blocks: Iterable[Block]) -> str:
    texts = []
    for block in blocks:
        match block:
            case Paragraph():
                lead = f"**{block.lead}.** " if block.lead else ""
                texts.append(lead + "".join(map(_part, block.parts)))
            case Display():
                rows = " \\\\\n".join(display_rows(block))
                texts.append(f"$$\\begin{{aligned}}\n{rows}\n\\end{{aligned}}$$")
            case Table():
                header, *cells = ([*map(_part, row)] for row in (block.header, *block.rows))
                lines = (header, [":-:"] * len(header), *cells)
                texts.append("\n".join(f"| {' | '.join(line)} |" for line in lines))
            case Picture() | EndOfProof():
                pass
            case _:
                assert_never(block)
    return "\n\n".join(texts)
