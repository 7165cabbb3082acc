"""Whole files for statements: `Theorem inequality`, or `Theorem counterexample`."""

from collections.abc import Callable, Sequence

from sonccert.errors import SonccertError
from sonccert.export.rocq.statements.counterexamples import refute_statement
from sonccert.export.rocq.statements.notation import Notation
from sonccert.export.rocq.statements.proofs import claim_text, prove_statement
from sonccert.export.rocq.statements.scope import File
from sonccert.kernel.rules import Proof, Verdict
from sonccert.kernel.statement import Statement

__all__ = ["statement_rocq", "verdict_rocq"]


def verdict_rocq(verdict: Verdict) -> str:
    """A file that proves a checked verdict's statement, or its negation from the counterexample.

    It needs only Rocq's standard library. Raises SonccertError if the verdict has neither.
    """
    statement, point = verdict.statement, verdict.counterexample
    if verdict.proofs:
        return statement_rocq(statement, verdict.proofs)
    if point is None:
        cause = f" ({verdict.reason})" if verdict.reason else ""
        raise SonccertError(f"there is no proof or counterexample to write in Rocq{cause}")
    file, claim = _written(statement, lambda file: refute_statement(file, statement, point))
    return file.source("counterexample", f"~ ({claim})")


def statement_rocq(statement: Statement, proofs: Sequence[Proof]) -> str:
    """A file that proves the statement, from a proof of each goal that has passed the checker."""
    file, claim = _written(statement, lambda file: prove_statement(file, statement, proofs))
    return file.source("inequality", claim)


def _written(statement: Statement, write: Callable[[File], None]) -> tuple[File, str]:
    """The file with its proof, and the statement as it was typed."""
    file = File(statement.variables)
    try:
        write(file)
        return file, claim_text(statement, Notation(file.identifiers.of))
    except (RecursionError, OverflowError):
        raise SonccertError("the proof is too large to write in Rocq") from None
