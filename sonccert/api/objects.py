"""The paper's objects in SymPy's terms: the circuits, graphs and squares behind a result."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from sonccert.api.calls import verb
from sonccert.api.graphs import Graph
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.evidence.leaves import leaves
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.evidence.polynomials.radical_circuit import RadicalCircuit
from sonccert.export.explanation.statements.circuits import circuit_number_powers
from sonccert.export.figures.saving import save_certificate, save_graphs
from sonccert.export.symbolic import expression_sympy, lifted_bases, number_sympy, terms_sympy
from sonccert.kernel.expressions import Expression, constant, multiply, power
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rules import Decomposition, MeanInequality, Verdict
from sonccert.kernel.sequent import opening
from sonccert.prover.circuits.strategy import circuits_in, with_theorem_3
from sonccert.prover.polynomials.search import Request
from sonccert.sos.mediated.circuits import Style

# Seconds for the graphs of a statement, if the call that proved it did not ask for them.
_TIME_LIMIT = 10


@dataclass(frozen=True)
class Circuit:
    """Nonnegative `outer` terms and one `inner` term, which AM-GM bounds by them.

    `weights` are the barycentric coordinates λ, and `number` is the circuit number Θ: the largest
    size that the inner coefficient may have. `anchors` and `target` are the exponents of the outer
    terms and of the inner one; a step by AM-GM that is no polynomial has none.
    """

    outer: tuple[Any, ...]
    inner: Any
    weights: tuple[Any, ...]
    number: Any
    anchors: tuple[Exponent, ...] = ()
    target: Exponent = ()
    # Above 1, the sum of the outer terms stands under this power.
    power: int = 1

    def to_sympy(self) -> Any:
        return sympy.Add(*self.outer) ** self.power + self.inner

    def __repr__(self) -> str:
        return f"<Circuit {self.to_sympy()}>"


@dataclass(frozen=True)
class Square:
    """A nonnegative `weight` times the square of `base`."""

    weight: Any
    base: Any

    def to_sympy(self) -> Any:
        return self.weight * self.base**2

    def __repr__(self) -> str:
        return f"<Square {self.to_sympy()}>"


@dataclass(frozen=True)
class _Leaf:
    """A decomposition with its bases in SymPy, and the `roots` in which its squares are written."""

    decomposition: Decomposition
    bases: Sequence[Any]
    roots: Sequence[Any]


@dataclass(frozen=True)
class PaperObjects:
    """Those of a polynomial's certificate, or of a verdict; in `symbols`, if there are any.

    Unless a verdict `has_graphs` by the options of its call, they are found on first use.
    """

    found: Certificate | Verdict
    symbols: Sequence[Any] | None = None
    has_graphs: bool = False

    @cached_property
    def circuits(self) -> tuple[Circuit, ...]:
        """Terms that are nonnegative by themselves are not listed."""
        groups = (_circuits(part) if isinstance(part, _Leaf) else [part] for part in self._parts)
        return tuple(circuit for group in groups for circuit in group)

    @cached_property
    def graphs(self) -> tuple[Graph, ...]:
        return tuple(graph for leaf in self._leaves for graph in _graphs(leaf.decomposition))

    @cached_property
    def squares(self) -> tuple[Square, ...]:
        return tuple(
            Square(number_sympy(square.weight), terms_sympy(square.terms, leaf.roots))
            for leaf in self._leaves
            for square in leaf.decomposition.squares or ()
        )

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        if isinstance(self.found, Certificate):
            save_certificate(self.found, path)
        elif self.graphs:
            save_graphs(list(dict.fromkeys(self.graphs)), path)
        else:
            raise InputError(
                "a picture shows one polynomial, or the mediated graphs of a proof by circuits; "
                "this result has neither"
            )

    @cached_property
    def bases(self) -> Sequence[Any]:
        """A symbol for each variable."""
        found = self.found
        names = (found.polynomial if isinstance(found, Certificate) else found.statement).variables
        return self.symbols or list(map(sympy.Symbol, names))

    @property
    def _leaves(self) -> list[_Leaf]:
        return [part for part in self._parts if isinstance(part, _Leaf)]

    @cached_property
    def _parts(self) -> list[_Leaf | Circuit]:
        found = self.found
        if isinstance(found, Certificate):
            return [_Leaf(leaf, self.bases, self.bases) for leaf in leaves(found)]
        verdict = found if self.has_graphs else _with_graphs(found, time_limit=_TIME_LIMIT)
        return list(_parts(verdict, dict(zip(found.statement.variables, self.bases, strict=True))))


@verb
def _with_graphs(verdict: Verdict, *, time_limit: float) -> Verdict:
    return with_theorem_3(verdict, Request(Style(), False, True, Deadline.after(time_limit)))


def _parts(verdict: Verdict, variables: dict[str, Any]) -> Iterator[_Leaf | Circuit]:
    for start, proof in zip(opening(verdict.statement), verdict.proofs, strict=False):
        for sequent, rule in circuits_in(start, proof):
            parts = rule.bases if isinstance(rule, Decomposition) else (*rule.outer, rule.inner)
            values = [expression_sympy(sequent.definitions.resolve(e), variables) for e in parts]
            if isinstance(rule, Decomposition):
                yield _Leaf(rule, values, lifted_bases(rule, values))
            else:
                weights = tuple(map(number_sympy, rule.weights))
                theta = expression_sympy(_circuit_number(rule), {})
                yield Circuit(tuple(values[:-1]), values[-1], weights, theta, power=rule.power)


def _circuit_number(step: MeanInequality) -> Expression:
    pairs = circuit_number_powers(step).items()
    return multiply(power(constant(base), exponent) for base, exponent in pairs)


def _circuits(leaf: _Leaf) -> Iterator[Circuit]:
    for circuit in leaf.decomposition.circuits or ():
        if circuit.inner is None:
            continue
        weights = tuple(map(number_sympy, circuit.weights))
        powers = zip(map(number_sympy, circuit.factors), weights, strict=True)
        yield Circuit(
            outer=tuple(terms_sympy([term], leaf.bases) for term in circuit.outer),
            inner=terms_sympy([circuit.inner], leaf.bases),
            weights=weights,
            number=sympy.Mul(*(factor**weight for factor, weight in powers)),
            anchors=tuple(exponent for exponent, _ in circuit.outer),
            target=circuit.inner[0],
        )


def radical_circuits(f: RadicalCircuit, bases: Sequence[Any]) -> tuple[Circuit, ...]:
    """The one circuit of f, or none if it has no inner term."""
    if f.inner is None:
        return ()
    *outer, inner = (terms_sympy([(e, f.terms[e])], bases) for e in (*f.weights, f.inner))
    weights, theta = tuple(map(number_sympy, f.weights.values())), expression_sympy(f.number, {})
    return (Circuit(tuple(outer), inner, weights, theta, tuple(f.weights), f.inner),)


def _graphs(leaf: Decomposition) -> Iterator[Graph]:
    """With the target first, so that c_βγ is the first row of the Laplacian's inverse."""
    for graph in leaf.graphs:
        outer = (leaf.circuits or ())[graph.circuit].outer
        anchors = tuple(tuple(leaf.power * k for k in exponent) for exponent, _ in outer)
        others = tuple(vertex for vertex, _, _ in graph.children)
        yield Graph(anchors, others[:1], anchors + others, graph.children)
