"""A classified circuit with radicals as a document."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.evidence.polynomials.certificate import Eroded, Obstruction, Unmediated, square_power
from sonccert.evidence.polynomials.radical_circuit import RadicalCertificate, RadicalCircuit
from sonccert.export.explanation.certificate import ANSWERS, about_the_cones, suggesting_lift
from sonccert.export.explanation.decomposition import (
    CIRCUIT_COLUMNS,
    barycentric_list,
    by_squares,
    from_graphs,
)
from sonccert.export.explanation.document import Block, Display, Table, coordinates, remarks, say
from sonccert.export.explanation.named import NamedPolynomial
from sonccert.export.explanation.refutations import by_mediated_set
from sonccert.export.typesetting.decimals import about
from sonccert.export.typesetting.formula import Formula, number, related, written
from sonccert.export.typesetting.notation import Notation
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression


def explain_radical_certificate(
    c: RadicalCertificate, brief: bool, notes: Sequence[str]
) -> Iterator[Block]:
    f, notation = c.circuit, Notation.of(c.circuit.variables)
    named = NamedPolynomial(f.shape, f.domain, Fraction(0), notation, notation.fresh("fpFP"))
    yield from (named.opening(), Display(named.f, notation.summands(f.terms)))
    sonc, sos = ANSWERS[c.is_sonc], ANSWERS[c.is_sos]
    yield say(f"SONC: {sonc}. SOS: {sos}. Nonnegative: {sonc}.", "Verdict", "verdict")
    yield from about_the_cones(named, brief)
    yield from remarks(notes, c.reason)
    if c.counterexample is not None:
        yield say("{f} is negative, and so in neither cone, at", "Counterexample", f=named.f)
        yield coordinates(notation.variables, c.counterexample)
    if c.squares is not None:
        yield from by_squares(named, c.squares, c.power, "Why SOS" if c.is_sos else "Lift")
    yield from _by_circuit_number(named, f, "Why SONC" if c.is_sonc else "Circuit")
    if not brief:
        yield from from_graphs(notation, named.g(c.power), c.graphs)
    if c.not_sos is not None and f.inner is not None:
        exponent = tuple(square_power(f.domain) * k for k in f.inner)
        yield from _by_shape(named, c.not_sos, notation.sum([(exponent, f.terms[f.inner])]))
        if c.squares is None and not brief:
            yield suggesting_lift()


def _by_circuit_number(named: NamedPolynomial, f: RadicalCircuit, lead: str) -> Iterator[Block]:
    if f.inner is None:
        yield say("{f} has no term that can be negative.", lead, f=named.f)
        return
    yield say(
        "The exponent of the term $c x^β$ has barycentric coordinates $λ_j$ in those of the "
        "nonnegative terms $c_j x^α_j$. By the AM-GM inequality, {f} is nonnegative exactly if "
        "$|c|$ is at most the circuit number $Θ = Π (c_j/λ_j)^λ_j$:",
        lead,
        f=named.f,
    )
    weights = barycentric_list({e: f.weights.get(e, Fraction(0)) for e in f.terms if e != f.inner})
    sign = {1: "<", 0: "=", -1: ">"}[f.excess()]
    theta = written("Θ") if sign == "=" else _valued(written("Θ"), f.number)
    comparison = related(_valued(written("|c|"), f.inner_size), sign, theta)
    row = named.notation.sum([(f.inner, f.terms[f.inner])]), weights, comparison
    yield Table(CIRCUIT_COLUMNS, (row,))


def _valued(name: Formula, e: Expression) -> Formula:
    """name = its value, exactly where that is a sum of plain roots."""
    constants = Evaluator({})
    if (value := constants.value(e)) is not None:
        return related(name, "=", number(value))
    ends = constants.enclosure(e)
    assert ends is not None
    return related(name, "≈", about(*ends, digits=12))


def _by_shape(
    named: NamedPolynomial, evidence: Obstruction | Unmediated | Eroded, inner: Formula
) -> Iterator[Block]:
    if isinstance(evidence, Obstruction) and not any(evidence.direction):
        power = square_power(named.domain)
        in_squares = replace(named, polynomial=named.shifted(power), f=named.g(power))
        yield from by_mediated_set(in_squares, evidence, inner, "Why not SOS")
    else:
        yield say(
            "By Reznick's argument, every exponent of a sum of squares lies in its maximal "
            "mediated set. That of {term} does not. The JSON form has the whole proof, which "
            "verify checks.",
            "Why not SOS",
            term=inner,
        )
