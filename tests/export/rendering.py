"""Evidence in each rendering, as a `Result` would write it."""

from sonccert.export.explanation.results import explain
from sonccert.export.latex import blocks_latex
from sonccert.export.markdown import blocks_markdown
from sonccert.export.text import blocks_text


def as_text(found, brief=False, notes=()):
    return blocks_text(explain(found, brief, notes))


def as_latex(found, standalone=False, brief=False, notes=()):
    return blocks_latex(explain(found, brief, notes), standalone)


def as_markdown(found):
    return blocks_markdown(explain(found))
