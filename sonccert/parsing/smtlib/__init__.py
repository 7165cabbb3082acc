"""SMT-LIB scripts in nonlinear real arithmetic, as claims that their assertions have no model."""

from sonccert.parsing.smtlib.script import read_script
from sonccert.parsing.smtlib.syntax import is_script

__all__ = ["is_script", "read_script"]
