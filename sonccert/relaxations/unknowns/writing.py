"""A solved shape as a proof, in the bases of its program."""

from collections.abc import Iterator
from fractions import Fraction

from sonccert.algebra.rounding import primitive
from sonccert.algebra.signomials import Signomial, graded
from sonccert.kernel.rules import Proof, Step
from sonccert.relaxations.circuits.summands import SignedTerm
from sonccert.relaxations.origin import origin_apart
from sonccert.relaxations.polynomials import times_positive
from sonccert.relaxations.program import Constraint
from sonccert.relaxations.squares.writing import equation_summands, square_summands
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
        root = dict(zip(monomials, map(Fraction, whole), strict=True))
        yield term.block.label, term.coefficient * size**2, root


def written(
    shape: Shape, exact: ExactSum, total: Signomial, gamma: Fraction = Fraction(0)
) -> Proof:
    """The proof that the program's f is at least γ. `total` is the piece at its values."""
    program = shape.piece.program
    steps: list[Step] = list(program.steps)
    squares = []
    for label, coefficient, root in squares_of(shape, exact):
        if isinstance(label, SignedTerm):
            steps += program.signed(label.signed)
            steps += [label.circuit] if label.circuit else []
            label = label.constraint
        squares.append((label, coefficient, root))
    numbers = zip(shape.layout.multiples, exact.numbers, strict=True)
    multiples = ((h, shape.frame.outward({m: x})) for (h, m), x in numbers if x)
    summands = square_summands(program, squares) + equation_summands(program, multiples)
    proof = Proof((), times_positive(program, shape.multiplier).identity(gamma, summands))
    if shape.norm:
        # Where each base is 0, so is the form.
        at_origin = Proof((), program.identity(gamma, [program.expression(total)]))
        bases = [program.bases[monomial[0][0]] for monomial in shape.norm]
        terms = [program.term(1, monomial) for monomial in shape.norm]
        norm = program.expression(dict.fromkeys(shape.norm, 1))
        proof = origin_apart(bases, terms, norm, at_origin, proof)
    return proof.preceded(*dict.fromkeys(steps))
