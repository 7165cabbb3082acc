"""Proofs that take no root where their statement has none, and so hold in every ordered field."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from sonccert.deadline import Deadline
from sonccert.evidence.walks import all_rules, mentioned
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.expressions import Expression, subexpressions
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import sides
from sonccert.kernel.rules import Decomposition, Proof, Verdict
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.statement import Statement
from sonccert.prover.statements.methods import FOR_POLYNOMIALS, FOR_SEQUENTS
from sonccert.prover.statements.search import ProofSearch
from sonccert.prover.statements.strategy import MOST_EFFORT


def without_roots(verdict: Verdict, deadline: Deadline) -> Verdict:
    """The verdict with other proofs, if only its proofs have roots and others are found in time."""
    claim = verdict.statement
    if all(map(_takes_no_root, verdict.proofs)) or not isinstance(claim, Statement):
        return verdict
    if _has_root(sides(*claim.goals, *claim.given)):
        return verdict
    with suppress(Fault, TooLarge):
        pairs = zip(opening(claim), verdict.proofs, strict=True)
        other = replace(verdict, proofs=tuple(_other_proof(*pair, deadline) for pair in pairs))
        check_verdict(other)
        return other if all(map(_takes_no_root, other.proofs)) else verdict
    return verdict


def _other_proof(sequent: Sequent, proof: Proof, deadline: Deadline) -> Proof:
    if _takes_no_root(proof):
        return proof
    search = ProofSearch(FOR_SEQUENTS, FOR_POLYNOMIALS, careful=True, accepts=_takes_no_root)
    return search.proof_of(sequent, MOST_EFFORT, deadline) or proof


def _takes_no_root(proof: Proof) -> bool:
    rules = list(all_rules(proof))
    # Lifted squares with no circuits beside them are written in roots of the bases.
    if any(isinstance(r, Decomposition) and r.power > 1 and r.circuits is None for r in rules):
        return False
    return not _has_root(e for rule in rules for e in mentioned(rule))


def _has_root(expressions: Iterable[Expression]) -> bool:
    return any(e.is_root for e in subexpressions(*(e for e in expressions if not e.is_rational)))
