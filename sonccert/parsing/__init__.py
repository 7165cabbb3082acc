"""From text, files, SymPy objects and exponent matrices to exact statements and polynomials."""

from sonccert.parsing.files import read_text
from sonccert.parsing.lexical.source import PlacedError
from sonccert.parsing.problem import (
    read_objective,
    read_problem,
    read_problems,
    read_statement,
    read_with_unknowns,
)
from sonccert.parsing.questions import Objective, Plain, Problem

__all__ = [
    "Objective",
    "PlacedError",
    "Plain",
    "Problem",
    "read_objective",
    "read_problem",
    "read_problems",
    "read_statement",
    "read_text",
    "read_with_unknowns",
]
