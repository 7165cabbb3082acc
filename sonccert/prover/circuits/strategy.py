"""Theorem 3 in any proof: each circuit gets its mediated graph and its binomial squares."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.walks import rules_in_place, with_inner_proofs
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rules import Decomposition, Lemma, MeanInequality, Proof, Step, Verdict
from sonccert.kernel.sequent import Sequent, opening
from sonccert.prover.circuits.lemmas import NO_TIME, circuit_lemma
from sonccert.prover.polynomials.search import Request
from sonccert.prover.statements.methods import FOR_POLYNOMIALS, FOR_SEQUENTS
from sonccert.prover.statements.search import holds
from sonccert.prover.statements.strategy import find_proof


def with_theorem_3(verdict: Verdict, request: Request) -> Verdict:
    """The same verdict, checked, with a decomposition for each circuit. Notes say what is short."""
    if not verdict.proofs:
        return verdict
    proofs = _proofs_with_circuits(verdict, request.deadline)
    circuits = [found for pair in proofs for found in circuits_in(*pair)]
    if not circuits:
        words = f"{_options(request)} had no effect: no proof by circuits was found."
        return _noting(verdict, words)
    means = [(sequent, step) for sequent, step in circuits if isinstance(step, MeanInequality)]
    lemmas, caveats = [], list[str | None]()
    for done, (sequent, step) in enumerate(means):
        deadline = shares.EACH_CIRCUIT.of(request.deadline, waiting=len(circuits) - done)
        try:
            lemma, caveat = circuit_lemma(sequent, step, replace(request, deadline=deadline))
        except OutOfTime:
            lemma, caveat = step, NO_TIME
        lemmas.append((sequent, lemma))
        caveats.append(caveat)
    in_turn = iter(lemmas)
    converted = replace(verdict, proofs=tuple(_converted(proof, in_turn) for _, proof in proofs))
    try:
        check_verdict(converted)
    except (Fault, TooLarge) as fault:
        return _noting(verdict, f"{_options(request)} had no effect: {fault}.")
    return _noting(converted, *filter(None, caveats))


def circuits_in(
    sequent: Sequent, proof: Proof
) -> Iterator[tuple[Sequent, MeanInequality | Decomposition]]:
    """Each step by AM-GM and each decomposition, in the order of the text, with its sequent."""
    for own, rule in rules_in_place(sequent, proof):
        if isinstance(rule, MeanInequality | Decomposition):
            yield own, rule


def _proofs_with_circuits(verdict: Verdict, deadline: Deadline) -> list[tuple[Sequent, Proof]]:
    """For each goal its own proof; or if that has no circuit, one that has, where one is found."""
    proofs = []
    for sequent, proof in zip(opening(verdict.statement), verdict.proofs, strict=True):
        if not any(circuits_in(sequent, proof)) and not proof.is_vacuous:
            other = _proof_by_circuits(sequent, shares.PROOF_WITH_CIRCUITS.of(deadline))
            if other is not None and any(circuits_in(sequent, other)):
                proof = other
        proofs.append((sequent, proof))
    return proofs


def _proof_by_circuits(sequent: Sequent, deadline: Deadline) -> Proof | None:
    """One that the checker accepts, from every reduction and no method that writes squares."""
    for_sequents, for_polynomials = (
        [method for method in methods if "squares" not in method.name]
        for methods in (FOR_SEQUENTS, FOR_POLYNOMIALS)
    )
    return find_proof(sequent, deadline, 2, for_sequents, for_polynomials)


def _converted(proof: Proof, lemmas: Iterator[tuple[Sequent, Step]]) -> Proof:
    """With the next of the `lemmas` in place of each step by AM-GM."""
    convert, steps = partial(_converted, lemmas=lemmas), list[Step]()
    for step in proof.steps:
        if isinstance(step, MeanInequality):
            sequent, lemma = next(lemmas)
            steps.append(lemma)
        else:
            steps.append(with_inner_proofs(step, convert))
    ending = with_inner_proofs(proof.ending, convert)
    match proof.steps, steps:
        # A goal that is the circuit itself needs no lemma.
        case (*_, MeanInequality()), [*earlier, Lemma() as last] if holds(sequent, last.proof):
            return last.proof.preceded(*earlier)
    return Proof(tuple(steps), ending)


def _options(request: Request) -> str:
    style = request.style
    asked = {
        "--form": style.form != "rational",
        "--minimal": style.minimal,
        "--method": style.method != "auto",
        "--solver": style.solver is not None,
        "--lift": request.lift,
    }
    return " and ".join(option for option, is_asked in asked.items() if is_asked) or "Theorem 3"


def _noting(verdict: Verdict, *notes: str) -> Verdict:
    return replace(verdict, notes=tuple(dict.fromkeys(verdict.notes + notes)))
