"""The words for a proof of nonnegativity: squares, circuits, and the graphs between them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra.rounding import exp, log
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.explanation.document import (
    Block,
    Display,
    Picture,
    Table,
    counted,
    left_out,
    say,
)
from sonccert.export.typesetting.decimals import rounded
from sonccert.export.typesetting.formula import (
    Formula,
    added,
    bracketed,
    chain,
    listed,
    number,
    related,
    signed,
    slashed,
    term,
    written,
)
from sonccert.export.typesetting.notation import FEW_VARIABLES, Notation
from sonccert.kernel.circuits import Circuit, Square, is_outer
from sonccert.kernel.decomposition import excess
from sonccert.kernel.polynomial import Exponent, Polynomial, term_order
from sonccert.kernel.radicals import product, valuations, weighted_powers
from sonccert.kernel.rationals import height

CIRCUITS_SHOWN = 12
_GRAPHS_SHOWN = 3
_VERTICES_SHOWN = 16


@dataclass(frozen=True)
class Subject:
    """A certificate with the names under which it is discussed."""

    certificate: Certificate
    notation: Notation
    brief: bool = False

    @property
    def f(self) -> Formula:
        return self.notation.fresh("fpFP")

    def g(self, power: int = 1) -> Formula:
        """f(x^power) - bound."""
        dilated = power > 1 and self.notation.variables
        f = chain([self.f, self.notation.arguments(power)]) if dilated else self.f
        bound = self.certificate.bound
        return added([(False, f), term(-bound)]) if bound else f

    def definition(self, name: Formula, polynomial: Polynomial) -> Display:
        return Display(name, signed(self.notation.summands(polynomial.terms)))


def by_squares(subject: Subject, squares: Sequence[Square], lead: str) -> Iterator[Block]:
    certificate = subject.certificate
    halve = certificate.domain == "nonnegative" and certificate.power % 2 == 0
    power = certificate.power // 2 if halve else certificate.power
    longest = max((len(square.terms) for square in squares), default=0)
    kind = {1: "monomial square", 2: "binomial square"}.get(longest, "square")
    words = f"{{g}} is a sum of {counted(len(squares), kind)}"
    if len(squares) == 1:
        words = "{g} is a square"
    if halve:
        words += ", up to monomial factors, which are nonnegative here"
        if any(len({tuple(p % 2 for p in e) for e, _ in s.terms}) > 1 for s in squares):
            words += " and have real square roots"
    if halve and longest == 1:
        words = "{g} has only positive terms"
    if not any(any(e) for square in squares for e, _ in square.terms):
        words = "{g} is a nonnegative constant"
    if power > 1:
        numbers = "real number" if certificate.domain == "real" else "nonnegative number"
        words = f"Every {numbers} is {{root}} for a {numbers} {{t}}, so it is enough that {words}"
    t = subject.notation.fresh("tuwz")
    yield say(f"{words}:", lead, g=subject.g(power), t=t, root=chain([t, written(f"^{power}")]))
    summands = [subject.notation.square(square, halve) for square in squares]
    yield Display(subject.g(power), signed(summands), stacked=True)


def _outer_terms(circuit: Circuit) -> list[tuple[tuple[Exponent, Fraction], Fraction]]:
    """Each outer term with its barycentric coordinate, in the order of printing."""
    pairs = zip(circuit.outer, circuit.weights, strict=True)
    return sorted(pairs, key=lambda pair: term_order(pair[0][0]), reverse=True)


def _circuit(notation: Notation, circuit: Circuit) -> Formula:
    inner = [circuit.inner] if circuit.inner else []
    return notation.sum([*sorted(circuit.outer, key=lambda t: term_order(t[0]))[::-1], *inner])


def _comparison(circuit: Circuit, size: Fraction) -> Formula:
    """|c| beside the circuit number, which is given exactly where that is short."""
    weights, ratios, order = circuit.weights, circuit.factors, excess(circuit)
    if order == 0:
        return related(number(size), "=", written("Θ"))
    logarithm = sum(float(w) * log(x) for x, w in zip(ratios, weights, strict=True))
    # Enough digits to tell the two sides apart, as far as a float can.
    digits = 1 - math.floor(math.log10(max(abs(logarithm - log(size)), 1e-99)))
    near = rounded(exp(logarithm), max(digits + 1, 6))[1]
    theta, is_rational = written("Θ"), False
    if sum(map(height, [*ratios, *weights])) < 200:
        exact = product(weighted_powers(valuations(ratios), weights))
        if len(number(exact).text) <= 20:
            theta, is_rational = related(theta, "=", number(exact)), isinstance(exact, Fraction)
    if digits < 12 and not is_rational:
        theta = related(theta, "≈", near)
    return related(number(size), "<" if order == 1 else "<=", theta)


def by_circuits(subject: Subject, circuits: Sequence[Circuit], lead: str) -> Iterator[Block]:
    notation, domain = subject.notation, subject.certificate.domain
    proper = [(c, c.inner) for c in circuits if c.inner is not None]
    single = [c for c in circuits if c.inner is None]
    kinds = [counted(len(proper), "circuit polynomial")] if proper else []
    kinds += [counted(len(single), "nonnegative term")] if single else []
    summands = [_circuit(notation, circuit) for circuit, _ in proper]
    if len(circuits) > 1:
        words = f"is the sum of {' and '.join(kinds)}"
        summands = [bracketed(summand) for summand in summands]
    else:
        words = "is a circuit polynomial" if proper else "has no term that can be negative"
    summands += [_circuit(notation, circuit) for circuit in single]
    yield say(f"{{g}} {words}:", lead, g=subject.g())
    if len(summands) == 1 and proper:
        yield Display(subject.g(), tuple(summands[0].pieces))
    else:
        yield Display(subject.g(), signed((False, s) for s in summands), stacked=True)
    if not proper:
        return
    if subject.brief:
        yield say(f"{'Each circuit' if proper[1:] else 'The circuit'} is nonnegative by AM-GM.")
        return
    yield say(
        "In a circuit, the exponent of the last term $c x^β$ has barycentric coordinates $λ_j$ in "
        "those of the nonnegative terms $c_j x^α_j$ before it. By the AM-GM inequality the circuit "
        "is nonnegative if $|c|$ is at most the circuit number $Θ = Π (c_j/λ_j)^λ_j$:"
    )
    rows = [
        (
            notation.sum([inner]),
            listed([slashed(weight) for _, weight in _outer_terms(circuit)], spaced=True),
            written("c x^β >= 0")
            if is_outer(*inner, domain)
            else _comparison(circuit, abs(inner[1])),
        )
        for circuit, inner in proper[:CIRCUITS_SHOWN]
    ]
    yield Table((written("c x^β"), written("λ"), written("|c| <= Θ")), tuple(rows))
    yield from left_out(len(proper) - len(rows), "circuit")


def from_graphs(subject: Subject) -> Iterator[Block]:
    """The mediated graphs behind the squares, with the coefficients c_βγ."""
    certificate, notation = subject.certificate, subject.notation
    graphs = [graph for graph in certificate.graphs if graph.children]
    if not graphs:
        return
    source = "a mediated graph" if len(graphs) == 1 else "a mediated graph for each circuit"
    words = (
        f"The squares come from {source}, on the exponents of {{g}}. Each vertex $γ$ below is the "
        "midpoint of its children $γ'$ and $γ''$, and gives the square of a binomial in $x^(γ'/2)$ "
        "and $x^(γ''/2)$. The $c_βγ$ are row $β$ of the inverse of the graph's Laplacian."
    )
    if len(notation.variables) > FEW_VARIABLES:
        words += " Exponents are written as monomials."
    yield say(words, "Graph" if len(graphs) == 1 else "Graphs", g=subject.g(certificate.power))
    for graph in graphs[:_GRAPHS_SHOWN]:
        if len(graphs) > 1:
            yield say("For $β = {beta}$:", beta=notation.exponent(graph.children[0][0]))
        rows = [
            (*map(notation.exponent, row), slashed(weight))
            for row, weight in zip(graph.children[:_VERTICES_SHOWN], graph.weights, strict=False)
        ]
        yield Table(tuple(map(written, ("γ", "γ'", "γ''", "c_βγ"))), tuple(rows))
        yield from left_out(len(graph.children) - len(rows), "row")
        yield Picture(graph)
    yield from left_out(len(graphs) - _GRAPHS_SHOWN, "graph")
