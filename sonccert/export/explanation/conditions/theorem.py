"""The paper's Theorem 3 with symbolic coefficients. `sos.mediated.binomial` has it with numbers.

With μ(γ) the barycentric coordinates of γ, put W(γ) = Π (c_j/λ_j)^μ_j(γ), so that Θ = W(β). The
square for γ is c_βγ (√W(γ') x^(γ'/2) - √W(γ'') x^(γ''/2))². It is written in Θ and λ.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from sonccert.algebra.linear import barycentric
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.export.explanation.conditions.names import Names
from sonccert.export.explanation.decomposition import from_graphs
from sonccert.export.explanation.document import Block, Display, Table, listing, say
from sonccert.export.typesetting.formula import (
    Formula,
    bracketed,
    chain,
    listed,
    multiplied,
    related,
    slashed,
    suffixed,
    written,
)
from sonccert.export.typesetting.notation import Notation
from sonccert.kernel.circuits import CircuitGraph
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    divide,
    negative,
    power,
    scaled,
    square_root,
    variable,
)
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.spelling import spell

# In characters: if an outer coefficient is longer, all of them go by their names.
_LONGEST_COEFFICIENT = 12


class SymbolicCircuit:
    """The only circuit of the only cover, and its graph."""

    def __init__(self, formulas: Formulas, names: Names, graph: CircuitGraph) -> None:
        self.formulas, self.family, self.names, self.graph = formulas, formulas.family, names, graph
        self.circuit = formulas.evidence.covers[0][0].circuit
        self.outer = [formulas.terms[j] for j in self.circuit.outer]
        self.weights = formulas.weights(self.circuit)
        self.is_named = any(len(spell(c)) > _LONGEST_COEFFICIENT for _, c in self.outer)
        coefficients = [c for _, c in self.outer]
        if self.is_named:
            coefficients = list(map(variable, names.coefficients))
        pairs = zip(coefficients, names.weights, strict=True)
        self.quotients = [divide(c, variable(weight)) for c, weight in pairs]

    def blocks(self) -> Iterator[Block]:
        t, names = self.names.typesetter, self.names
        theta, weights = t.names[names.theta], [t.names[name] for name in names.weights]
        exponent, _ = self.formulas.terms[self.circuit.inner]
        yield say(
            "Theorem 3 of Blanco and Martínez-Antón writes the circuit as binomial squares. Its "
            "outer terms, and the barycentric coordinates of its inner term in {inner}, are",
            "Squares",
            inner=t.expression(self.family.term(ONE, exponent)),
        )
        rows = [
            (t.expression(self.family.term(c, e)), related(name, "=", slashed(weight)))
            for (e, c), name, weight in zip(self.outer, weights, self.weights, strict=True)
        ]
        yield Table((written("c_j x^α_j"), written("λ_j")), tuple(rows))
        if self.is_named:
            yield say("Put")
            values = {x: c for x, (_, c) in zip(names.coefficients, self.outer, strict=True)}
            yield listing(t.equations(values))
        yield say("With the circuit number")
        powers = map(_to_the, map(t.expression, self.quotients), weights)
        yield Display(theta, (multiplied(list(powers)),))
        is_square = self.formulas.squares[self.circuit.inner]
        yield say("we have" if is_square else "we have, where ${theta} > 0$,", theta=theta)
        yield Display(names.f, t.summands(add(self.summands())), stacked=True)
        notation = Notation(tuple(t.names[x] for x in self.family.variables))
        yield from from_graphs(notation, self._on_all_space(), [self.graph])

    def summands(self) -> list[Expression]:
        """They add up to f, unless Θ is 0 and the inner monomial is no square."""
        theta, graph, terms = variable(self.names.theta), self.graph, self.formulas.terms
        rows = zip(graph.children, graph.weights, strict=True)
        summands = [scaled(weight, [self._square(row, -1)]) for row, weight in rows]
        exponent, c = terms[self.circuit.inner]
        if self.formulas.squares[self.circuit.inner]:
            summands.append(self.family.term(add([theta, c]), exponent))
        else:
            below = scaled(2 / graph.weights[0], [theta])
            summands[:1] = (
                scaled(1, [divide(add([theta, own]), below), self._square(graph.children[0], sign)])
                for sign, own in ((-1, negative(c)), (1, c))
            )
        used = (self.circuit.inner, *self.circuit.outer)
        return summands + [
            self.family.term(c, e) for i, (e, c) in enumerate(terms) if i not in used
        ]

    def _square(self, row: Sequence[Exponent], sign: int) -> Expression:
        _, first, second = row
        return power(add([self._side(second), scaled(sign, [self._side(first)])]), 2)

    def _side(self, point: Exponent) -> Expression:
        """√W(γ) x^(γ/2)."""
        anchors = [self.family.on_all_space(exponent) for exponent, _ in self.outer]
        pairs = zip(self.quotients, barycentric(anchors, point) or (), strict=True)
        roots = [power(quotient, mu / 2) for quotient, mu in pairs if mu]
        if point == self.graph.children[0][0]:
            roots = [square_root(variable(self.names.theta))]
        halves = tuple(Fraction(k, 2 * step) for k, step in zip(point, self._steps, strict=True))
        return scaled(1, [*roots, *self.family.powers(halves)])

    @property
    def _steps(self) -> Exponent:
        """2 for each nonnegative variable, and 1 for each real one."""
        return self.family.on_all_space((1,) * len(self.family.variables))

    def _on_all_space(self) -> Formula:
        """f, with each nonnegative variable squared."""
        if not self.family.nonnegative:
            return self.names.f
        arguments = map(self.names.typesetter.expression, self.family.powers(self._steps))
        return chain([self.names.f, bracketed(listed(list(arguments)))])


def _to_the(base: Formula, name: Formula) -> Formula:
    return suffixed(bracketed(base), Formula(f"^{name.text}", f"^{{{name.latex}}}", name.width))
