"""Expressions compiled for floating point: values, rounding errors and gradients at many points.

Operations of one kind and depth form a layer, which NumPy does at once, so the number of calls
follows the depth of the expressions and not their size. Gradients are taken in reverse mode.
A root of a negative number counts as 0: whether it is defined is for the constraints to say.
"""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, reduce
from typing import NamedTuple, assert_never

import numpy as np

from sonccert.kernel.expressions import Expression
from sonccert.solvers.arrays import Floats, Indices

_EPSILON = 2.0**-52
# A coefficient times the value of a node. Node 0 is the number 1, and the variables come next.
_Term = tuple[float, int]


def to_float(x: Fraction) -> float:
    try:
        return x.numerator / x.denominator
    except OverflowError:
        return math.inf if x > 0 else -math.inf


class _Node(NamedTuple):
    """`numbers` are the coefficients of a sum, or the exponent of a root."""

    depth: int
    kind: str
    operands: tuple[int, ...] = ()
    numbers: tuple[float, ...] = ()


class _Compiler:
    def __init__(self, variables: Sequence[str]) -> None:
        self.places = {name: i + 1 for i, name in enumerate(variables)}
        self.nodes = [_Node(0, "input")] * (1 + len(variables))
        self.numbered: dict[_Node, int] = {}
        self.terms: dict[Expression, _Term] = {}

    def node(self, kind: str, operands: tuple[int, ...], numbers: tuple[float, ...] = ()) -> int:
        node = _Node(1 + max([self.nodes[i].depth for i in operands]), kind, operands, numbers)
        if (place := self.numbered.setdefault(node, len(self.nodes))) == len(self.nodes):
            self.nodes.append(node)
        return place

    def sum(self, *terms: _Term) -> int:
        coefficients, operands = zip(*terms, strict=True)
        return operands[0] if coefficients == (1,) else self.node("sum", operands, coefficients)

    def times(self, left: _Term, right: _Term) -> _Term:
        (c, i), (d, j) = left, right
        return c * d, self.node("product", (min(i, j), max(i, j))) if i and j else i or j

    def power(self, base: _Term, k: Fraction | int) -> _Term:
        if k.denominator > 1:
            return 1.0, self.node("root", (self.sum(base),), (to_float(Fraction(k)),))
        if (k := int(k)) < 0:
            c, i = self.power(base, -k)
            return 1 / c if c else math.nan, i and self.node("inverse", (i,))
        result = 1.0, 0
        for digit in f"{k:b}":
            result = self.times(self.times(result, result), base if digit == "1" else (1.0, 0))
        return result

    def term(self, e: Expression) -> _Term:
        if (term := self.terms.get(e)) is None:
            term = self.terms[e] = self._lower(e, list(map(self.term, e.operands)))
        return term

    def _lower(self, e: Expression, operands: list[_Term]) -> _Term:
        match e.kind:
            case "constant":
                return to_float(e.number), 0
            case "variable":
                return 1.0, self.places[e.name]
            case "sum":
                return 1.0, self.sum(*operands)
            case "negative":
                return self.times((-1.0, 0), operands[0])
            case "product":
                return reduce(self.times, operands)
            case "quotient":
                return self.times(operands[0], self.power(operands[1], -1))
            case "total_quotient":
                inverse = self.node("total_inverse", (self.sum(operands[1]),))
                return self.times(operands[0], (1.0, inverse))
            case "power":
                return self.power(operands[0], e.number)
            case "abs":
                return abs(operands[0][0]), self.node("abs", (operands[0][1],))
            case "min" | "max":
                side = 1.0 if e.kind == "max" else -1.0
                places = [self.sum((side * c, i)) for c, i in operands]
                return side, reduce(lambda i, j: self.node("max", (i, j)), places)
        assert_never(e.kind)


class _Matrix:
    """A sparse matrix with no empty row, held dense where that is quicker."""

    def __init__(self, rows: Indices, columns: Indices, entries: Floats) -> None:
        height, width = int(rows.max()) + 1, int(columns.max()) + 1
        self.dense = None
        if height * width <= 40 * len(entries):
            cells = np.bincount(rows * width + columns, entries, height * width)
            self.dense = cells.reshape(height, width)
        else:
            order = np.argsort(rows)
            self.starts = np.searchsorted(rows[order], np.arange(height))
            self.columns, self.entries = columns[order], entries[order, None]

    def __matmul__(self, x: Floats) -> Floats:
        if self.dense is not None:
            return self.dense @ x
        return np.add.reduceat(self.entries * x[self.columns], self.starts)


class _Layer:
    """Nodes that lie side by side. An edge joins one of them to one of its operands."""

    def __init__(self, nodes: list[_Node], start: int, places: Indices) -> None:
        self.kind, self.nodes = nodes[0].kind, slice(start, start + len(nodes))
        self.operands = places[[i for node in nodes for i in node.operands]]
        self.owners = np.array([j for j, node in enumerate(nodes) for _ in node.operands])
        self.numbers = np.array([x for node in nodes for x in node.numbers])

    @cached_property
    def gather(self) -> _Matrix:
        return _Matrix(self.owners, np.arange(len(self.owners)), np.ones(len(self.owners)))

    @cached_property
    def scatter(self) -> tuple[Indices, _Matrix]:
        distinct, rows = np.unique(self.operands, return_inverse=True)
        return distinct, _Matrix(rows, np.arange(len(rows)), np.ones(len(rows)))

    def apply(self, x: Floats) -> Floats:
        match self.kind:
            case "sum":
                return np.asarray(self.gather @ (self.numbers[:, None] * x))
            case "product":
                return np.asarray(x[::2] * x[1::2])
            case "inverse":
                return 1 / x
            case "total_inverse":
                return np.divide(1, x, where=x != 0, out=np.zeros_like(x))
            case "root":
                return np.asarray(np.maximum(x, 0) ** self.numbers[:, None])
            case "abs":
                return np.asarray(np.abs(x))
        return np.maximum(x[::2], x[1::2])

    def slopes(self, state: Floats) -> Floats:
        """The partial derivative along each edge."""
        if self.kind == "sum":
            return self.numbers[:, None]
        if self.kind in ("inverse", "total_inverse"):
            return -(state[self.nodes] ** 2)
        if self.kind == "root":
            exponents = self.numbers[:, None]
            return np.asarray(
                exponents * np.maximum(state[self.operands], 1e-24) ** (exponents - 1)
            )
        if self.kind == "abs":
            return np.asarray(np.sign(state[self.operands]))
        others = state[self.operands.reshape(-1, 2)[:, ::-1].ravel()]
        return (
            others if self.kind == "product" else np.heaviside(state[self.operands] - others, 0.5)
        )


class Tape:
    """A point is a row. A state holds the value of every node, with a column for each point.

    >>> from sonccert.kernel.spelling import read_expression
    >>> tape = Tape(["x", "y"], [read_expression("x**3/y")])
    >>> state = tape.run(np.array([[2.0, 4.0]]))
    >>> tape.values(state).tolist(), tape.jacobians(state).tolist()
    ([[2.0]], [[[3.0, -0.5]]])
    """

    def __init__(self, variables: Sequence[str], expressions: Sequence[Expression]) -> None:
        compiler = _Compiler(variables)
        outputs = [compiler.sum(compiler.term(e)) for e in expressions]
        nodes, self._inputs = compiler.nodes, slice(1, 1 + len(variables))
        order = sorted(range(len(nodes)), key=lambda i: nodes[i][:2])
        places = np.argsort(order)
        self._outputs, self._height = places[outputs], len(nodes)
        self._layers: list[_Layer] = []
        for (depth, _), group in itertools.groupby(order, lambda i: nodes[i][:2]):
            if depth and (members := list(group)):
                self._layers.append(_Layer([nodes[i] for i in members], places[members[0]], places))
        # The work of one point, in operations.
        self.size = len(nodes) + sum(len(layer.owners) for layer in self._layers)

    def run(self, points: Floats) -> Floats:
        state = np.empty((self._height, len(points)))
        state[0], state[self._inputs] = 1, points.T
        for layer in self._layers:
            state[layer.nodes] = layer.apply(state[layer.operands])
        return state

    def values(self, state: Floats) -> Floats:
        return state[self._outputs].T

    def errors(self, state: Floats, least: Floats | float = 0.0) -> Floats:
        """How far rounding, of the coordinates too, can have moved each value, to first order.

        A coordinate is as uncertain as if it were greater by `least`.
        """
        sizes = np.abs(state)
        sizes[self._inputs] += np.reshape(least, (-1, 1))
        for layer in self._layers:
            sizes[layer.nodes] += layer.gather @ np.abs(layer.slopes(state) * sizes[layer.operands])
        return _EPSILON * self.values(sizes)

    def gradients(self, state: Floats, weights: Floats) -> Floats:
        """By point, combination and variable, for weights by point, combination and expression."""
        count, combinations, _ = weights.shape
        adjoints = np.zeros((self._height, combinations, count))
        np.add.at(adjoints, self._outputs, weights.T)
        for layer in reversed(self._layers):
            edges = layer.slopes(state)[:, None] * adjoints[layer.nodes][layer.owners]
            distinct, scatter = layer.scatter
            flat = scatter @ edges.reshape(len(edges), combinations * count)
            adjoints[distinct] += flat.reshape(len(distinct), combinations, count)
        return adjoints[self._inputs].T

    def jacobians(self, state: Floats) -> Floats:
        """By point, expression and variable."""
        size = len(self._outputs)
        return self.gradients(state, np.broadcast_to(np.eye(size), (state.shape[1], size, size)))
