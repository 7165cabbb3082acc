"""A certificate as a document: the polynomial as read, the verdict, then the evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.evidence.leaves import decomposition, leaves
from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Eroded,
    Moments,
    Obstruction,
    Unmediated,
    square_power,
)
from sonccert.export.explanation.decomposition import (
    behind_the_squares,
    by_circuits,
    by_decomposition,
    by_squares,
    from_graphs,
)
from sonccert.export.explanation.document import (
    Block,
    EndOfProof,
    Paragraph,
    Part,
    coordinates,
    remarks,
    roughly,
    say,
)
from sonccert.export.explanation.named import NamedPolynomial
from sonccert.export.explanation.refutations import (
    by_branching,
    by_counterexample,
    by_descent,
    by_moments,
    by_obstruction,
    by_separation,
)
from sonccert.export.typesetting.decimals import Decimals, with_decimal
from sonccert.export.typesetting.formula import listed, number, related, vector
from sonccert.export.typesetting.notation import FEW_VARIABLES, Notation
from sonccert.kernel.polynomial import dot

ANSWERS = {True: "yes", False: "no", None: "not known"}
_VERDICTS = {
    "proved": "{claim}",
    "disproved": "It is false that {claim}",
    "undecided": "Neither a proof nor a counterexample was found for {claim}",
}
_BOUND_DIGITS = 10
# In characters.
_LONGEST_VALUE = 60


def explain_certificate(
    certificate: Certificate, brief: bool, notes: Sequence[str], decimals: Decimals | None
) -> list[Block]:
    notation = Notation.of(certificate.polynomial.variables)
    bound, f = certificate.bound or Fraction(0), notation.fresh("fpFP")
    named = NamedPolynomial(certificate.polynomial, certificate.domain, bound, notation, f)
    blocks: list[Block] = [named.opening(), named.definition(decimals)]
    match certificate.command:
        case "prove":
            blocks.append(_claim(certificate, named))
        case "bound":
            blocks += _bound(certificate, named)
        case "classify":
            blocks += _membership(certificate, named, brief)
    settled = certificate.command == "prove" and certificate.status != "undecided"
    blocks += remarks(notes, None if brief and settled else certificate.reason)
    blocks += _evidence(certificate, named, brief)
    if certificate.command == "classify" or not brief:
        blocks += _against_the_cones(certificate, named, brief)
    return blocks


def _claim(certificate: Certificate, named: NamedPolynomial) -> Paragraph:
    variables, bound = named.notation.variables, named.bound
    if certificate.strict and not (bound and certificate.status == "proved"):
        claim = related(named.f, ">", number(0))
    else:
        right = (
            with_decimal(bound, _BOUND_DIGITS) if certificate.command == "bound" else number(bound)
        )
        claim = related(named.f, ">=", right)
        if certificate.strict:
            claim = related(claim, ">", number(0))
    which = "{x}" if len(variables) <= FEW_VARIABLES else "values of the variables"
    everywhere = f" for all {certificate.domain} {which}" if variables else ""
    words = _VERDICTS[certificate.status] + everywhere + "."
    return say(words, certificate.status.capitalize(), "verdict", claim=claim, x=listed(variables))


def _excludes_every_bound(certificate: Certificate) -> bool:
    """Whether the separation speaks of a face that no constant term can change."""
    separation = certificate.not_sonc
    terms = certificate.polynomial.terms
    return separation is not None and any(dot(e, separation.direction) > 0 for e in terms)


def _bound(certificate: Certificate, named: NamedPolynomial) -> Iterator[Block]:
    lowest = certificate.lowest
    if certificate.descent:
        words = "{f} is unbounded below, so it has no lower bound of any kind."
        yield say(words, "Disproved", "verdict", f=named.f)
    elif certificate.bound is not None:
        yield _claim(certificate, named)
    else:
        known = (
            "exists" if _excludes_every_bound(certificate) else "was found, though one may exist"
        )
        words = f"No finite SONC bound {known}. Whether {{f}} is bounded below is not known."
        yield say(words, "Undecided", "verdict", f=named.f)
    if lowest is None or certificate.descent:
        return
    exact = with_decimal(lowest.value, _BOUND_DIGITS)
    value = exact if len(exact.text) <= _LONGEST_VALUE else roughly(lowest.value, _BOUND_DIGITS)
    words, gap = "The lowest value found is {value}", tuple[Part, ...]()
    if lowest.value == certificate.bound:
        words = "The gap is 0: the bound is the minimum, and {f} takes it"
    elif certificate.bound is not None:
        words += ", which leaves a gap of {gap}. It is taken"
        gap = roughly(lowest.value - certificate.bound, 3)
    yield say(words + (" at" if lowest.point else "."), value=value, gap=gap, f=named.f)
    if lowest.point:
        yield coordinates(named.notation.variables, lowest.point)


def _membership(certificate: Certificate, named: NamedPolynomial, brief: bool) -> Iterator[Block]:
    nonnegative = {"proved": True, "disproved": False, "undecided": None}[certificate.status]
    if certificate.counterexample and not certificate.counterexample.value:
        nonnegative = None
    answers = {"SONC": ANSWERS[certificate.is_sonc], "SOS": ANSWERS[certificate.is_sos]}
    if certificate.is_sonc is False and certificate.is_sos is False and nonnegative is not False:
        answers["SOS + SONC"] = "yes" if certificate.mixture else "not found"
    answers["Nonnegative"] = ANSWERS[nonnegative]
    yield say(
        " ".join(f"{key}: {answer}." for key, answer in answers.items()), "Verdict", "verdict"
    )
    yield from about_the_cones(named, brief)


def about_the_cones(named: NamedPolynomial, brief: bool) -> Iterator[Block]:
    words = "SONC is a sum of nonnegative circuit polynomials, and SOS a sum of squares."
    words = "" if brief else words
    if named.domain == "nonnegative":
        words += " For nonnegative variables, SOS means that {square} is a sum of squares."
    if named.bound:
        words += " Both answers speak of {g}."
    if words:
        yield say(words.lstrip(), square=named.g(2), g=named.g())


def _evidence(certificate: Certificate, named: NamedPolynomial, brief: bool) -> Iterator[Block]:
    """What shows the sign of f."""
    if certificate.descent:
        yield from (*by_descent(named, certificate.descent), EndOfProof())
    elif certificate.counterexample:
        yield from by_counterexample(named, certificate.counterexample)
        if certificate.command == "classify" and certificate.counterexample.value < 0:
            words = "Circuits and squares are nonnegative, so {f} is in neither cone."
            yield say(words, f=named.f)
    if certificate.mixture is not None:
        yield from _by_mixture(certificate, named, brief)
    if (leaf := decomposition(certificate)) is None:
        return
    if certificate.command != "classify":
        yield from (*by_decomposition(named, leaf, "Proof", brief), EndOfProof())
        if not brief:
            yield from behind_the_squares(named, leaf)
        return
    if leaf.squares is not None:
        lead = "Why SOS" if leaf.power in (1, square_power(leaf.domain)) else "Lift"
        yield from by_squares(named, leaf.squares, leaf.power, lead)
    if leaf.circuits is not None:
        yield from by_circuits(named, leaf.circuits, "Why SONC", brief)
    if not brief:
        yield from from_graphs(named.notation, named.g(leaf.power), leaf.graphs)


def _by_mixture(certificate: Certificate, named: NamedPolynomial, brief: bool) -> Iterator[Block]:
    of_circuits, of_squares = leaves(certificate)
    p, q = (
        replace(named, polynomial=leaf.polynomial, domain="real", f=named.notation.fresh(letters))
        for leaf, letters in ((of_circuits, "cCg"), (of_squares, "sSh"))
    )
    whole = named.g(square_power(certificate.domain))
    yield say(
        "{g} is {p} + {q}, with both parts nonnegative.", "Why SOS + SONC", g=whole, p=p.f, q=q.f
    )
    yield from by_circuits(p, of_circuits.circuits or (), "", brief)
    yield from by_squares(q, of_squares.squares or (), 1, "")


def _against_the_cones(
    certificate: Certificate, named: NamedPolynomial, brief: bool
) -> Iterator[Block]:
    # Who asked for a proof and has one needs no word on the route that failed.
    if certificate.not_sonc and (certificate.command, certificate.status) != ("prove", "proved"):
        yield from by_separation(named, certificate.not_sonc)
        if certificate.command == "bound" and _excludes_every_bound(certificate):
            words = "The same holds for {f} plus any constant: its face in the direction {w} stays."
            yield say(words, f=named.f, w=vector(certificate.not_sonc.direction))
    match certificate.not_sos:
        case Obstruction():
            yield from by_obstruction(named, certificate.not_sos)
        case Unmediated() | Eroded():
            yield from by_branching(named, certificate.not_sos)
        case Moments():
            yield from by_moments(named, certificate.not_sos)
    lacks_squares = certificate.is_sos is False and certificate.squares is None
    if certificate.is_sonc and lacks_squares and not brief:
        yield suggesting_lift()


def suggesting_lift() -> Paragraph:
    words = (
        "So there are no squares to show. The option --lift (lift=True in Python) gives "
        "squares all the same, after raising every variable to a power."
    )
    return say(words, role="aside")
