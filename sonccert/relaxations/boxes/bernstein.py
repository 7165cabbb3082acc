"""Bernstein coefficients with bisection: on a box, a polynomial is at least the least of them.

Constraints besides the box are subtracted from the objective, with multipliers for each box.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

import numpy as np

from sonccert.algebra import signomials
from sonccert.algebra.expressions import ZERO, constant
from sonccert.algebra.rationals import power_of_two
from sonccert.algebra.signomials import UNIT, Signomial, single
from sonccert.algebra.statement import Relation
from sonccert.certificate.statements.rules import Cases, Proof
from sonccert.deadline import Deadline, OutOfTime
from sonccert.relaxations.boxes.nesting import Axis, nested
from sonccert.relaxations.program import Aim, Bound, Program, Side, bounded_base, proved_bound
from sonccert.solvers.arrays import Floats
from sonccert.solvers.simplex import Simplex

_MAX_COEFFICIENTS = 1_000_000
_MAX_DEGREE = 60
_MAX_DEPTH = 100


@dataclass
class _Node:
    """`corner` is the least coefficient's place, and `axis` the one to split."""

    sides: list[tuple[Side, Side]]
    depth: int
    bound: float
    multipliers: Sequence[float]
    corner: tuple[int, ...]
    axis: int
    relation: Relation | None = None
    children: list["_Node"] = field(default_factory=list)


def bounds_by_bernstein(
    program: Program, aim: Aim, deadline: Deadline, most_boxes: float = math.inf
) -> Iterator[Bound]:
    """For a polynomial program with two sides for each base."""
    lower, upper = program.sides
    boxed = all(i in lower and i in upper and lower[i].value < upper[i].value for i in program.used)
    if not boxed or not 0 < len(program.used) < 20 or program.denominator != UNIT:
        return
    degrees = [int(max(dict(m).get(i, 0) for m in program.monomials)) for i in program.used]
    size = math.prod(d + 1 for d in degrees)
    if size > _MAX_COEFFICIENTS or sum(degrees) > 2 * _MAX_DEGREE or max(degrees) > _MAX_DEGREE:
        return
    tensors = _Tensors(program, degrees)
    total = max(map(signomials.degree, program.monomials))
    per_box = 2e-3 + 2e-4 * min(size, 4 * math.comb(int(total) + len(degrees), len(degrees)))
    root = tensors.node([(lower[i], upper[i]) for i in program.used], 0, deadline)
    queue, serials = [(root.bound, 0, root)], itertools.count(1)
    with suppress(OutOfTime):
        while (node := queue[0][2]).bound < aim.enough and node.depth < _MAX_DEPTH:
            if len(queue) >= most_boxes or per_box * len(queue) > deadline.remaining:
                break
            if len(queue).bit_count() == 1 or (node.axis < 0 and not node.multipliers):
                aim.tell(f"Bernstein coefficients on {len(queue)} boxes", node.bound)
                aim.offer(tensors.point(node), deadline)
            if node.bound >= aim.enough or node.axis < 0:
                break
            tensors.split(node, deadline)
            heapq.heappop(queue)
            for child in node.children:
                heapq.heappush(queue, (child.bound, next(serials), child))

    def prove(gamma: Fraction, deadline: Deadline) -> Proof | None:
        proof = tensors.proof(root, gamma, deadline)
        return proof and proof.preceded(*program.steps)

    bound, seconds = queue[0][0], per_box * len(queue)
    if math.isfinite(bound) and aim.wants(bound):
        yield Bound(Fraction(bound), prove, seconds)
    # The coefficient at a corner is the value there, so a minimum at a corner is found exactly.
    value = aim.value
    if (
        value is not None
        and bound < value <= bound + 4 * tensors.noise
        and (proof := prove(value, deadline))
    ):
        yield proved_bound(program.f, value, proof, seconds)


@cache
def _binomials(degree: int) -> Floats:
    return np.array(
        [[math.comb(k, j) for j in range(degree + 1)] for k in range(degree + 1)], float
    )


def _restriction(degree: int, start: float, end: float) -> Floats:
    """The matrix that takes Bernstein coefficients on [0, 1] to those on [start, end]."""
    k, j = np.indices((degree + 1, degree + 1))

    def left(t: float) -> Floats:
        return np.asarray(_binomials(degree) * t**j * (1 - t) ** (k - j).clip(0), float)

    return left(1 - start / end)[::-1, ::-1] @ left(end)


def _transformed(tensor: Floats, matrices: Sequence[Floats]) -> Floats:
    """Each matrix along its axis, after the first axis, which lists the polynomials."""
    for matrix in matrices:
        tensor = np.tensordot(tensor, matrix, (1, 1))
    return tensor


class _Tensors:
    """The coefficients of the objective and of each constraint that is no side of the box."""

    def __init__(self, program: Program, degrees: list[int]) -> None:
        self.program, self.degrees = program, degrees
        others = [c for c in program.constraints if bounded_base(c) is None]
        self.constraints = others + [c.scaled(Fraction(-1)) for c in others if c.equation]
        lower, upper = program.sides
        self.ends = [(lower[i].value, upper[i].value) for i in program.used]
        polynomials = [program.objective, *(c.terms for c in self.constraints)]
        if len(polynomials) * math.prod(d + 1 for d in degrees) > 10 * _MAX_COEFFICIENTS:
            raise OverflowError("there are too many Bernstein coefficients")
        powers = np.zeros([len(polynomials), *(d + 1 for d in degrees)])
        for k, p in enumerate(polynomials):
            for exponent, c in self._on_cube(p, [(a, b - a) for a, b in self.ends]).items():
                powers[(k, *exponent)] = c
        matrices = [_binomials(d) / _binomials(d)[-1] for d in degrees]
        self.root = _transformed(powers, matrices)
        sizes = _transformed(np.abs(powers), matrices).reshape(len(powers), -1).max(axis=1)
        self.noises = 2e-16 * (8 + sum(degrees)) * sizes
        self.noise = float(self.noises[0])

    def _on_cube(
        self, p: Signomial, frames: Sequence[tuple[Fraction, Fraction]]
    ) -> dict[tuple[int, ...], Fraction]:
        """p with start + step·t for each base."""
        used = self.program.used
        for i, (start, step) in zip(used, frames, strict=True):
            p = signomials.substituted(p, {i: {single(i): step} | ({(): start} if start else {})})
        return {tuple(int(dict(m).get(i, 0)) for i in used): c for m, c in p.items()}

    def node(self, sides: list[tuple[Side, Side]], depth: int, deadline: Deadline) -> _Node:
        deadline.check()
        matrices = [
            _restriction(d, *(float((side.value - a) / (b - a)) for side in pair))
            for d, pair, (a, b) in zip(self.degrees, sides, self.ends, strict=True)
        ]
        tensors = _transformed(self.root, matrices)
        flat = tensors.reshape(len(tensors), -1)
        multipliers = _multipliers(flat[0], flat[1:], deadline)
        values = (flat[0] - multipliers @ flat[1:]).reshape(tensors.shape[1:])
        corner = tuple(map(int, np.unravel_index(values.argmin(), values.shape)))
        bound = float(values[corner] - self.noise - multipliers @ self.noises[1:])
        if multipliers.any():
            parts = [values, *(w * g for w, g in zip(multipliers, tensors[1:], strict=True) if w)]
            scores = [sum(np.ptp(np.diff(p, axis=i)) for p in parts) for i in range(len(corner))]
        else:
            fibres = (
                values[(*corner[:i], slice(None), *corner[i + 1 :])] for i in range(len(corner))
            )
            scores = [min(fibre[0], fibre[-1]) - values[corner] for fibre in fibres]
        axis = int(np.argmax(scores)) if max(scores) > 0 else -1
        return _Node(
            sides, depth, bound, multipliers.tolist() if multipliers.any() else (), corner, axis
        )

    def split(self, node: _Node, deadline: Deadline) -> None:
        low, high = node.sides[node.axis]
        unit = power_of_two((high.value - low.value) / 8)
        middle = round((low.value + high.value) / 2 / unit) * unit
        relation = Relation(
            self.program.bases[self.program.used[node.axis]], "<=", constant(middle)
        )
        halves = (
            (low, Side(middle, relation.difference)),
            (Side(middle, relation.negated.difference), high),
        )
        before, after = node.sides[: node.axis], node.sides[node.axis + 1 :]
        node.children = [
            self.node([*before, half, *after], node.depth + 1, deadline) for half in halves
        ]
        node.relation = relation

    def point(self, node: _Node) -> dict[str, float]:
        values = [0.0] * len(self.program.bases)
        for i, (low, high), k, d in zip(
            self.program.used, node.sides, node.corner, self.degrees, strict=True
        ):
            values[i] = float(low.value + (high.value - low.value) * k / d)
        return self.program.point_from(values)

    def proof(self, node: _Node, gamma: Fraction, deadline: Deadline) -> Proof | None:
        if node.relation and node.bound < gamma:
            holds, fails = (self.proof(child, gamma, deadline) for child in node.children)
            return holds and fails and Proof((), Cases(node.relation, holds, fails))
        pairs = zip(self.constraints, node.multipliers, strict=False)
        multiples = [c.scaled(Fraction(weight)) for c, weight in pairs if weight]
        rest = signomials.combination(
            [(1, self.program.objective), (-gamma, UNIT), *((-1, c.terms) for c in multiples)]
        )
        frames, axes = [], []
        for pair, k, d in zip(node.sides, node.corner, self.degrees, strict=True):
            near, far = pair if 2 * k <= d else pair[::-1]
            frames.append((near.value, far.value - near.value))
            axes.append(Axis(near.expression, far.expression, abs(far.value - near.value), d))
        total = nested(self._on_cube(rest, frames), axes, deadline)
        if total is None:
            return None
        summands = [total, *(c.expression for c in multiples)]
        return Proof((), self.program.identity(gamma, [e for e in summands if e != ZERO]))


def _multipliers(objective: Floats, constraints: Floats, deadline: Deadline) -> Floats:
    """The λ >= 0 for which the least coefficient of the objective - λ·constraints is greatest."""
    multipliers, chosen = np.zeros(len(constraints)), np.arange(0)
    scale = float(np.ptp(objective)) or 1.0
    sizes = np.abs(constraints).max(axis=1, initial=1e-300)
    if (constraints[:, objective.argmin()] >= 0).all():
        return multipliers
    for _ in range(12):
        values = objective - multipliers @ constraints
        if len(chosen) and values[chosen].min() <= values.min():
            break
        chosen = np.union1d(chosen, [*np.argsort(values)[:20], *constraints.argmax(axis=1)])
        simplex, ones = Simplex(len(chosen)), np.ones(len(chosen))
        rows = np.vstack([constraints[:, chosen] / sizes[:, None], 1e3 * ones, -1e3 * ones])
        simplex.add_rows(rows, np.append(np.zeros(len(constraints)), [-1e3, 1e3]))
        duals = simplex.minimise((objective[chosen] - objective.min()) / scale, deadline)[1]
        multipliers = duals[:-2] * scale / sizes
    return multipliers
