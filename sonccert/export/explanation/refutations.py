"""The words for each kind of "no": not nonnegative, not bounded, not SONC, not SOS."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sonccert.evidence.polynomials.certificate import (
    Descent,
    Eroded,
    Evaluation,
    Moments,
    Obstruction,
    Separation,
    Unmediated,
    square_power,
)
from sonccert.evidence.polynomials.support import square_support
from sonccert.export.explanation.document import (
    Block,
    Display,
    Table,
    coordinates,
    counted,
    listing,
    say,
)
from sonccert.export.explanation.named import NamedPolynomial
from sonccert.export.typesetting.decimals import with_decimal
from sonccert.export.typesetting.formula import (
    Formula,
    added,
    bracketed,
    chain,
    equations,
    number,
    raised,
    related,
    slashed,
    term,
    vector,
    written,
)
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, dot, face, term_order

_LARGEST_BOX = 20_000
_POINTS_SHOWN = 40


def by_counterexample(named: NamedPolynomial, evaluation: Evaluation) -> Iterator[Block]:
    value = related(named.f, "=", with_decimal(evaluation.value))
    if evaluation.value:
        value = related(value, "<", number(0))
    yield say("{value} at" if evaluation.point else "{value}.", "Counterexample", value=value)
    if evaluation.point:
        yield coordinates(named.notation.variables, evaluation.point)


def by_descent(named: NamedPolynomial, descent: Descent) -> Iterator[Block]:
    f, s = named.polynomial, named.notation.fresh("stuw")
    pairs = zip(descent.point, descent.direction, strict=True)
    curve = [added([term(c, [raised(s, d)] if c and d else [])]) for c, d in pairs]
    yield from (say("On the curve", "Proof"), listing(equations(named.notation.variables, curve)))
    along = collect(
        ((dot(e, descent.direction),), Polynomial(f.variables, {e: c})(descent.point))
        for e, c in f.terms.items()
    )
    top = max(along)
    yield say(
        "the highest power of {s} in {f} is the term {leading}, so ${f} → -∞$ as ${s} → ∞$.",
        s=s,
        f=named.f,
        leading=added([term(along[top], [raised(s, top[0])])]),
    )


def _restriction(
    named: NamedPolynomial, direction: Sequence[int], power: int, cone: str
) -> tuple[list[Block], str, NamedPolynomial]:
    """The blocks that define the polynomial to refute, the lead if they have none, and itself."""
    whole, lead = named.shifted(power), f"Why not {cone}"
    h = replace(named, polynomial=face(whole, direction), f=named.notation.fresh("hqHQ"))
    if len(h.polynomial.terms) < len(whole.terms):
        words = (
            f"If {{g}} were {cone}, so would be its terms on the face of the Newton polytope that "
            "lies farthest in the direction {w}:"
        )
    elif power > 1 or named.bound:
        words = "Write {h} for {g}:"
    else:
        return [], lead, named
    return [say(words, lead, h=h.f, g=named.g(power), w=vector(direction)), h.definition()], "", h


def by_separation(named: NamedPolynomial, separation: Separation) -> Iterator[Block]:
    opening, lead, h = _restriction(named, separation.direction, 1, "SONC")
    yield from opening
    yield say(
        "Write $c_α x^α$ for the {outer} of {h}, and $c_β x^β$ for the others. Give them the "
        "values $v$ below (0 where none is listed). Each $β$ has a point $t$ with "
        "$v_β t^α <= v_α t^β$ for every $α$:",
        lead,
        h=h.f,
        outer="positive even terms" if named.domain == "real" else "positive terms",
    )
    rows = [
        (
            named.notation.sum([(e, h.polynomial.terms[e])]),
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
        h=h.f,
    )
    yield Display(written("Σ c_α v_α - Σ |c_β| v_β"), (with_decimal(separation.value),))


def _even_points(h: Polynomial, obstruction: Obstruction) -> list[Exponent] | None:
    """The even points of the maximal mediated set, if they are few and quickly found."""
    box = math.prod((max(c) - min(c)) // 2 + 1 for c in zip(*h.terms, strict=True))
    if box > _LARGEST_BOX:
        return None
    halves = square_support(h, obstruction.inequalities)
    return sorted(tuple(2 * p for p in e) for e in halves) if len(halves) <= _POINTS_SHOWN else None


def by_obstruction(named: NamedPolynomial, obstruction: Obstruction) -> Iterator[Block]:
    opening, lead, h = _restriction(named, obstruction.direction, square_power(named.domain), "SOS")
    inner = named.notation.sum([(obstruction.exponent, h.polynomial.terms[obstruction.exponent])])
    yield from (*opening, *by_mediated_set(h, obstruction, inner, lead))


def by_mediated_set(
    named: NamedPolynomial, obstruction: Obstruction, inner: Formula, lead: str
) -> Iterator[Block]:
    """`named` is the polynomial that the obstruction speaks of, and `inner` its term."""
    notation, h, part = named.notation, named.f, named.polynomial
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
    yield say(words, lead, h=h, beta=notation.exponent(obstruction.exponent), term=inner)


def by_branching(named: NamedPolynomial, evidence: Unmediated | Eroded) -> Iterator[Block]:
    power = square_power(named.domain)
    words = (
        "By Reznick's argument, if {g} were a sum of squares, the exponent of its term {term} "
        "would be the midpoint of two distinct even points of its "
    )
    levels = () if isinstance(evidence, Eroded) else evidence.levels
    nodes = counted(sum(len(level.lower) for level in levels), "node")
    if isinstance(evidence, Eroded):
        cuts = counted(sum(map(len, evidence.normals)), "valid cut")
        words += (
            f"maximal mediated set. A branching tree with {cuts} lists the even points of the "
            "Newton polytope. Dropping those that are no midpoint of two others, until none can "
            "be dropped, leaves no pair for the term."
        )
    elif evidence.rounds is None:
        words += (
            f"Newton polytope. A branching tree of {nodes}, each cut off by valid inequalities, "
            "shows that there are no such points."
        )
    else:
        rounds = counted(len(evidence.rounds), "round")
        words += (
            "maximal mediated set. Leave the exponents of the positive even terms out of that "
            "set: each vertex of the hull of the rest is the midpoint of one of them and another "
            f"point of the set. A branching tree of {nodes} lists the points that have such an "
            f"even midpoint. Shrinking the hull to those midpoints, in {rounds}, leaves no pair "
            "for the term."
        )
    words += " The JSON form has the whole proof, which verify checks."
    inner = evidence.exponent, named.shifted(power).terms[evidence.exponent]
    yield say(words, "Why not SOS", g=named.g(power), term=named.notation.sum([inner]))


def by_moments(named: NamedPolynomial, moments: Moments) -> Iterator[Block]:
    notation, functional = named.notation, named.notation.fresh("LMN")
    opening, lead, h = _restriction(named, moments.direction, square_power(named.domain), "SOS")
    yield from opening
    yield say(
        "The squares of {h} could use only these monomials, which halve the even points of its "
        "maximal mediated set:",
        lead,
        h=h.f,
    )
    yield listing([notation.monomial(e) for e in sorted(moments.basis, key=term_order)])
    yield say(
        "Let {L} be the linear functional that is 0 on all monomials but these:", L=functional
    )
    support = sorted((e for e, value in moments.values.items() if value), key=term_order)
    arguments = (chain([functional, bracketed(notation.monomial(e))]) for e in support)
    yield listing(equations(arguments, (number(moments.values[e]) for e in support)))
    yield say(
        "The moment matrix of {L} on the first list is positive semidefinite, so {L} is "
        "nonnegative on each square. But ${L}({h}) = {value}$ is negative.",
        L=functional,
        h=h.f,
        value=with_decimal(moments.value),
    )
