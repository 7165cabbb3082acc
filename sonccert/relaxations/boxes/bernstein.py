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

import numpy as np

from sonccert.algebra import signomials
from sonccert.algebra.rounding import power_of_two
from sonccert.algebra.signomials import UNIT
from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.expressions import ZERO, constant
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Proof
from sonccert.relaxations.boxes.coefficients import Coefficients, best_multipliers, on_cube
from sonccert.relaxations.boxes.nesting import Axis, nested
from sonccert.relaxations.program import (
    Bound,
    Progress,
    Side,
    SignomialProgram,
    bounded_base,
    proved_bound,
)

_MAX_COEFFICIENTS = 1_000_000
_MAX_DEGREE = 60
_MAX_DEPTH = 100
_Sides = list[tuple[Side, Side]]


@dataclass
class _Node:
    """`corner` is the least coefficient's place, and `axis` the one to split."""

    sides: _Sides
    depth: int
    source: Coefficients
    bound: float
    multipliers: Sequence[float]
    corner: tuple[int, ...]
    axis: int
    relation: Relation | None = None
    children: list["_Node"] = field(default_factory=list)


def bounds_by_bernstein(
    program: SignomialProgram, progress: Progress, deadline: Deadline, most_boxes: float = math.inf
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
    root = tensors.node([(lower[i], upper[i]) for i in program.used], 0, None, deadline)
    queue, serials = [(root.bound, 0, root)], itertools.count(1)
    with suppress(OutOfTime):
        while (node := queue[0][2]).bound < progress.enough and node.depth < _MAX_DEPTH:
            is_late = progress.expected(per_box * len(queue)) > deadline.remaining
            if is_late or len(queue) >= most_boxes:
                break
            if len(queue).bit_count() == 1 or (node.axis < 0 and not node.multipliers):
                progress.tell(f"Bernstein coefficients on {len(queue)} boxes", node.bound)
                progress.offer(tensors.point(node), deadline)
            if node.bound >= progress.enough or node.axis < 0:
                break
            room = float(progress.value or 0) - progress.enough
            tensors.split(node, room / 10 if room > 0 else math.inf, deadline)
            heapq.heappop(queue)
            for child in node.children:
                heapq.heappush(queue, (child.bound, next(serials), child))

    def prove(gamma: Fraction, deadline: Deadline) -> Proof | None:
        proof = tensors.proof(root, gamma, deadline)
        return proof and proof.preceded(*program.steps)

    bound, seconds = queue[0][0], per_box * len(queue)
    if math.isfinite(bound) and progress.wants(bound):
        yield Bound(Fraction(bound), prove, seconds)
    # The coefficient at a corner is the value there, so a minimum at a corner is found exactly.
    value = progress.value
    is_near = value is not None and bound < value <= bound + 4 * root.source.noises[0]
    if value is not None and is_near and (proof := prove(value, deadline)):
        yield proved_bound(program.f, value, proof, seconds)


class _Tensors:
    """The coefficients of the objective and of each constraint that is no side of the box."""

    def __init__(self, program: SignomialProgram, degrees: list[int]) -> None:
        self.program, self.degrees = program, degrees
        others = [c for c in program.constraints if bounded_base(c) is None]
        self.constraints = others + [c.scaled(Fraction(-1)) for c in others if c.equation]
        self.polynomials = [program.objective, *(c.terms for c in self.constraints)]
        if len(self.polynomials) * math.prod(d + 1 for d in degrees) > 10 * _MAX_COEFFICIENTS:
            raise OverflowError("there are too many Bernstein coefficients")

    def node(
        self, sides: _Sides, depth: int, source: Coefficients | None, deadline: Deadline
    ) -> _Node:
        deadline.check()
        box = [(low.value, high.value) for low, high in sides]
        source = source or Coefficients(self.polynomials, self.program.used, self.degrees, box)
        tensors = source.on(box)
        flat = tensors.reshape(len(tensors), -1)
        multipliers = best_multipliers(flat[0], flat[1:], deadline)
        values = (flat[0] - multipliers @ flat[1:]).reshape(tensors.shape[1:])
        corner = tuple(map(int, np.unravel_index(values.argmin(), values.shape)))
        bound = float(values[corner] - source.noises @ [1, *multipliers])
        if multipliers.any():
            parts = [values, *(w * g for w, g in zip(multipliers, tensors[1:], strict=True) if w)]
            scores = [sum(np.ptp(np.diff(p, axis=i)) for p in parts) for i in range(len(corner))]
        else:
            fibres = (
                values[(*corner[:i], slice(None), *corner[i + 1 :])] for i in range(len(corner))
            )
            scores = [min(fibre[0], fibre[-1]) - values[corner] for fibre in fibres]
        axis = int(np.argmax(scores)) if max(scores) > 0 else -1
        weights = multipliers.tolist() if multipliers.any() else ()
        return _Node(sides, depth, source, bound, weights, corner, axis)

    def split(self, node: _Node, accuracy: float, deadline: Deadline) -> None:
        """The coefficients are made afresh now and then, if the larger box's are too noisy."""
        source = None if node.source.noises[0] > accuracy and node.depth % 3 == 2 else node.source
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
            self.node([*before, half, *after], node.depth + 1, source, deadline) for half in halves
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
            frames.append((near.value, far.value))
            axes.append(Axis(near.expression, far.expression, abs(far.value - near.value), d))
        total = nested(on_cube(rest, self.program.used, frames), axes, deadline)
        if total is None:
            return None
        summands = [total, *(c.expression for c in multiples)]
        return Proof((), self.program.identity(gamma, [e for e in summands if e != ZERO]))
