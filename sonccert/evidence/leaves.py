"""A polynomial's certificate as a verdict in the one tree, and its leaf spelt out as plain rules.

Nothing is checked here: what comes out is for the kernel, like any other proof.
"""

from collections.abc import Sequence
from fractions import Fraction

from sonccert.evidence.polynomials.certificate import Certificate, shifted, square_power
from sonccert.evidence.walks import with_inner_proofs
from sonccert.kernel.circuits import Circuit, is_outer
from sonccert.kernel.expressions import (
    Expression,
    add,
    constant,
    from_polynomial,
    monomial,
    power,
    scaled,
    variable,
)
from sonccert.kernel.faults import Fault
from sonccert.kernel.polynomial import Polynomial, collect
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Decomposition, Identity, Lemma, MeanInequality, Proof, Verdict
from sonccert.kernel.statement import Statement


def decomposition(c: Certificate) -> Decomposition | None:
    """The leaf that proves the certificate's inequality, if it has circuits or squares."""
    if c.circuits is None and c.squares is None:
        return None
    return Decomposition(
        polynomial=shifted(c),
        bases=tuple(map(variable, c.polynomial.variables)),
        domain=c.domain,
        circuits=c.circuits,
        squares=c.squares,
        power=c.power,
        graphs=c.graphs,
        margin=(c.bound or Fraction(0)) if c.strict else Fraction(0),
    )


def leaves(c: Certificate) -> list[Decomposition]:
    """Its one decomposition; or a mixture's two, whose polynomials add up to g(x^square_power)."""
    if c.mixture is None:
        return [] if (leaf := decomposition(c)) is None else [leaf]
    names, circuits, k = c.polynomial.variables, c.mixture.circuits, square_power(c.domain)
    roots = tuple(
        power(variable(name), Fraction(1, k)) if k > 1 else variable(name) for name in names
    )
    taken = collect(term for circuit in circuits for term in circuit.terms.items())
    left = collect([*shifted(c, k).terms.items(), *((e, -x) for e, x in taken.items())])
    return [
        Decomposition(Polynomial(names, taken), roots, "real", circuits=circuits),
        Decomposition(Polynomial(names, left), roots, "real", squares=c.mixture.squares),
    ]


def _proofs(c: Certificate) -> tuple[Proof, ...]:
    if c.mixture is None:
        return tuple(Proof((), leaf) for leaf in leaves(c))
    parts = [(from_polynomial(leaf.polynomial, leaf.bases), leaf) for leaf in leaves(c)]
    lemmas = tuple(Lemma(Relation(part, ">="), Proof((), leaf)) for part, leaf in parts)
    return (Proof(lemmas, Identity(add(part for part, _ in parts))),)


def as_verdict(c: Certificate) -> Verdict:
    """The verdict on f >= bound, or on f > 0. What is claimed of the two cones is not in it."""
    names, f = c.polynomial.variables, from_polynomial(c.polynomial)
    goal = Relation(f, ">") if c.strict else Relation(f, ">=", constant(c.bound or 0))
    signed = names if c.domain == "nonnegative" else ()
    statement = Statement(names, (goal,), tuple(Relation(variable(x), ">=") for x in signed))
    return Verdict(
        statement,
        c.status,
        proofs=_proofs(c),
        counterexample=None if c.counterexample is None else c.counterexample.point,
        reason=c.reason,
    )


def spelt_out(proof: Proof) -> Proof:
    """The same proof, with an identity in place of each decomposition."""
    steps = tuple(with_inner_proofs(step, spelt_out) for step in proof.steps)
    if isinstance(proof.ending, Decomposition):
        return _spelt_leaf(proof.ending).preceded(*steps)
    return Proof(steps, with_inner_proofs(proof.ending, spelt_out))


def _spelt_leaf(leaf: Decomposition) -> Proof:
    """Rational squares where they serve as they are; else the circuits, which need no radicals."""
    margin = [constant(leaf.margin)] if leaf.margin else []
    squares = _rational_squares(leaf)
    if squares is not None and (leaf.power == 1 or leaf.circuits is None):
        return Proof((), Identity(add(margin + squares)))
    if leaf.circuits is None:
        raise Fault("squares with radicals, or lifted over the reals, need their circuits here")
    means, terms = [], []
    for circuit in leaf.circuits:
        if circuit.inner and not is_outer(*circuit.inner, leaf.domain):
            means.append(_mean(circuit, leaf.bases))
        else:
            terms += [monomial(c, exponent, leaf.bases) for exponent, c in circuit.terms.items()]
    return Proof(tuple(means), Identity(add(margin + [m.expression for m in means] + terms)))


def _rational_squares(leaf: Decomposition) -> list[Expression] | None:
    """In roots of the bases, if they are lifted. None if those may not exist, or with radicals."""
    if leaf.squares is None or (leaf.power > 1 and leaf.domain == "real"):
        return None
    roots = [power(base, Fraction(1, leaf.power)) for base in leaf.bases]
    squares = []
    for square in leaf.squares:
        terms = [monomial(c, e, roots) for e, c in square.terms if isinstance(c, Fraction)]
        if len(terms) < len(square.terms) or not isinstance(square.weight, Fraction):
            return None
        squares.append(scaled(square.weight, [power(add(terms), 2)]))
    return squares


def _mean(circuit: Circuit, bases: Sequence[Expression]) -> MeanInequality:
    *outer, inner = (monomial(c, exponent, bases) for exponent, c in circuit.terms.items())
    return MeanInequality(tuple(outer), inner, circuit.weights)
