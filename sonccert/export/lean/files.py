"""Whole files for Lean: the lemmas, theorems about ordered fields, and these at `Rat` or `ℝ`."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

from sonccert.export.formal.answers import Answer, verdict_of, writable
from sonccert.export.formal.identifiers import in_comment
from sonccert.export.lean import instances, library
from sonccert.export.lean.syntax import quoted
from sonccert.export.lean.theorems import Theorem, general_theorem, identifiers
from sonccert.parsing.questions import TheoremText

_CORE = "Proved by sonccert. This file needs core Lean 4 alone, and searches for nothing."
_MATHLIB = (
    "Proved by sonccert. This file was not compiled against Mathlib: what it takes from there was "
    "read in Mathlib's source, and tested against a stand-in. The theorems about ordered fields "
    "need core Lean 4 alone."
)
_OPTIONS = """set_option maxRecDepth 100000
set_option maxHeartbeats 0
set_option linter.unusedVariables false"""
_NOTATION = """-- Lean is slow to find out for itself that an exponent is a natural number.
local macro_rules | `($x ^ $n:num) => `(rightact% HPow.hPow $x ($n : Nat))"""
_CASTS = "attribute [local instance] Lean.Grind.Semiring.natCast"
_IMPORT = re.compile(r"^import[ \t]+(\S+).*\n?", re.M)
_FENCED = re.compile(r"^```.*?\n(.*?)(?:^```|\Z)", re.M | re.S)


@dataclass
class _Parts:
    """What a file has after its lemmas. `proofs` go into the Lean file that was read."""

    general: list[str] = field(default_factory=list)
    particular: list[str] = field(default_factory=list)
    proofs: list[tuple[TheoremText, str]] = field(default_factory=list)
    exported: list[str] = field(default_factory=list)
    audited: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def lean_file(
    answers: Sequence[Answer], *, mathlib: bool = False, module: str | None = None
) -> str:
    """The theorem of each answer, or its negation from the counterexample.

    The lemmas that they use stand above them, unless they are to be imported as `module`. With
    `mathlib`, the Lean file that the answers came from follows, with their proofs in it. Raises
    SonccertError if no answer has a proof or a counterexample.
    """
    parts = _parts(answers, mathlib)
    sources = [a.theorem for a in answers if a.theorem and a.language == "lean"]
    typed = _with_proofs(sources[0].text, parts.proofs) if mathlib and parts.proofs else ""
    imports = ["Mathlib"] if mathlib else []
    imports += [module or "Lean", *_IMPORT.findall(typed)]
    theorems = _theorems(parts)
    cited = "\n".join([theorems, *(proof for _, proof in parts.proofs)])
    lemmas = library.reals().used_by(cited) if mathlib else []
    if module is None:
        lemmas[:0] = library.core().used_by("\n".join([*lemmas, cited]))
    comment = textwrap.fill(" ".join([_MATHLIB if mathlib else _CORE, *parts.remarks]), 96)
    head = "\n".join([f"/- {comment} -/", *(f"import {name}" for name in dict.fromkeys(imports))])
    sections = [head, library.enclosed(lemmas) if lemmas else "", theorems, _IMPORT.sub("", typed)]
    return "\n\n".join(section.strip() for section in sections if section) + "\n"


def _parts(answers: Sequence[Answer], mathlib: bool) -> _Parts:
    verdicts = [verdict_of(answer, as_typed=True) for answer in answers]
    parts, titles = _Parts(), identifiers(())
    typed_names: set[str | None] = set()
    for answer, verdict in zip(answers, writable(verdicts, "Lean"), strict=True):
        label = in_comment(answer.name or "A theorem")
        if verdict is None:
            parts.remarks.append(f"{label} is neither proved nor refuted here.")
            continue
        source = answer.theorem if answer.language == "lean" else None
        title = f"{answer.title}_in_field" if source else answer.title
        theorem = general_theorem(_name(titles.like(title)), verdict)
        parts.general.append(theorem.text)
        parts.audited.append(f"Sonccert.{theorem.name}")
        parts.exported += [] if source else [theorem.name]
        # Theorems of one name stood in namespaces of their own, which only the whole file has.
        is_taken = answer.name is not None and answer.name in typed_names and not mathlib
        typed_names.add(answer.name)
        if source and not is_taken and _as_typed(parts, theorem, source, answer.name, mathlib):
            continue
        name = _name(titles.like(f"{answer.title}_{'real' if mathlib else 'rat'}"))
        if mathlib:
            parts.particular.append(instances.at_reals(theorem, name))
            parts.audited.append(name)
            if source:
                parts.remarks.append(f"The proof of {label} is not filled in: see {name}.")
        elif not theorem.roots:
            parts.general.append(instances.at_rationals(theorem, name))
            parts.exported.append(name)
            parts.audited.append(name)
    return parts


def _name(title: str) -> str:
    """Keywords have neither digits nor these endings."""
    is_safe = re.search(r"\d|_(in_field|rat|real)_*$|^(inequality|counterexample)_*$", title)
    return title if is_safe and title.isascii() else quoted(title)


def _as_typed(
    parts: _Parts, theorem: Theorem, source: TheoremText, name: str | None, mathlib: bool
) -> bool:
    """Add the theorem word for word, if that can be done."""
    if mathlib:
        proof = instances.typed_in_mathlib(theorem, source)
        parts.proofs += [(source, proof)] if proof else []
        return proof is not None
    text = None if theorem.roots else instances.typed_at_rationals(theorem, source)
    if text is not None:
        parts.particular.append(text)
        parts.audited += [name] if name else []
    return text is not None


def _theorems(parts: _Parts) -> str:
    general = "\n\n".join(parts.general)
    opening = ["section", _OPTIONS, "namespace Sonccert", _NOTATION]
    opening += [_CASTS] if "rpow_law" in general else []
    exports = [f"export Sonccert ({' '.join(parts.exported)})"] if parts.exported else []
    audit = "\n".join(f"#print axioms {name}" for name in parts.audited)
    closing = "\n".join(["end Sonccert", *exports])
    return "\n\n".join(["\n".join(opening), general, closing, *parts.particular, "end\n" + audit])


def _with_proofs(text: str, proofs: Sequence[tuple[TheoremText, str]]) -> str:
    """The file, with nothing changed but those proofs; or its code, if it is Markdown."""
    for source, proof in sorted(proofs, key=lambda pair: pair[0].proof, reverse=True):
        start, end = source.proof
        if start >= end:
            start = end = source.statement[1]
        text = text[:start] + ("" if text[start - 1].isspace() else " ") + proof + text[end:]
    return "\n".join(_FENCED.findall(text)) or text
