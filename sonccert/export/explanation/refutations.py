"""The words for each kind of "no": not nonnegative, not bounded, not SONC, not SOS."""

import math
from collections.abc import Iterator, Sequence

from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Descent,
    Evaluation,
    Moments,
    Obstruction,
    Separation,
    shifted,
    square_power,
)
from sonccert.evidence.polynomials.support import square_support
from sonccert.export.explanation.document import Block, Display, Table, say
from sonccert.export.explanation.proofs import Subject
from sonccert.export.typesetting.decimals import with_decimal
from sonccert.export.typesetting.formula import (
    Formula,
    added,
    bracketed,
    chain,
    number,
    raised,
    related,
    separated,
    slashed,
    term,
    vector,
    written,
)
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, dot, face, term_order

_LARGEST_BOX = 20_000
_POINTS_SHOWN = 40


def listing(entries: Sequence[Formula]) -> Display:
    return Display(None, separated(entries, spaced=True))


def coordinates(subject: Subject, evaluation: Evaluation) -> Display:
    pairs = zip(subject.notation.variables, evaluation.point, strict=True)
    return listing([related(x, "=", number(value)) for x, value in pairs])


def by_counterexample(subject: Subject, evaluation: Evaluation) -> Iterator[Block]:
    value = related(subject.f, "=", with_decimal(evaluation.value))
    if evaluation.value:
        value = related(value, "<", number(0))
    yield say("{value} at" if evaluation.point else "{value}.", "Counterexample", value=value)
    if evaluation.point:
        yield coordinates(subject, evaluation)


def by_descent(subject: Subject, descent: Descent) -> Iterator[Block]:
    f, s = subject.certificate.polynomial, subject.notation.fresh("stuw")
    curve = zip(subject.notation.variables, descent.point, descent.direction, strict=True)
    yield say("On the curve", "Proof")
    yield listing(
        [related(x, "=", added([term(c, [raised(s, d)] if c and d else [])])) for x, c, d in curve]
    )
    along = collect(
        ((dot(e, descent.direction),), Polynomial(f.variables, {e: c})(descent.point))
        for e, c in f.terms.items()
    )
    top = max(along)
    yield say(
        "the highest power of {s} in {f} is the term {leading}, so ${f} → -∞$ as ${s} → ∞$.",
        s=s,
        f=subject.f,
        leading=added([term(along[top], [raised(s, top[0])])]),
    )


def excludes_every_bound(certificate: Certificate) -> bool:
    """Whether the separation speaks of a face that no constant term can change."""
    separation = certificate.not_sonc
    terms = certificate.polynomial.terms
    return separation is not None and any(dot(e, separation.direction) > 0 for e in terms)


def _restriction(
    subject: Subject, direction: Sequence[int], power: int, cone: str
) -> tuple[list[Block], str, Formula, Polynomial]:
    """The blocks that name the polynomial to refute, if it is not f; then the lead that the next
    paragraph still needs, and that polynomial's name and terms."""
    whole = shifted(subject.certificate, power)
    part, h, lead = face(whole, direction), subject.notation.fresh("hqHQ"), f"Why not {cone}"
    if len(part.terms) < len(whole.terms):
        words = (
            f"If {{g}} were {cone}, so would be its terms on the face of the Newton polytope that "
            "lies farthest in the direction {w}:"
        )
        opening = say(words, lead, g=subject.g(power), w=vector(direction))
    elif power > 1 or subject.certificate.bound:
        opening = say("Write {h} for {g}:", lead, h=h, g=subject.g(power))
    else:
        return [], lead, subject.f, part
    return [opening, subject.definition(h, part)], "", h, part


def by_separation(subject: Subject, separation: Separation) -> Iterator[Block]:
    notation = subject.notation
    opening, lead, h, part = _restriction(subject, separation.direction, 1, "SONC")
    yield from opening
    yield say(
        "Write $c_α x^α$ for the {outer} of {h}, and $c_β x^β$ for the others. Give them the "
        "values $v$ below (0 where none is listed). Each $β$ has a point $t$ with "
        "$v_β t^α <= v_α t^β$ for every $α$:",
        lead,
        h=h,
        outer="positive even terms" if subject.certificate.domain == "real" else "positive terms",
    )
    rows = [
        (
            notation.sum([(e, part.terms[e])]),
            slashed(separation.values[e]),
            vector(separation.points[e]) if e in separation.points else written(""),
        )
        for e in sorted(separation.values, key=lambda e: (e not in separation.points, e))[::-1]
    ]
    yield Table((Formula("term", r"\text{term}", 2.2), written("v"), written("t")), tuple(rows))
    yield say(
        "A SONC polynomial is a sum of nonnegative circuits on its own terms, with no "
        "cancellation. A circuit with inner term at $β$ has $|c_β| t^β <= Σ c_α t^α$, and so "
        "$|c_β| v_β <= Σ c_α v_α$. But over all of {h} the difference is negative:",
        h=h,
    )
    yield Display(written("Σ c_α v_α - Σ |c_β| v_β"), (with_decimal(separation.value),))
    if subject.certificate.command == "bound" and excludes_every_bound(subject.certificate):
        words = "The same holds for {f} plus any constant: its face in the direction {w} stays."
        yield say(words, f=subject.f, w=vector(separation.direction))


def _even_points(h: Polynomial, obstruction: Obstruction) -> list[Exponent] | None:
    """The even points of the maximal mediated set, if they are few and quickly found."""
    box = math.prod((max(c) - min(c)) // 2 + 1 for c in zip(*h.terms, strict=True))
    if box > _LARGEST_BOX:
        return None
    halves = square_support(h, obstruction.inequalities)
    return sorted(tuple(2 * p for p in e) for e in halves) if len(halves) <= _POINTS_SHOWN else None


def by_obstruction(subject: Subject, obstruction: Obstruction) -> Iterator[Block]:
    notation, exponent = subject.notation, obstruction.exponent
    power = square_power(subject.certificate.domain)
    opening, lead, h, part = _restriction(subject, obstruction.direction, power, "SOS")
    yield from opening
    words = (
        "By Reznick's argument, every exponent of a sum of squares lies in its maximal mediated "
        "set: the largest set of lattice points of which each is the exponent of a positive even "
        "term, or the midpoint of two distinct even points of the set. "
    )
    points = _even_points(part, obstruction)
    if points is None:
        words += "For {h}, that set lacks {beta}, the exponent of {term}."
    elif not points:
        words += "As {h} has no positive even term, that set is empty, and so lacks {beta}."
    else:
        yield say(words + "For {h}, the even points of that set are", lead, h=h)
        yield listing([notation.exponent(point) for point in points])
        lead = ""
        words = "and {beta}, the exponent of {term}, is not the midpoint of two of them."
    yield say(
        words,
        lead,
        h=h,
        beta=notation.exponent(exponent),
        term=notation.sum([(exponent, part.terms[exponent])]),
    )


def by_moments(subject: Subject, moments: Moments) -> Iterator[Block]:
    notation, functional = subject.notation, subject.notation.fresh("LMN")
    power = square_power(subject.certificate.domain)
    opening, lead, h, _ = _restriction(subject, moments.direction, power, "SOS")
    yield from opening
    yield say(
        "The squares of {h} could use only these monomials, which halve the even points of its "
        "maximal mediated set:",
        lead,
        h=h,
    )
    yield listing([notation.monomial(e) for e in sorted(moments.basis, key=term_order)])
    yield say(
        "Let {L} be the linear functional that is 0 on all monomials but these:", L=functional
    )
    yield listing(
        [
            related(chain([functional, bracketed(notation.monomial(e))]), "=", number(value))
            for e, value in sorted(moments.values.items(), key=lambda item: term_order(item[0]))
            if value
        ]
    )
    yield say(
        "The moment matrix of {L} on the first list is positive semidefinite, so {L} is "
        "nonnegative on each square. But ${L}({h}) = {value}$ is negative.",
        L=functional,
        h=h,
        value=with_decimal(moments.value),
    )
