"""The lemmas and tactics in the folder `theory`, as paragraphs of one file."""

import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from sonccert.errors import InputError
from sonccert.export.files import write_atomically
from sonccert.export.formal.library import Library

# Each imports the one before it. `Reals`, which needs Mathlib, is no part of the module.
FILES = (
    *("Signs", "Polynomials", "Expansion", "Evidence", "Tactics", "Atoms", "Logic"),
    *("Powers", "Monomials", "Means", "Restating", "Rationals"),
)
FOLDER = Path(__file__).with_name("theory") / "Sonccert"
FIELD = """{K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]"""
_OPENING = f"namespace Sonccert\nset_option linter.unusedSectionVars false\nvariable {FIELD}"
_CLOSING = "end Sonccert"
_TITLE = "/- The lemmas and tactics of sonccert's proofs. They need core Lean alone. -/"
# A declaration such as `Poly.add` counts as its namespace.
_DEFINES = (
    r"^(?:@\[\w+\] |noncomputable |partial )*"
    r'(?:def|theorem|abbrev|inductive|structure|namespace|elab) "?(\w+)'
)


def _library(files: Iterable[str]) -> Library:
    texts = ((FOLDER / f"{name}.lean").read_text("utf-8") for name in files)
    # Two blank lines part the paragraphs. The first of a file is its opening, and the last its end.
    paragraphs = (part for text in texts for part in text.split("\n\n\n")[1:-1])
    return Library(paragraphs, _DEFINES, comment=r"/-.*?-/|«.*?»")


@cache
def core() -> Library:
    return _library(FILES)


@cache
def reals() -> Library:
    return _library(["Reals"])


def enclosed(paragraphs: Iterable[str]) -> str:
    return "\n\n".join([_OPENING, *paragraphs, _CLOSING])


def lean_module() -> str:
    """All the lemmas that need only core Lean, as one module that many proofs can import."""
    return f"{_TITLE}\nimport Lean\n\n{enclosed(core().paragraphs)}\n"


def module_name(path: str | os.PathLike[str]) -> str:
    """The name by which a proof imports the module at the path."""
    name = Path(path).name.removesuffix(".lean")
    is_taken = name in ("Lean", "Init", "Std", "Lake", "Mathlib")
    if Path(path).suffix != ".lean" or is_taken or not re.fullmatch(r"[A-Z][A-Za-z0-9_]*", name):
        raise InputError(
            f"the Lean module needs a capitalised name of its own, such as Sonccert.lean, "
            f"not {Path(path).name!r}"
        )
    return name


def write_module(path: str | os.PathLike[str]) -> None:
    """A module that is up to date is left alone, so that it need not be compiled again."""
    target, text = Path(path), lean_module().encode()
    present = target.read_bytes() if target.is_file() else b""
    if present and not present.startswith(_TITLE.encode()):
        raise InputError(f"{target} is not a module that sonccert wrote, so it is not replaced")
    if present != text:
        write_atomically(target, text)
