"""The checker: every claim of a certificate must follow from its evidence, in exact arithmetic."""

from collections.abc import Sequence
from typing import assert_never

from sonccert.algebra.linear import is_simplex
from sonccert.evidence.leaves import decomposition, leaves
from sonccert.evidence.polynomials import refutations
from sonccert.evidence.polynomials.branching import check_unmediated
from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Eroded,
    Moments,
    NotSos,
    Obstruction,
    Unmediated,
    shifted,
    square_power,
)
from sonccert.kernel.circuits import Circuit
from sonccert.kernel.decomposition import check_decomposition
from sonccert.kernel.faults import require
from sonccert.kernel.polynomial import Polynomial, dilate


def check(certificate: Certificate) -> None:
    """Return if the certificate holds; raise `Fault`, with the cause, if it does not."""
    _check_claims(certificate)
    _check_evidence(certificate)


def _check_claims(c: Certificate) -> None:
    """Each claim has the kind of evidence that it needs."""
    has_proof = c.circuits is not None or c.squares is not None or c.mixture is not None
    require((c.status == "proved") == has_proof, "the status and the proof do not agree")
    require(
        (c.status == "disproved") == (c.counterexample is not None),
        "the status and the counterexample do not agree",
    )
    if c.command == "bound":
        require(not c.strict, "a bound cannot be strict")
        require((c.bound is not None) == has_proof, "the bound and the proof do not agree")
        require(
            (c.status == "disproved") == (c.descent is not None),
            "only a curve on which f tends to minus infinity shows that there is no bound",
        )
    elif c.strict and has_proof:
        require(c.bound is not None and c.bound > 0, "a strict inequality needs a positive bound")
    else:
        require(c.bound == 0, "the bound of a proof of nonnegativity must be 0")

    negative = c.counterexample is not None and c.counterexample.value < 0
    if c.counterexample is not None:
        require(
            negative or (c.strict and c.counterexample.value == 0),
            "the polynomial is not negative at the counterexample",
        )
    require(c.squares is not None or (c.power == 1 and not c.graphs), "the squares are missing")

    if c.is_sonc is not None:
        shown = c.circuits is not None if c.is_sonc else negative or c.not_sonc is not None
        require(shown, "the answer on SONC has no evidence")
    if c.is_sos is not None:
        unlifted = c.squares is not None and c.power in (1, square_power(c.domain))
        shown = unlifted if c.is_sos else negative or c.not_sos is not None
        require(shown, "the answer on SOS has no evidence")


def check_simplices(circuits: Sequence[Circuit]) -> None:
    """The kernel needs AM-GM alone. "SONC" also says that the outer terms are on a simplex."""
    vertices = {exponent for circuit in circuits for exponent, _ in circuit.outer}
    # If all outer exponents together are a small simplex, one rank serves every circuit.
    if not vertices or (len(vertices) <= 64 and is_simplex(vertices)):
        return
    for number, circuit in enumerate(circuits, 1):
        require(
            circuit.inner is None or is_simplex([exponent for exponent, _ in circuit.outer]),
            f"circuit {number} has no inner term in the interior of a simplex of outer terms",
        )


def _check_evidence(c: Certificate) -> None:
    """All the evidence that is present is right, whether or not a claim needs it."""
    f = c.polynomial
    require(all(min(e, default=0) >= 0 for e in f.terms), "the polynomial has a negative exponent")
    g = shifted(c)
    if c.mixture is not None:
        is_alone = c.command == "classify" and not c.strict and decomposition(c) is None
        require(is_alone, "a mixture is evidence only for `classify`, where it has no other proof")
    for leaf in leaves(c):
        check_decomposition(leaf)
        check_simplices(leaf.circuits or ())
    for evaluation in (c.counterexample, c.lowest):
        if evaluation is not None:
            refutations.check_evaluation(f, evaluation, c.domain)
    if c.descent is not None:
        refutations.check_descent(f, c.descent, c.domain)
    if c.not_sonc is not None:
        refutations.check_separation(g, c.not_sonc, c.domain)
    if c.not_sos is not None:
        _check_not_sos(dilate(g, square_power(c.domain)), c.not_sos)


def _check_not_sos(g: Polynomial, evidence: NotSos) -> None:
    match evidence:
        case Obstruction() | Moments():
            refutations.check_on_face(g, evidence)
        case Unmediated():
            check_unmediated(g, evidence)
        case Eroded():
            # No other evidence needs NumPy.
            from sonccert.evidence.polynomials.erosion import check_eroded

            check_eroded(g, evidence)
        case _:
            assert_never(evidence)
