"""One circuit whose coefficients have radicals, such as an extremal one with |c| = Θ.

It is nonnegative, and so SONC, exactly if |c| <= Θ. Whether its inner exponent is mediated depends
on no coefficient's size, so the evidence against SOS is that for a rational circuit of its shape.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra.linear import barycentric, is_simplex
from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Eroded,
    Obstruction,
    Point,
    Unmediated,
    square_power,
)
from sonccert.evidence.polynomials.checker import check
from sonccert.kernel import expressions
from sonccert.kernel.circuits import Circuit, CircuitGraph, Domain, Square, is_outer
from sonccert.kernel.decomposition import check_expansion, check_graph
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, constant, from_number, variable
from sonccert.kernel.faults import TooLarge, require
from sonccert.kernel.polynomial import Exponent, Polynomial
from sonccert.kernel.radicals import Number
from sonccert.kernel.rules import Status

MAX_TERMS = 100


@dataclass(frozen=True)
class RadicalCircuit:
    """f, as nonnegative terms on a simplex and at most one `inner` term on one of its faces.

    `weights` has the barycentric coordinates λ that are positive. Use `radical_circuit`.
    """

    variables: tuple[str, ...]
    domain: Domain
    terms: Mapping[Exponent, Number]
    inner: Exponent | None
    weights: Mapping[Exponent, Fraction]

    @property
    def expression(self) -> Expression:
        bases = list(map(variable, self.variables))
        return expressions.add(
            expressions.multiply([from_number(c), expressions.monomial(Fraction(1), e, bases)])
            for e, c in self.terms.items()
        )

    @property
    def number(self) -> Expression:
        """The circuit number Θ."""
        return expressions.multiply(
            expressions.power(expressions.divide(from_number(self.terms[e]), constant(w)), w)
            for e, w in self.weights.items()
        )

    @property
    def inner_size(self) -> Expression:
        assert self.inner is not None
        return expressions.absolute(from_number(self.terms[self.inner]))

    def excess(self) -> int:
        """The sign of Θ - |c|."""
        if self.inner is None:
            return 1
        return exact_sign(expressions.subtract(self.number, self.inner_size))

    @property
    def shape(self) -> Polynomial:
        """A nonnegative rational polynomial with the same exponents and signs."""
        terms = {e: self.weights.get(e, Fraction(1)) for e in self.terms}
        if self.inner is not None:
            terms[self.inner] = Fraction(exact_sign(from_number(self.terms[self.inner])), 2)
        return Polynomial(self.variables, terms)

    @property
    def shape_circuit(self) -> Circuit:
        """The circuit among the terms of `shape`."""
        inner = None if self.inner is None else (self.inner, self.shape.terms[self.inner])
        return Circuit(tuple(self.weights.items()), inner, tuple(self.weights.values()))


def exact_sign(e: Expression, point: Mapping[str, Number] | None = None) -> int:
    try:
        sign = Evaluator(point or {}).sign(e)
    except OverflowError as error:
        raise TooLarge(str(error)) from None
    assert sign is not None, "only positive numbers stand under roots, or divide"
    return sign


def radical_circuit(
    variables: tuple[str, ...], domain: Domain, terms: Mapping[Exponent, Number]
) -> RadicalCircuit:
    """Fault, with the cause, if the terms are no circuit."""
    require(len(terms) <= MAX_TERMS, f"it has more than {MAX_TERMS} terms")
    require(all(min(e, default=0) >= 0 for e in terms), "it has a negative exponent")
    signs = {e: exact_sign(from_number(c)) for e, c in terms.items()}
    terms = {e: c for e, c in terms.items() if signs[e]}
    outer = [e for e in terms if is_outer(e, Fraction(signs[e]), domain)]
    others = [e for e in terms if e not in outer]
    if not others:
        return RadicalCircuit(variables, domain, terms, inner=None, weights={})
    require(len(others) == 1, f"it has {len(others)} terms that can be negative, and not one")
    require(outer and is_simplex(outer), "its nonnegative terms are not the vertices of a simplex")
    weights = barycentric(outer, others[0]) or [Fraction(-1)]
    require(min(weights) >= 0, "the term that can be negative lies outside the others' simplex")
    positive = {e: weight for e, weight in zip(outer, weights, strict=True) if weight}
    return RadicalCircuit(variables, domain, terms, inner=others[0], weights=positive)


@dataclass(frozen=True)
class RadicalCertificate:
    """What `classify` finds, as in a `Certificate`. The `squares` add up to f(x^power)."""

    circuit: RadicalCircuit
    status: Status = "undecided"
    power: int = 1
    squares: tuple[Square, ...] | None = None
    graphs: tuple[CircuitGraph, ...] = ()
    counterexample: Point | None = None
    not_sos: Obstruction | Unmediated | Eroded | None = None
    reason: str | None = None

    @property
    def is_sonc(self) -> bool | None:
        return None if self.status == "undecided" else self.status == "proved"

    @property
    def is_sos(self) -> bool | None:
        if self.status == "disproved" or self.not_sos is not None:
            return False
        is_unlifted = self.power in (1, square_power(self.circuit.domain))
        return True if self.squares is not None and is_unlifted else None

    @property
    def outline(self) -> Certificate:
        """For showing, and no evidence: the answers and squares, with f's shape in place of f."""
        return Certificate(
            self.circuit.shape,
            "classify",
            self.circuit.domain,
            status=self.status,
            is_sonc=self.is_sonc,
            is_sos=self.is_sos,
            circuits=(self.circuit.shape_circuit,) if self.graphs else None,
            power=self.power,
            squares=self.squares,
            graphs=self.graphs,
        )


def check_radical_certificate(c: RadicalCertificate) -> None:
    """Return if it holds; raise `Fault`, with the cause, if it does not."""
    f = c.circuit
    require(
        (c.status == "disproved") == (c.counterexample is not None),
        "the status and the counterexample do not agree",
    )
    if c.status == "proved":
        require(f.excess() >= 0, "the inner coefficient is not within the circuit number")
    if c.counterexample is not None:
        require(
            f.domain == "real" or all(x >= 0 for x in c.counterexample),
            "a point lies outside the domain",
        )
        point = dict(zip(f.variables, c.counterexample, strict=True))
        require(
            exact_sign(f.expression, point) < 0,
            "the polynomial is not negative at the counterexample",
        )
    require(c.power >= 1, "the power must be positive")
    require(c.squares is not None or (c.power == 1 and not c.graphs), "the squares are missing")
    if c.squares is not None:
        require(c.status == "proved", "the status and the squares do not agree")
        dilated = {tuple(c.power * k for k in e): x for e, x in f.terms.items()}
        check_expansion(dilated, len(f.variables), c.squares)
    for graph in c.graphs:
        check_graph(graph, [f.shape_circuit], c.power)
    if c.not_sos is not None:
        check(Certificate(f.shape, "classify", f.domain, is_sos=False, not_sos=c.not_sos))
