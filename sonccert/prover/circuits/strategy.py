"""Theorem 3 in any proof: each circuit gets its mediated graph and its binomial squares."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.checker import Checker, check_verdict
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rules import (
    Cases,
    Decomposition,
    Lemma,
    MeanInequality,
    Proof,
    Step,
    Verdict,
)
from sonccert.kernel.sequent import Sequent, opening
from sonccert.prover.circuits.lemmas import NO_TIME, circuit_lemma
from sonccert.prover.circuits.search import proof_by_circuits
from sonccert.prover.polynomials.search import Request


def with_theorem_3(verdict: Verdict, request: Request) -> Verdict:
    """The same verdict, checked, with a decomposition for each circuit. Notes say what is short."""
    if not verdict.proofs:
        return verdict
    proofs = _proofs_with_circuits(verdict, request.deadline)
    remaining = sum(1 for sequent, proof in proofs for _ in circuits_in(sequent, proof))
    if not remaining:
        words = f"{_options(request)} had no effect: no proof by circuits was found."
        return _noting(verdict, words)
    caveats: list[str | None] = []

    def convert(sequent: Sequent, step: MeanInequality) -> Step:
        deadline = shares.EACH_CIRCUIT.of(request.deadline, waiting=remaining - len(caveats))
        try:
            lemma, caveat = circuit_lemma(sequent, step, replace(request, deadline=deadline))
        except OutOfTime:
            lemma, caveat = step, NO_TIME
        caveats.append(caveat)
        return lemma

    converted = replace(verdict, proofs=tuple(_converted(*pair, convert) for pair in proofs))
    try:
        check_verdict(converted)
    except (Fault, TooLarge) as fault:
        return _noting(verdict, f"{_options(request)} had no effect: {fault}.")
    return _noting(converted, *filter(None, caveats))


def circuits_in(
    sequent: Sequent, proof: Proof
) -> Iterator[tuple[Sequent, MeanInequality | Decomposition]]:
    """Each step by AM-GM and each decomposition, in the order of the text, with its sequent."""
    for step in proof.steps:
        if isinstance(step, MeanInequality):
            yield sequent, step
        elif isinstance(step, Lemma):
            yield from circuits_in(sequent.opening(step), step.proof)
        sequent = sequent.after(step)
    if isinstance(ending := proof.ending, Decomposition):
        yield sequent, ending
    elif isinstance(ending, Cases):
        yield from circuits_in(sequent.knowing(ending.relation), ending.holds)
        yield from circuits_in(sequent.knowing(ending.relation.negated), ending.fails)


def _proofs_with_circuits(verdict: Verdict, deadline: Deadline) -> list[tuple[Sequent, Proof]]:
    """For each goal its own proof; or if that has no circuit, one that has, where one is found."""
    proofs = []
    for sequent, proof in zip(opening(verdict.statement), verdict.proofs, strict=True):
        if not any(circuits_in(sequent, proof)) and not proof.is_vacuous:
            other = proof_by_circuits(sequent, shares.PROOF_WITH_CIRCUITS.of(deadline))
            if other is not None and any(circuits_in(sequent, other)):
                proof = other
        proofs.append((sequent, proof))
    return proofs


def _converted(
    sequent: Sequent, proof: Proof, convert: Callable[[Sequent, MeanInequality], Step]
) -> Proof:
    start, steps, ending = sequent, list[Step](), proof.ending
    for step in proof.steps:
        if isinstance(step, MeanInequality):
            step = convert(sequent, step)
        elif isinstance(step, Lemma):
            step = replace(step, proof=_converted(sequent.opening(step), step.proof, convert))
        steps.append(step)
        sequent = sequent.after(step)
    if isinstance(ending, Cases):
        holds = _converted(sequent.knowing(ending.relation), ending.holds, convert)
        fails = _converted(sequent.knowing(ending.relation.negated), ending.fails, convert)
        return Proof(tuple(steps), Cases(ending.relation, holds, fails))
    match proof.steps, steps:
        case (*_, MeanInequality()), [*earlier, Lemma() as last]:
            # A goal that is the circuit itself needs no lemma.
            with suppress(Fault, TooLarge):
                Checker(second_opinion=False).proof(start.after(*earlier), last.proof)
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
