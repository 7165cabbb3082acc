"""The lemmas and tactics in the folder `theory`, of which a file gets those that it uses.

A paragraph there is the unit, and may use only the paragraphs before it.
"""

import re
from functools import cache
from pathlib import Path

HEADER = """Require Import Reals Lia Lra List Ring_polynom.
Import ListNotations.
Local Open Scope R_scope."""

_DEFINES = re.compile(
    r'^(?:Definition|Fixpoint|Inductive|Lemma|Ltac|Tactic Notation) "?(\w+)', re.M
)
# What proofs take from the standard library.
_STANDARD = "Rabs Rabs_pos Rmax Rmin conj eq_refl ln pow2_abs proj1 proj2 sqrt sqrt_pos tt"


@cache
def paragraphs() -> tuple[str, ...]:
    files = sorted(Path(__file__).with_name("theory").glob("*.v"))
    return tuple(part for file in files for part in file.read_text("ascii").strip().split("\n\n"))


def reserved() -> set[str]:
    """The identifiers that a variable would hide from a proof."""
    return {*_STANDARD.split(), *_DEFINES.findall("\n".join(paragraphs()))}


def used_by(text: str) -> list[str]:
    wanted, found = _words(text), []
    for paragraph in reversed(paragraphs()):
        if wanted.intersection(_DEFINES.findall(paragraph)):
            wanted |= _words(paragraph)
            found.append(paragraph)
    return found[::-1]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", re.sub(r"\(\*.*?\*\)", "", text, flags=re.DOTALL)))
