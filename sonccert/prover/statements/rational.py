"""Proofs that take no root where their statement has none, and so hold in every ordered field."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import assert_never

from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.expressions import Expression, power, subexpressions
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import sides
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
    Symmetry,
    Unfolding,
    Verdict,
)
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.statement import Statement
from sonccert.prover.statements.methods import FOR_POLYNOMIALS, FOR_SEQUENTS
from sonccert.prover.statements.search import GoalNode, ProofSearch
from sonccert.prover.statements.strategy import MOST_EFFORT


def without_roots(verdict: Verdict, deadline: Deadline) -> Verdict:
    """The verdict with other proofs, if only its proofs have roots and others are found in time."""
    claim = verdict.statement
    if all(map(_takes_no_root, verdict.proofs)) or not isinstance(claim, Statement):
        return verdict
    if _has_root(sides(*claim.goals, *claim.given)):
        return verdict
    with suppress(OutOfTime, Fault, TooLarge):
        pairs = zip(opening(claim), verdict.proofs, strict=True)
        other = replace(verdict, proofs=tuple(_other_proof(*pair, deadline) for pair in pairs))
        check_verdict(other)
        return other if all(map(_takes_no_root, other.proofs)) else verdict
    return verdict


def _other_proof(sequent: Sequent, proof: Proof, deadline: Deadline) -> Proof:
    if _takes_no_root(proof):
        return proof
    search = ProofSearch(FOR_SEQUENTS, FOR_POLYNOMIALS, careful=True, accepts=_takes_no_root)
    node = GoalNode(sequent)
    any(search.prove(node, effort, deadline) for effort in range(1, MOST_EFFORT + 1))
    return node.proof or proof


def _takes_no_root(proof: Proof) -> bool:
    return not _has_root(_written_in(proof))


def _has_root(expressions: Iterable[Expression]) -> bool:
    return any(e.is_root for e in subexpressions(*(e for e in expressions if not e.is_rational)))


def _written_in(proof: Proof) -> Iterator[Expression]:
    for rule in (*proof.steps, proof.ending):
        match rule:
            case Lemma():
                yield from (*sides(rule.claim), *_written_in(rule.proof))
            case Cases():
                yield from sides(rule.relation)
                yield from (*_written_in(rule.holds), *_written_in(rule.fails))
            case Definition():
                yield rule.value
            case MeanInequality():
                yield rule.expression
            case Identity():
                yield from (rule.total, rule.multiplier)
            case Decomposition():
                # Lifted squares with no circuits beside them are written in roots of the bases.
                exponent = Fraction(1, rule.power if rule.circuits is None else 1)
                yield from (power(base, exponent) for base in rule.bases)
            case Symmetry() | Unfolding() | Forgetting() | Contradiction() | Deduction():
                pass
            case _:
                assert_never(rule)
