"""Whole files for Rocq. They need only its standard library."""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from sonccert.export.formal.answers import Answer, script_of, verdict_of, writable
from sonccert.export.formal.identifiers import Identifiers, in_comment
from sonccert.export.formal.library import Library
from sonccert.export.formal.notation import wrapped
from sonccert.export.formal.steps.premises import all_premises
from sonccert.export.formal.steps.scope import COMPARED, Dialect
from sonccert.export.rocq.syntax import STANDARD, RocqNotation, lines
from sonccert.kernel.rules import Verdict

HEADER = """Require Import Reals Lia Lra List Ring_polynom.
Import ListNotations.
Local Open Scope R_scope."""

_IDENTIFIER = r"[A-Za-z][A-Za-z0-9_']*"
# Words that cannot name a variable in a statement, or that a reader would take for Rocq's own.
_WORDS = (
    "Admitted Axiom CoFixpoint Definition Fixpoint Hypothesis I IF N O Parameter Proof Prop Qed R "
    "S SProp Set Theorem Type Variable admit as at by cofix discriminated else end eqn exists "
    "exists2 fix for forall fun if in is let match mod of return struct then using where with "
    "False True Rabs Rmax Rmin ln sqrt tt"
)


@cache
def library() -> Library:
    files = sorted(Path(__file__).with_name("theory").glob("*.v"))
    return Library(
        (part for file in files for part in file.read_text("ascii").strip().split("\n\n")),
        defines=r'^(?:Definition|Fixpoint|Inductive|Lemma|Ltac|Tactic Notation) "?(\w+)',
        comment=r"\(\*.*?\*\)",
    )


def rocq_file(answers: Sequence[Answer]) -> str:
    """The theorem of each answer, or its negation from the counterexample, under their lemmas.

    A comment stands for an answer that has neither. Raises SonccertError if none has.
    """
    text = theorems(answers)
    return "\n\n".join([HEADER, *library().used_by(text), text])


def theorems(answers: Sequence[Answer]) -> str:
    verdicts = [verdict_of(a, as_typed=a.theorem is not None) for a in answers]
    titles, parts = _identifiers(()), []
    for answer, verdict in zip(answers, writable(verdicts, "Rocq"), strict=True):
        if verdict is None:
            parts.append(f"(* {in_comment(answer.title)} is neither proved nor refuted here. *)\n")
        else:
            parts.append(_theorem(titles.like(answer.title), verdict))
    return "\n".join(parts)


def _identifiers(variables: Sequence[str]) -> Identifiers:
    reserved = [*_WORDS.split(), *STANDARD, *STANDARD.values(), *COMPARED.values()]
    return Identifiers(variables, _IDENTIFIER, [*reserved, *library().names])


def _theorem(title: str, verdict: Verdict) -> str:
    claim, identifiers = verdict.statement, _identifiers(verdict.statement.variables)
    premises, notation = all_premises(claim), partial(RocqNotation, identifiers.of)
    statement = notation().theorem(claim, premises, holds=bool(verdict.proofs))
    proof = script_of(verdict, premises, Dialect(identifiers, notation, has_roots=True))
    return "\n".join(
        [
            *(f"(* {sentence} *)" for sentence in identifiers.renamed),
            f"Theorem {title} :",
            wrapped(f"{statement}.", 1),
            "Proof.",
            *lines(proof),
            "Qed.\n",
        ]
    )
