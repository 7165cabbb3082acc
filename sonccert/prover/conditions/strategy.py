"""From a family of polynomials to checked conditions: terms, signs, faces, covers and a graph."""

from contextlib import suppress
from dataclasses import replace
from typing import cast

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime, report
from sonccert.evidence.conditions.checker import check_conditions
from sonccert.evidence.conditions.evidence import Conditions, Face, Family, Mixture, Part
from sonccert.evidence.conditions.formulas import NEVER, Formulas
from sonccert.graphs import laplacian_row
from sonccert.graphs.constructions.circuit import find_graph
from sonccert.kernel.circuits import CircuitGraph
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import Lemma
from sonccert.prover.conditions.covers import CoverSearch
from sonccert.prover.conditions.mixtures import Splitter
from sonccert.prover.conditions.polytope import find_faces
from sonccert.prover.conditions.ranking import ranked_at_random, ranked_on_samples, with_what_adds
from sonccert.prover.conditions.terms import expand, sign_lemmas
from sonccert.prover.statements.strategy import find_proof
from sonccert.solvers.arrays import Floats
from sonccert.sos.mediated.binomial import Row

_LATE = "The time limit was reached, so a better condition may exist."
_CUT = "There are too many pure covers to list them all."
_NO_PURE = "No pure cover exists: the inner terms must share outer terms. Try the best covers."
# Seconds that expanding may run past the deadline: without the terms there is no result at all.
_GRACE = 1.0
# A larger graph would give an identity that nobody reads.
_MAX_VERTICES = 40


def find_conditions(
    family: Family, pure: bool, samples: Floats | None, notes: tuple[str, ...], deadline: Deadline
) -> Formulas:
    """With all `pure` covers, or else a few good ones. `samples` guide and rank them."""
    evidence = replace(_by_circuits(family, pure, samples, deadline), notes=notes)
    formulas = Formulas(evidence)
    if not (pure or formulas.is_necessary or () in formulas.sufficient or formulas.is_vacuous):
        report("looking for squares beside the circuits")
        evidence = _with_mixtures(evidence, samples, shares.MIXTURES.of(deadline))
    if samples is not None:
        evidence = ranked_on_samples(evidence, samples)
    elif evidence.covers[1:]:
        evidence = ranked_at_random(evidence)
    with suppress(OutOfTime):
        evidence = _with_graph(evidence, shares.GRAPH_OF_A_CONDITION.of(deadline))
    report("checking the evidence")
    return check_conditions(evidence)


def _by_circuits(
    family: Family, pure: bool, samples: Floats | None, deadline: Deadline
) -> Conditions:
    terms = expand(family, deadline.later(_GRACE))
    contradiction = _contradiction(family, shares.CONTRADICTORY_HYPOTHESES.of(deadline))
    report("looking for the signs of the coefficients")
    lemmas = sign_lemmas(family, terms, shares.SIGNS_OF_COEFFICIENTS.of(deadline)) + contradiction
    evidence = _with_faces(Conditions(family, terms, lemmas), shares.FACES.of(deadline))
    if (formulas := Formulas(evidence)).is_necessary:
        return evidence
    search = CoverSearch(formulas, shares.COVERS.of(deadline))
    covers = (search.pure() if pure else search.best(samples)) or [()]
    covers = [cover for cover in covers if NEVER not in formulas.clause(formulas.demands(cover))]
    reason = _LATE if search.is_late else evidence.reason
    if pure and not reason:
        reason = _CUT if not search.is_complete else None if any(covers) else _NO_PURE
    return replace(evidence, covers=tuple(covers), reason=reason)


def _with_mixtures(evidence: Conditions, samples: Floats | None, deadline: Deadline) -> Conditions:
    """Each is kept if it certifies parameters that nothing before it does."""
    family = evidence.family
    try:
        for polynomial, pieces in Splitter(family, deadline).splits(evidence.terms):
            own = family.with_names([piece.name for piece in pieces], polynomial)
            rest = _by_circuits(own, False, samples, deadline)
            mixtures = (
                *evidence.mixtures,
                Mixture(pieces, replace(ranked_at_random(rest), faces=())),
            )
            if rest.covers:
                with suppress(Fault):
                    formulas = check_conditions(replace(evidence, mixtures=mixtures))
                    evidence = with_what_adds(formulas, samples) or evidence
            if Formulas(evidence).is_necessary:
                break
    except OutOfTime:
        return replace(evidence, reason=_LATE)
    except TooLarge:
        pass
    return evidence


def _contradiction(family: Family, deadline: Deadline) -> tuple[Lemma, ...]:
    """The lemma 0 > 0, if it is soon proved. One sign for each parameter makes none."""
    facts = family.sequent.facts
    if len({fact.difference.name for fact in facts} - {""}) == len(facts):
        return ()
    proof = find_proof(family.sequent, deadline, 1)
    return () if proof is None else (Lemma(FALSE, proof),)


def _with_faces(evidence: Conditions, deadline: Deadline) -> Conditions:
    """And with the cover that their circuits make, if they share no term."""
    faces: list[Face] = []
    try:
        faces.extend(find_faces(Formulas(evidence), deadline))
    except OutOfTime:
        evidence = replace(evidence, reason=_LATE)
    formulas = Formulas(evidence := replace(evidence, faces=tuple(faces)))
    circuits = [circuit for demand in formulas.face_demands for circuit, _ in demand.circuits]
    used = [i for circuit in circuits for i in (circuit.inner, *circuit.outer)]
    if NEVER in formulas.necessary or len(set(used)) < len(used):
        return evidence
    return replace(evidence, covers=(tuple(map(Part.whole, circuits)),))


def _with_graph(evidence: Conditions, deadline: Deadline) -> Conditions:
    if list(map(len, evidence.covers)) != [1]:
        return evidence
    circuit = evidence.covers[0][0].circuit
    target, *anchors = (
        evidence.family.on_all_space(evidence.terms[i].exponent)
        for i in (circuit.inner, *circuit.outer)
    )
    graph = find_graph(anchors, target, deadline)
    if graph is None or len(graph.children) > _MAX_VERTICES:
        return evidence
    weights, rows = laplacian_row(graph, target), {row[0]: row for row in graph.children}
    children = cast(tuple[Row, ...], tuple(rows[vertex] for vertex in weights))
    return replace(evidence, graph=CircuitGraph(0, children, tuple(weights.values())))
