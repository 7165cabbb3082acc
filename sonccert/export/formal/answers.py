"""What there is to write: results of any kind, as theorems with scripts."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from sonccert.errors import SonccertError
from sonccert.evidence.leaves import as_verdict
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.formal.script import Script
from sonccert.export.formal.steps.counterexamples import refute_claim
from sonccert.export.formal.steps.proofs import prove_claim
from sonccert.export.formal.steps.scope import Dialect, Scope
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.expressions import ZERO
from sonccert.kernel.faults import Fault
from sonccert.kernel.formulas import Formula
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Verdict
from sonccert.kernel.statement import Claim
from sonccert.parsing.questions import Language, TheoremText


class Answer(NamedTuple):
    """A checked result, and what was read with it: see `Question`.

    `typed` is the claim as it was typed, where a certificate has its polynomial multiplied out.
    """

    found: Verdict | Certificate
    name: str | None = None
    typed: Claim | None = None
    theorem: TheoremText | None = None
    language: Language = "plain"

    @property
    def title(self) -> str:
        if self.found.status == "disproved":
            return f"not_{self.name}" if self.name else "counterexample"
        return self.name or "inequality"


def verdict_of(answer: Answer, as_typed: bool) -> Verdict:
    """A polynomial's certificate speaks of it multiplied out, unless it is wanted `as_typed`."""
    if isinstance(answer.found, Verdict):
        return answer.found
    verdict = as_verdict(answer.found)
    if as_typed and answer.typed and answer.typed.variables == verdict.statement.variables:
        with suppress(Fault):
            if verdict.proofs:
                check_proofs(answer.typed, verdict.proofs, second_opinion=False)
            return replace(verdict, statement=answer.typed)
    signs = [
        Relation(ZERO, "<=", r.left) for r in verdict.statement.given if isinstance(r, Relation)
    ]
    return replace(verdict, statement=replace(verdict.statement, given=tuple(signs)))


def _obstacle(verdict: Verdict, assistant: str) -> str | None:
    """Why there is no theorem to write; None if there is one."""
    if isinstance(verdict.counterexample, IsolatedPoint):
        return (
            f"the counterexample cannot be written in {assistant}: no radical spells it, and only "
            "`sonccert verify` repeats the interval test which shows that it exists"
        )
    if verdict.proofs or verdict.counterexample is not None:
        return None
    cause = f" ({verdict.reason})" if verdict.reason else ""
    return f"there is no proof or counterexample to write in {assistant}{cause}"


def writable(verdicts: Sequence[Verdict], assistant: str) -> list[Verdict | None]:
    """None for each that gives no theorem. Raises SonccertError, with the cause, if none does."""
    obstacles = [_obstacle(verdict, assistant) for verdict in verdicts]
    if all(obstacles):
        raise SonccertError(obstacles[0] if obstacles else f"nothing to write in {assistant}")
    return [None if cause else verdict for verdict, cause in zip(verdicts, obstacles, strict=True)]


def script_of(verdict: Verdict, premises: Sequence[Formula], dialect: Dialect) -> Script:
    """The proof that the premises imply the goals for all values, or that they do not.

    The premises are the claim's hypotheses, and at least those conditions that are not evident.
    """
    claim, point, scope = verdict.statement, verdict.counterexample, Scope(dialect)
    try:
        if isinstance(point, tuple):
            refute_claim(scope, claim, premises, point)
        else:
            checked = check_proofs(claim, verdict.proofs, second_opinion=False)
            prove_claim(scope, claim, premises, checked)
    except (RecursionError, OverflowError):
        raise SonccertError("the proof is too large to write for a proof assistant") from None
    return scope.script
