"""Whether a text is Lean or Rocq: a file of theorems, a goal, or a proposition with typed names."""

import re
from typing import Literal

from sonccert.parsing.lexical.residue import COLOUR
from sonccert.parsing.lexical.syntax import Pattern

LEAN_THEOREMS = ("theorem", "lemma", "example")
_NAMED = ("Theorem", "Lemma", "Corollary", "Proposition", "Fact", "Remark", "Example")
ROCQ_THEOREMS = (*_NAMED, "Property", "Conjecture", "Goal")

_COMMENTS = Pattern(rf"(?s){COLOUR}|/-.*?(?:-/|\Z)|\(\*.*?(?:\*\)|\Z)|--[^\n]*")
_HEAD = r"\s+[^\W\d][^\s:({]*[\w\s']{0,200}?[:({⦃\[]"
_LEAN_FILE = Pattern(rf"(?<![\w.])(?:(?:theorem|lemma){_HEAD}|example\s*[:({{⦃\[])")
_LEAN_MARK = Pattern(r":=|∀|:\s*(?:[ℝℚℤℕ]|(?:Real|Rat|Int|Nat)\b)")
_ROCQ_FILE = Pattern(
    rf"(?:^|\.\s)\s*(?:Local\s+)?(?:(?:{'|'.join(ROCQ_THEOREMS[:-1])}){_HEAD}|Goal\s+[^\s:])",
    re.MULTILINE,
)
_ROCQ_MARK = Pattern(r"(?<!\\)\b(?:forall|Require|Qed|Admitted|R_scope)\b|:\s*[RQZ]\s*[),.]|%R\b")
_LEAN_FRAGMENT = Pattern(r":\s*(?:[ℝℚ]|(?:Real|Rat)\s*[),}\n])|(?s:\A\s*\S[^\n:]*:.*⊢)")
_ROCQ_FRAGMENT = Pattern(r"\bforall\b[\w\s(']{1,2000}:\s*[RQ]\b|%R\b|\n\s*={8}")


def recognize(text: str) -> tuple[Literal["lean", "rocq"], bool] | None:
    """The language, and whether the text is a file; None for any other text."""
    if not any(mark in text for mark in (":", "%R", "Goal")):
        return None
    code = _COMMENTS.compiled.sub(" ", text)
    is_typeset = "$" in code or "\\(" in code
    if _LEAN_FILE.search(code, 0) and _LEAN_MARK.search(code, 0):
        return ("lean", True) if ":=" in code or not is_typeset else None
    if is_typeset:
        return None
    if _ROCQ_FILE.search(code, 0) and _ROCQ_MARK.search(code, 0):
        return "rocq", True
    if _LEAN_FRAGMENT.search(code, 0):
        return "lean", False
    return ("rocq", False) if _ROCQ_FRAGMENT.search(code, 0) else None
