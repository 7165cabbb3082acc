"""The cases of equality in a proved inequality, as a result holds them and hands them out."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sonccert.deadline import Deadline
from sonccert.evidence.equality.checker import Equality, inequality
from sonccert.evidence.leaves import decomposition
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.explanation.document import Block
from sonccert.export.explanation.equality import explain_equality
from sonccert.formats.equality import equality_json
from sonccert.kernel.rules import Proof, Verdict
from sonccert.kernel.spelling import spell_relation
from sonccert.parsing import Problem
from sonccert.prover.equality.cases import find_equality


class EqualityCases(NamedTuple):
    """Each case is relations that `given` can take. If `complete`, there are provably no others."""

    cases: tuple[tuple[str, ...], ...]
    complete: bool


@dataclass(frozen=True)
class FoundEquality:
    """`verdict` is on the claim as typed, and `known` on its polynomial, if it is just that."""

    verdict: Verdict
    equality: Equality
    known: Certificate | None

    def spelt(self) -> EqualityCases:
        cases = tuple(tuple(map(spell_relation, case.relations)) for case in self.equality.cases)
        return EqualityCases(cases, complete=self.equality.completeness is not None)

    def document(self, brief: bool) -> list[Block]:
        return explain_equality(self.verdict.statement, self.equality, brief)

    def to_json(self, notes: tuple[str, ...]) -> str:
        return equality_json(replace(self.verdict, notes=notes), self.equality, self.known)


def cases_of_equality(
    problem: Problem, verdict: Verdict | None, certificate: Certificate | None, deadline: Deadline
) -> FoundEquality | None:
    """One of the verdict and the certificate has a proof. None if it is of no one inequality."""
    claim, proofs = problem.claim, list(verdict.proofs if verdict else ())
    if inequality(claim) is None:
        return None
    if certificate and (leaf := decomposition(certificate)):
        # Circuits vanish by binomial equations, which are the easier to solve.
        if leaf.circuits is not None:
            proofs.insert(0, Proof((), replace(leaf, squares=None, graphs=(), power=1)))
        else:
            proofs.append(Proof((), leaf))
    equality = find_equality(claim, proofs, deadline)
    # The certificate of a strict inequality has a bound of its own, for which the file has no key.
    known = certificate if problem.plain and not problem.plain.strict else None
    return FoundEquality(Verdict(claim, "proved", (equality.proof,)), equality, known)
