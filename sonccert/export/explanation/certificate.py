"""A certificate as a document: the polynomial as read, the verdict, then the evidence."""

from collections.abc import Iterator, Sequence

from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Moments,
    Obstruction,
    Unmediated,
    square_power,
)
from sonccert.export.explanation.branching import by_branching
from sonccert.export.explanation.document import Block, EndOfProof, Paragraph, remarks, say
from sonccert.export.explanation.proofs import (
    CIRCUITS_SHOWN,
    Subject,
    by_circuits,
    by_squares,
    from_graphs,
)
from sonccert.export.explanation.refutations import (
    by_counterexample,
    by_descent,
    by_moments,
    by_obstruction,
    by_separation,
    coordinates,
    excludes_every_bound,
)
from sonccert.export.typesetting.decimals import rounded, with_decimal
from sonccert.export.typesetting.formula import listed, number, related, written
from sonccert.export.typesetting.notation import FEW_VARIABLES, Notation

_ANSWERS = {True: "yes", False: "no", None: "not known"}
_BOUND_DIGITS = 10


def explain(
    certificate: Certificate, brief: bool = False, notes: Sequence[str] = ()
) -> list[Block]:
    """If `brief`, only the statement, the verdict and what proves it, with the `notes`."""
    subject = Subject(certificate, Notation.of(certificate.polynomial.variables), brief)
    verdict = {"prove": _inequality, "bound": _bound, "classify": _membership}
    blocks = [*_statement(subject), *verdict[certificate.command](subject)]
    settled = certificate.command == "prove" and certificate.status != "undecided"
    blocks += remarks(notes, None if brief and settled else certificate.reason)
    return [*blocks, *_evidence(subject)]


def _statement(subject: Subject) -> Iterator[Block]:
    certificate, variables = subject.certificate, subject.notation.variables
    if variables:
        yield say(f"For {certificate.domain} {{x}}, let", x=listed(variables))
    else:
        yield say("With no variables, let")
    yield subject.definition(subject.f, certificate.polynomial)


def _claim(subject: Subject, words: str, lead: str) -> Paragraph:
    """The verdict. In `words`, {claim} is the inequality and {everywhere} its domain."""
    certificate, variables = subject.certificate, subject.notation.variables
    bound = certificate.bound or 0
    if certificate.strict and not (bound and certificate.status == "proved"):
        claim = related(subject.f, ">", number(0))
    else:
        right = (
            with_decimal(bound, _BOUND_DIGITS) if certificate.command == "bound" else number(bound)
        )
        claim = related(subject.f, ">=", right)
        if certificate.strict:
            claim = related(claim, ">", number(0))
    which = "{x}" if len(variables) <= FEW_VARIABLES else "values of the variables"
    everywhere = f" for all {certificate.domain} {which}" if variables else ""
    words = words.replace("{everywhere}", everywhere)
    return say(words, lead, "verdict", claim=claim, x=listed(variables))


def _inequality(subject: Subject) -> Iterator[Block]:
    status = subject.certificate.status
    words = {
        "proved": "{claim}{everywhere}.",
        "disproved": "It is false that {claim}{everywhere}.",
        "undecided": "Neither a proof nor a counterexample was found for {claim}{everywhere}.",
    }
    yield _claim(subject, words[status], status.capitalize())


def _bound(subject: Subject) -> Iterator[Block]:
    certificate, lowest = subject.certificate, subject.certificate.lowest
    if certificate.descent:
        words = "{f} is unbounded below, so it has no lower bound of any kind."
        yield say(words, "Disproved", "verdict", f=subject.f)
    elif certificate.bound is not None:
        yield _claim(subject, "{claim}{everywhere}.", "Proved")
    else:
        known = "exists" if excludes_every_bound(certificate) else "was found, though one may exist"
        words = f"No finite SONC bound {known}. Whether {{f}} is bounded below is not known."
        yield say(words, "Undecided", "verdict", f=subject.f)
    if lowest is None or certificate.descent:
        return
    words, gap = "The lowest value found is {value}", written("")
    if lowest.value == certificate.bound:
        words = "The gap is 0: the bound is the minimum, and {f} takes it"
    elif certificate.bound is not None:
        words += ", which leaves a gap of {gap}. It is taken"
        sign, gap = rounded(lowest.value - certificate.bound, 3)
        words = words.replace("{gap}", "about {gap}") if sign == "≈" else words
    value = with_decimal(lowest.value, _BOUND_DIGITS)
    if len(value.text) > 60:
        sign, value = rounded(lowest.value, _BOUND_DIGITS)
        words = words.replace("{value}", "about {value}") if sign == "≈" else words
    yield say(words + (" at" if lowest.point else "."), value=value, gap=gap, f=subject.f)
    if lowest.point:
        yield coordinates(subject, lowest)


def _membership(subject: Subject) -> Iterator[Block]:
    certificate = subject.certificate
    nonnegative = {"proved": True, "disproved": False, "undecided": None}[certificate.status]
    if certificate.counterexample and not certificate.counterexample.value:
        nonnegative = None
    answers = {"SONC": certificate.is_sonc, "SOS": certificate.is_sos, "Nonnegative": nonnegative}
    words = " ".join(f"{question}: {_ANSWERS[answer]}." for question, answer in answers.items())
    yield say(words, "Verdict", "verdict")
    words = "SONC is a sum of nonnegative circuit polynomials, and SOS a sum of squares."
    words = "" if subject.brief else words
    if certificate.domain == "nonnegative":
        words += " For nonnegative variables, SOS means that {square} is a sum of squares."
    if certificate.bound:
        words += " Both answers speak of {g}."
    if words:
        yield say(words.lstrip(), square=subject.g(2), g=subject.g())


def _proof(subject: Subject) -> Iterator[Block]:
    """The squares if there are any, and then the circuits as their source; else the circuits."""
    squares, circuits = subject.certificate.squares, subject.certificate.circuits
    if squares is not None:
        yield from by_squares(subject, squares, "Proof")
        yield EndOfProof()
        count = sum(circuit.inner is not None for circuit in circuits or ())
        if subject.brief:
            return
        if count > CIRCUITS_SHOWN:
            words = f"{{g}} is also a sum of {count} nonnegative circuits, which the JSON lists."
            yield say(words, "Circuits", "aside", g=subject.g())
        elif circuits and count:
            yield from by_circuits(subject, circuits, "Circuits" if circuits[1:] else "Circuit")
    elif circuits is not None:
        yield from by_circuits(subject, circuits, "Proof")
        yield EndOfProof()


def _proofs_of_membership(subject: Subject) -> Iterator[Block]:
    certificate = subject.certificate
    if certificate.counterexample and certificate.counterexample.value < 0:
        yield say("Circuits and squares are nonnegative, so {f} is in neither cone.", f=subject.f)
    if certificate.squares is not None:
        unlifted = certificate.power in (1, square_power(certificate.domain))
        yield from by_squares(subject, certificate.squares, "Why SOS" if unlifted else "Lift")
    if certificate.circuits is not None:
        yield from by_circuits(subject, certificate.circuits, "Why SONC")


def _evidence(subject: Subject) -> Iterator[Block]:
    certificate = subject.certificate
    if certificate.descent:
        yield from by_descent(subject, certificate.descent)
        yield EndOfProof()
    elif certificate.counterexample:
        yield from by_counterexample(subject, certificate.counterexample)
    yield from (_proofs_of_membership if certificate.command == "classify" else _proof)(subject)
    if not subject.brief:
        yield from from_graphs(subject)
    elif certificate.command != "classify":
        return
    # Who asked for a proof and has one needs no word on the route that failed.
    if certificate.not_sonc and (certificate.command, certificate.status) != ("prove", "proved"):
        yield from by_separation(subject, certificate.not_sonc)
    if isinstance(certificate.not_sos, Obstruction):
        yield from by_obstruction(subject, certificate.not_sos)
    if isinstance(certificate.not_sos, Unmediated):
        yield from by_branching(subject, certificate.not_sos)
    if isinstance(certificate.not_sos, Moments):
        yield from by_moments(subject, certificate.not_sos)
    lacks_squares = certificate.is_sos is False and certificate.squares is None
    if certificate.is_sonc and lacks_squares and not subject.brief:
        words = (
            "So there are no squares to show. The option --lift (lift=True in Python) gives "
            "squares all the same, after raising every variable to a power."
        )
        yield say(words, role="aside")
