"""The former entry points, for callers that have not moved to `files`."""

from collections.abc import Sequence

from sonccert.export.formal.answers import Answer
from sonccert.export.rocq.files import rocq_file
from sonccert.kernel.rules import Proof, Verdict
from sonccert.kernel.statement import Claim


def verdict_rocq(verdict: Verdict) -> str:
    return rocq_file([Answer(verdict)])


def statement_rocq(statement: Claim, proofs: Sequence[Proof]) -> str:
    return verdict_rocq(Verdict(statement, "proved", tuple(proofs)))
