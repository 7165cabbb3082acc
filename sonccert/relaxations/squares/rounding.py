"""From exact squares to a bound and its proof.

What the margin of a plain square cannot pay is taken from γ, if that monomial is bounded.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from sonccert.algebra import signomials
from sonccert.algebra.signomials import UNIT
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, scaled
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.relaxations.program import TRIVIAL, Bound, SignomialProgram
from sonccert.relaxations.squares.caps import Caps
from sonccert.relaxations.squares.solve import BoundProgram, NumericalBound
from sonccert.relaxations.squares.writing import WeightedSquare, equation_summands, square_summands
from sonccert.sos.program.assembly import Block, SquaresProgram, Term

# With more variables than this, neighbouring blocks are summed in lemmas of about so many.
_LEMMA_VARIABLES = 30


def exact_bound(
    program: SignomialProgram, relaxation: BoundProgram, found: NumericalBound
) -> Bound | None:
    """None if the margin is too small for the solver's error."""
    if (exact := relaxation.rounded(found)) is None:
        return None
    multiples = zip(relaxation.layout.multiples, exact.numbers[1:], strict=True)
    extra = equation_summands(program, ((h, {m: x}) for (h, m), x in multiples if x))
    value, caps, terms = found.value, Caps(program), []
    for term in exact.terms:
        is_plain = term.block.label is TRIVIAL and program.denominator == UNIT
        if is_plain and term.root == {(): 1}:
            value += term.coefficient
        elif term.coefficient > 0:
            terms.append(term)
        elif is_plain and (cap := caps.of(*term.root)):
            value += term.coefficient * cap[0]
            extra.append(scaled(-term.coefficient, [cap[1]]))
        else:
            return None

    def prove(gamma: Fraction, deadline: Deadline) -> Proof | None:
        if len(program.used) <= _LEMMA_VARIABLES:
            summands, lemmas = square_summands(program, map(_primitive, terms)), list[Lemma]()
        else:
            summands, lemmas = _in_lemmas(program, relaxation.squares, terms)
        return program.bound(value, summands + extra, lemmas).prove(gamma, deadline)

    return Bound(value, prove, 1.5e-4 * sum(len(term.root) + 3 for term in terms))


def _in_lemmas(
    program: SignomialProgram, squares: SquaresProgram, terms: Sequence[Term]
) -> tuple[list[Expression], list[Lemma]]:
    """For each group of neighbouring blocks, its sum, and the lemma that this is nonnegative."""
    by_block: dict[Block, list[Term]] = {}
    for term in terms:
        by_block.setdefault(term.block, []).append(term)
    spans = {block: signomials.indices([*block.monomials, *block.weight]) for block in by_block}
    groups: list[list[Term]] = []
    variables: set[int] = set()
    for block, span in sorted(spans.items(), key=lambda pair: min(pair[1], default=0)):
        if not groups or (not span <= variables and len(variables | span) > _LEMMA_VARIABLES):
            groups.append([])
            variables = set()
        variables |= span
        groups[-1] += by_block[block]
    sums, lemmas = [], []
    for members in groups:
        total = squares.total(members).items()
        claim = program.expression({squares.monomials[row]: to_fraction(x) for row, x in total})
        proof = Proof((), Identity(add(square_summands(program, map(_primitive, members)))))
        sums.append(claim)
        lemmas.append(Lemma(Relation(claim, ">="), proof))
    return sums, lemmas


def _primitive(term: Term) -> WeightedSquare:
    content = math.gcd(*term.vector)
    root = {m: x // content for m, x in term.root.items()}
    return term.block.label, term.coefficient * content**2, root
