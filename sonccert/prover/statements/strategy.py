"""The rounds of the search for a proof and for a counterexample, and their shares of the time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pkgutil import resolve_name

from sonccert.deadline import Deadline, report
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.rules import Proof, Verdict
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.statement import Claim, Statement
from sonccert.points.counterexamples import find_counterexample
from sonccert.prover.statements.methods import FOR_POLYNOMIALS, FOR_SEQUENTS
from sonccert.prover.statements.pruning import pruned
from sonccert.prover.statements.search import GoalNode, Method, ProofSearch, holds
from sonccert.prover.steps import OUT_OF_TIME, State, Step, run

MOST_EFFORT = 7
# A proof of so many characters is worth more than the cheapest search for another.
_UNREADABLE = 20_000


@dataclass(frozen=True)
class Findings(State):
    """A statement, a tree of goals for each of its own, and the point that refutes it."""

    statement: Statement
    search: ProofSearch
    roots: list[GoalNode]
    counterexample: tuple[Number, ...] | IsolatedPoint | None = None

    def is_open(self) -> bool:
        return self.counterexample is None and not all(root.proof for root in self.roots)


def _point(
    findings: Findings, deadline: Deadline, *, thorough: bool, moves: bool
) -> Iterator[Findings]:
    point = find_counterexample(findings.statement, deadline, thorough, moves)
    yield replace(findings, counterexample=point)


def _refuted(name: str, findings: Findings, deadline: Deadline) -> Iterator[Findings]:
    refute = resolve_name(f"sonccert.prover.statements.refutations:{name}")
    yield replace(findings, counterexample=refute(findings.statement, deadline))


def _proofs(efforts: range, findings: Findings, deadline: Deadline) -> Iterator[Findings]:
    for effort in efforts:
        report("looking for a proof")
        if all(findings.search.prove(root, effort, deadline) for root in findings.roots):
            break
    yield findings


_simple_point = partial(_point, thorough=False, moves=False)
_simple_solution = partial(_point, thorough=False, moves=True)
_any_point = partial(_point, thorough=True, moves=True)
_is_open = Findings.is_open
STEPS: list[Step[Findings]] = [
    Step("simple point", _simple_point, share=0.2),
    Step("cheapest proof", partial(_proofs, range(1, 2)), _is_open, share=0.5),
    Step("simple solution", _simple_solution, _is_open, share=0.2),
    Step("exact point", partial(_refuted, "by_linear_algebra"), _is_open, share=0.5),
    Step("other units", partial(_refuted, "in_other_units"), _is_open, share=0.1, at_most=2),
    Step("cheap proof", partial(_proofs, range(1, 3)), _is_open, share=0.5),
    Step("any point", _any_point, _is_open, share=0.3, at_most=10),
    Step("goal alone", partial(_refuted, "by_the_goal_alone"), _is_open, share=0.1, at_most=3),
    Step("any proof", partial(_proofs, range(1, MOST_EFFORT + 1)), _is_open, share=0.95),
]


def settle(statement: Statement, deadline: Deadline, careful: bool = False) -> Verdict:
    """A proof or a counterexample that has passed the checker, or why there is neither."""
    search = ProofSearch(FOR_SEQUENTS, FOR_POLYNOMIALS, careful)
    roots = list(map(GoalNode, opening(statement)))
    *_, last = run(STEPS, Findings(statement, search, roots), deadline)
    if last.counterexample is not None:
        return Verdict(statement, "disproved", counterexample=last.counterexample)
    if last.is_open():
        neither = "Neither a proof nor a counterexample was found."
        return Verdict(statement, reason=OUT_OF_TIME if last.late or search.late else neither)
    verdict = _checked(statement, tuple(root.proof for root in last.roots if root.proof))
    again = not (verdict.proofs or careful) and deadline.remaining
    return settle(statement, deadline, careful=True) if again else verdict


def first_checked(claim: Claim, *candidates: tuple[Proof, ...]) -> Verdict:
    """The verdict with the first proofs that pass the checker, or why the last do not."""
    report("checking the evidence")
    for proofs in candidates:
        try:
            check_verdict(verdict := Verdict(claim, "proved", proofs))
        except (Fault, TooLarge) as fault:
            reason = f"A proof was found, but did not pass the checker: {fault}."
        else:
            return verdict
    return Verdict(claim, reason=reason)


def _checked(statement: Statement, proofs: tuple[Proof, ...]) -> Verdict:
    return first_checked(statement, tuple(pruned(own, statement.given) for own in proofs), proofs)


def short_proof(statement: Statement, length: int, deadline: Deadline) -> Verdict | None:
    """A checked verdict from the cheap methods, if its proof is well under that many characters."""
    (root,) = map(GoalNode, opening(statement))
    search = ProofSearch(FOR_SEQUENTS, FOR_POLYNOMIALS)
    if not search.prove(root, 1, deadline) and length > _UNREADABLE:
        search.prove(root, 2, deadline)
    if root.proof is None or root.length > 0.7 * length:
        return None
    verdict = _checked(statement, (root.proof,))
    return verdict if verdict.proofs else None


def find_proof(
    sequent: Sequent,
    deadline: Deadline,
    effort: int = MOST_EFFORT,
    for_sequents: Sequence[Method] = FOR_SEQUENTS,
    for_polynomials: Sequence[Method] = FOR_POLYNOMIALS,
) -> Proof | None:
    """A proof that the checker accepts, if one is found in time and within the effort."""
    # The first search checks nothing until its end, which is enough nearly always.
    for careful in (False, True):
        search = ProofSearch(for_sequents, for_polynomials, careful)
        if (found := search.proof_of(sequent, effort, deadline)) is None:
            return None
        for proof in (pruned(found, sequent.facts), found):
            if holds(sequent, proof):
                return proof
    return None
