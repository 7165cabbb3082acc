"""The words for a `Decomposition`, wherever it stands: squares, circuits, and their graphs."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from sonccert.algebra.rounding import exp, log
from sonccert.export.explanation.document import (
    Block,
    Display,
    Picture,
    Table,
    counted,
    left_out,
    say,
)
from sonccert.export.explanation.named import NamedPolynomial
from sonccert.export.typesetting.decimals import exact_product, rounded
from sonccert.export.typesetting.formula import (
    Formula,
    bracketed,
    chain,
    listed,
    number,
    related,
    signed,
    slashed,
    written,
)
from sonccert.export.typesetting.notation import FEW_VARIABLES, Notation
from sonccert.kernel.circuits import Circuit, CircuitGraph, Square, is_outer
from sonccert.kernel.decomposition import excess
from sonccert.kernel.polynomial import Exponent, term_order
from sonccert.kernel.rules import Decomposition

CIRCUIT_COLUMNS = written("c x^β"), written("λ"), written("|c| <= Θ")
_CIRCUITS_SHOWN, _GRAPHS_SHOWN, _VERTICES_SHOWN = 12, 3, 16


def by_decomposition(
    named: NamedPolynomial, leaf: Decomposition, lead: str, brief: bool
) -> Iterator[Block]:
    """The proof itself: the squares if there are any, and else the circuits."""
    if leaf.squares is not None:
        yield from by_squares(named, leaf.squares, leaf.power, lead)
    else:
        yield from by_circuits(named, leaf.circuits or (), lead, brief)


def behind_the_squares(
    named: NamedPolynomial, leaf: Decomposition, defining: bool = True
) -> Iterator[Block]:
    """The circuits and the graphs from which the squares were made.

    Unless it is `defining`, the text takes the columns of its tables as known.
    """
    circuits = leaf.circuits or ()
    count = sum(circuit.inner is not None for circuit in circuits)
    if leaf.squares is None or not count:
        return
    if count > _CIRCUITS_SHOWN:
        words = f"{{g}} is also a sum of {count} nonnegative circuits, which the JSON lists."
        yield say(words, "Circuits", "aside", g=named.g())
    elif defining or circuits[1:]:
        yield from by_circuits(named, circuits, "Circuits" if circuits[1:] else "Circuit")
    else:
        yield from (say("Its circuit number is", "Circuit"), *_circuit_numbers(named, circuits))
    yield from from_graphs(named.notation, named.g(leaf.power), leaf.graphs, defining)


def by_squares(
    named: NamedPolynomial, squares: Sequence[Square], power: int, lead: str
) -> Iterator[Block]:
    """The squares add up to g(x^power)."""
    halve = named.domain == "nonnegative" and power % 2 == 0
    power = power // 2 if halve else power
    longest = max((len(square.terms) for square in squares), default=0)
    kind = {1: "monomial square", 2: "binomial square"}.get(longest, "square")
    words = f"{{g}} is a sum of {counted(len(squares), kind)}"
    if len(squares) == 1:
        words = "{g} is a square"
    parities = [{tuple(p % 2 for p in e) for e, _ in square.terms} for square in squares]
    if halve and any(any(parity) for own in parities for parity in own):
        words += ", up to monomial factors, which are nonnegative here"
        if any(len(own) > 1 for own in parities):
            words += " and have real square roots"
    if halve and longest == 1:
        words = "{g} has only positive terms"
    if not any(any(e) for square in squares for e, _ in square.terms):
        words = "{g} is a nonnegative constant"
    if power > 1:
        numbers = "real number" if named.domain == "real" else "nonnegative number"
        words = f"Every {numbers} is {{root}} for a {numbers} {{t}}, so it is enough that {words}"
    t = named.notation.fresh("tuwz")
    yield say(f"{words}:", lead, g=named.g(power), t=t, root=chain([t, written(f"^{power}")]))
    summands = [named.notation.square(square, halve) for square in squares]
    yield Display(named.g(power), signed(summands), stacked=True)


def _circuit(notation: Notation, circuit: Circuit) -> Formula:
    inner = [circuit.inner] if circuit.inner else []
    return notation.sum([*sorted(circuit.outer, key=lambda t: term_order(t[0]))[::-1], *inner])


def _comparison(circuit: Circuit, size: Fraction) -> Formula:
    """|c| beside the circuit number, which is given exactly where that is short."""
    theta, order = written("Θ"), excess(circuit)
    if order == 0:
        return related(number(size), "=", theta)
    exponents: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
    for factor, weight in zip(circuit.factors, circuit.weights, strict=True):
        exponents[factor] += weight
    logarithm = sum(float(k) * log(x) for x, k in exponents.items())
    # Enough digits to tell the two sides apart, as far as a float can.
    digits = 1 - math.floor(math.log10(max(abs(logarithm - log(size)), 1e-99)))
    if (exact := exact_product(exponents)) is not None:
        theta = related(theta, "=", number(exact))
    if digits < 12 and not isinstance(exact, Fraction):
        theta = related(theta, "≈", rounded(exp(logarithm), max(digits + 1, 6))[1])
    return related(number(size), "<" if order == 1 else "<=", theta)


def by_circuits(
    named: NamedPolynomial, circuits: Sequence[Circuit], lead: str, brief: bool = False
) -> Iterator[Block]:
    notation = named.notation
    proper = [c for c in circuits if c.inner is not None]
    single = [c for c in circuits if c.inner is None]
    kinds = [counted(len(proper), "circuit polynomial")] if proper else []
    kinds += [counted(len(single), "nonnegative term")] if single else []
    summands = [_circuit(notation, circuit) for circuit in proper]
    if len(circuits) > 1:
        words = f"is the sum of {' and '.join(kinds)}"
        summands = [bracketed(summand) for summand in summands]
    else:
        words = "is a circuit polynomial" if proper else "has no term that can be negative"
    summands += [_circuit(notation, circuit) for circuit in single]
    yield say(f"{{g}} {words}:", lead, g=named.g())
    if len(summands) == 1 and proper:
        yield Display(named.g(), tuple(summands[0].pieces))
    else:
        yield Display(named.g(), signed((False, s) for s in summands), stacked=True)
    if not proper:
        return
    if brief:
        yield say(f"{'Each circuit' if proper[1:] else 'The circuit'} is nonnegative by AM-GM.")
        return
    yield say(
        "In a circuit, the exponent of the last term $c x^β$ has barycentric coordinates $λ_j$ in "
        "those of the nonnegative terms $c_j x^α_j$ before it. By the AM-GM inequality the circuit "
        "is nonnegative if $|c|$ is at most the circuit number $Θ = Π (c_j/λ_j)^λ_j$:"
    )
    yield from _circuit_numbers(named, circuits)


def _circuit_numbers(named: NamedPolynomial, circuits: Sequence[Circuit]) -> Iterator[Block]:
    proper, rows = [(c, c.inner) for c in circuits if c.inner is not None], []
    for circuit, inner in proper[:_CIRCUITS_SHOWN]:
        weights = {e: weight for (e, _), weight in zip(circuit.outer, circuit.weights, strict=True)}
        is_plain = is_outer(*inner, named.domain)
        reason = written("c x^β >= 0") if is_plain else _comparison(circuit, abs(inner[1]))
        rows.append((named.notation.sum([inner]), barycentric_list(weights), reason))
    yield Table(CIRCUIT_COLUMNS, tuple(rows))
    yield from left_out(len(proper) - len(rows), "circuit")


def barycentric_list(weights: Mapping[Exponent, Fraction]) -> Formula:
    """The λ of the outer terms, in the order in which those are printed."""
    order = sorted(weights, key=term_order, reverse=True)
    return listed([slashed(weights[exponent]) for exponent in order], spaced=True)


def from_graphs(
    notation: Notation, g: Formula, graphs: Sequence[CircuitGraph], defining: bool = True
) -> Iterator[Block]:
    """The graphs are on the exponents of `g`. If `defining`, the text explains their columns."""
    if not graphs:
        return
    source = "a mediated graph" if len(graphs) == 1 else "a mediated graph for each circuit"
    words = f"The squares come from {source}, on the exponents of {{g}}."
    if defining:
        words += (
            " Each vertex $γ$ below is the midpoint of its children $γ'$ and $γ''$, and gives the "
            "square of a binomial in $x^(γ'/2)$ and $x^(γ''/2)$. The $c_βγ$ are row $β$ of the "
            "inverse of the graph's Laplacian."
        )
    if len(notation.variables) > FEW_VARIABLES:
        words += " Exponents are written as monomials."
    yield say(words, "Graph" if len(graphs) == 1 else "Graphs", g=g)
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
