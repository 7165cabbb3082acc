"""Summands whose signs rest on those of the bases: monomials, multiples and exact circuits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra.rounding import exp, log, shorten
from sonccert.algebra.signomials import Monomial
from sonccert.kernel.radicals import compare_product
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.rules import MeanInequality
from sonccert.relaxations.program import Constraint, SignomialProgram
from sonccert.solvers.arrays import Floats
from sonccert.sos.program.entropy import Simplex


@dataclass(frozen=True)
class SignedTerm:
    """`signed` has the monomials whose signs it needs."""

    constraint: Constraint
    signed: Sequence[Monomial]
    circuit: MeanInequality | None = None


def monomial_terms(program: SignomialProgram, monomials: Iterable[Monomial]) -> list[SignedTerm]:
    """Those that are never negative."""
    return [SignedTerm(program.monomial(m), [m]) for m in monomials if program.is_nonnegative(m)]


def exact_circuits(
    program: SignomialProgram, simplex: Simplex, logs: Floats, tolerance: float
) -> Iterator[SignedTerm]:
    """The circuit with about these `logs` for the simplex's, and its mirror image if it has one."""
    weights = simplex.weights
    mean = sum(float(w) * x for w, x in zip(weights, logs, strict=True))
    ratios = [shorten(exp(x - mean), tolerance) for x in logs]
    number = exp(sum(float(w) * log(r) for w, r in zip(weights, ratios, strict=True)))
    size = shorten(number, 1e-12)
    bases, exponents = map(to_fmpq, [size, *ratios]), map(to_fmpq, [Fraction(-1), *weights])
    sign = compare_product(list(bases), list(exponents))
    if sign is None or sign < 0:
        size = shorten(number * Fraction(1 - 2e-11), 1e-11)
    outer = {m: w * r for m, w, r in zip(simplex.outer, weights, ratios, strict=True)}
    written = tuple(program.term(c, m) for m, c in outer.items())
    for inner in (-size,) if program.is_nonnegative(simplex.inner) else (-size, size):
        step = MeanInequality(written, program.term(inner, simplex.inner), weights)
        terms = outer | {simplex.inner: inner}
        yield SignedTerm(Constraint(terms, step.expression), list(terms), step)
