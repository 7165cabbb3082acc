"""A solved shape as a proof, in the bases of its program."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra import signomials
from sonccert.algebra.rounding import primitive
from sonccert.algebra.signomials import Monomial, Signomial, graded
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, power, scaled
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Proof, Step
from sonccert.relaxations.circuits.summands import SignedTerm
from sonccert.relaxations.origin import vanishing
from sonccert.relaxations.program import Constraint, SignomialProgram
from sonccert.relaxations.unknowns.shapes import Shape
from sonccert.sos.program.assembly import ExactSum


def squares_of(
    shape: Shape, exact: ExactSum
) -> Iterator[tuple[Constraint | SignedTerm, Fraction, Signomial]]:
    """Each term as its block's label, a number, and what is squared, with whole coefficients."""
    for term in exact.terms:
        root = shape.frame.outward({m: Fraction(x) for m, x in term.root.items()})
        monomials = sorted(root, key=graded, reverse=True)
        whole = primitive(root[m] / root[monomials[0]] for m in monomials)
        size = root[monomials[0]] / whole[0]
        yield (
            term.block.label,
            term.coefficient * size**2,
            dict(zip(monomials, map(Fraction, whole), strict=True)),
        )


def written(
    shape: Shape, exact: ExactSum, total: Signomial, gamma: Fraction = Fraction(0)
) -> Proof:
    """The proof that the program's f is at least γ. `total` is the piece at its values."""
    program = shape.piece.program
    steps: list[Step] = list(program.steps)
    by_factor: dict[Expression, list[Expression]] = {ONE: []}
    for label, coefficient, root in squares_of(shape, exact):
        if isinstance(label, SignedTerm):
            steps += program.signed(label.signed)
            steps += [label.circuit] if label.circuit else []
            label = label.constraint
        square = [] if root.keys() == {()} else [power(program.expression(root), 2)]
        by_factor.setdefault(label.expression, []).append(scaled(coefficient, square))
    summands = by_factor.pop(ONE)
    summands += (scaled(1, [add(parts), factor]) for factor, parts in by_factor.items())
    cofactors: dict[Expression, dict[Monomial, Fraction]] = {}
    for (h, monomial), x in zip(shape.layout.multiples, exact.numbers, strict=True):
        if x and h.expression != ZERO:
            signomials.accumulate(
                cofactors.setdefault(h.expression, {}), shape.frame.outward({monomial: x})
            )
    summands += (scaled(1, [program.expression(q), h]) for h, q in cofactors.items())
    proof = Proof((), _multiplied(program, shape.multiplier.expression).identity(gamma, summands))
    if shape.norm:
        proof = _with_origin(shape, proof, total, gamma)
    return proof.preceded(*dict.fromkeys(steps))


def _multiplied(program: SignomialProgram, factor: Expression) -> SignomialProgram:
    top, bottom = (e if e == ZERO else scaled(1, [factor, e]) for e in program.excess)
    return replace(
        program, multiplier=scaled(1, [factor, program.multiplier]), excess=(top, bottom)
    )


def _with_origin(shape: Shape, proof: Proof, form: Signomial, gamma: Fraction) -> Proof:
    """The proof away from the origin; and at the origin, where each base is 0, and so the form."""
    program = shape.piece.program
    norm = program.expression(dict.fromkeys(shape.norm, 1))
    bases = [program.bases[monomial[0][0]] for monomial in shape.norm]
    lemmas = vanishing(bases, [program.term(1, monomial) for monomial in shape.norm], norm)
    at_origin = Proof(tuple(lemmas), program.identity(gamma, [program.expression(form)]))
    return Proof((), Cases(Relation(norm, "="), at_origin, proof))
