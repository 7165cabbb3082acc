"""The checker: every claim of a certificate must follow from its evidence, in exact arithmetic."""

from sonccert.evidence.polynomials import refutations
from sonccert.evidence.polynomials.branching import check_unmediated
from sonccert.evidence.polynomials.certificate import Certificate, Unmediated, shifted, square_power
from sonccert.kernel import decomposition as proofs
from sonccert.kernel.faults import require
from sonccert.kernel.polynomial import dilate


def check(certificate: Certificate) -> None:
    """Return if the certificate holds; raise `Fault`, with the cause, if it does not."""
    _check_claims(certificate)
    _check_evidence(certificate)


def _check_claims(c: Certificate) -> None:
    """Each claim has the kind of evidence that it needs."""
    has_proof = c.circuits is not None or c.squares is not None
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
    require(
        c.power >= 1 and (c.power % 2 or c.domain == "nonnegative"),
        "the power must be positive, and odd over the reals",
    )
    require(c.squares is not None or (c.power == 1 and not c.graphs), "the squares are missing")

    if c.is_sonc is not None:
        shown = c.circuits is not None if c.is_sonc else negative or c.not_sonc is not None
        require(shown, "the answer on SONC has no evidence")
    if c.is_sos is not None:
        unlifted = c.squares is not None and c.power in (1, square_power(c.domain))
        shown = unlifted if c.is_sos else negative or c.not_sos is not None
        require(shown, "the answer on SOS has no evidence")


def _check_evidence(c: Certificate) -> None:
    """All the evidence that is present is right, whether or not a claim needs it."""
    f = c.polynomial
    require(all(min(e, default=0) >= 0 for e in f.terms), "the polynomial has a negative exponent")
    g = shifted(c)
    if c.circuits is not None:
        proofs.check_circuits(g, c.circuits, c.domain)
    if c.squares is not None:
        proofs.check_squares(dilate(g, c.power), c.squares)
    require(len({k.circuit for k in c.graphs}) == len(c.graphs), "a circuit has two graphs")
    for graph in c.graphs:
        proofs.check_graph(graph, c.circuits or (), c.power)
    for evaluation in (c.counterexample, c.lowest):
        if evaluation is not None:
            refutations.check_evaluation(f, evaluation, c.domain)
    if c.descent is not None:
        refutations.check_descent(f, c.descent, c.domain)
    if c.not_sonc is not None:
        refutations.check_separation(g, c.not_sonc, c.domain)
    if isinstance(c.not_sos, Unmediated):
        check_unmediated(dilate(g, square_power(c.domain)), c.not_sos)
    elif c.not_sos is not None:
        refutations.check_not_sos(g, c.not_sos, c.domain)
