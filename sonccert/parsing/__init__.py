"""From text, files, SymPy objects and exponent matrices to an exact polynomial."""

from sonccert.parsing.files import read_text
from sonccert.parsing.statement import Statement, read_statement

__all__ = ["Statement", "read_statement", "read_text"]
