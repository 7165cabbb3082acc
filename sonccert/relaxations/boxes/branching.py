"""Branch and reduce (Ryoo and Sahinidis), for any program whose monomials are bounded.

The box with the least bound is tightened by its linear program, and split where that is farthest
from the truth. A proof supposes f < γ, so the objective tightens boxes too.
"""

import heapq
import itertools
import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from sonccert.algebra.signomials import monomial_at, single
from sonccert.deadline import Deadline, OutOfTime
from sonccert.relaxations.boxes.box import LOWER, UPPER, Box, Empty
from sonccert.relaxations.boxes.facts import (
    Fact,
    Node,
    combined,
    leaves,
    needed,
    rounded,
    tree_proof,
)
from sonccert.relaxations.boxes.linearisation import Linearisation, LinearProgram, Relaxed
from sonccert.relaxations.program import Bound, Progress, SignomialProgram

_MAX_COLUMNS = 600
_MAX_DEPTH = 100
# Seconds to write and check one use of a fact: in polynomials, and with roots or denominators.
_USE, _SIGNOMIAL_USE = 1.1e-4, 2.2e-4


@dataclass
class _Open:
    """`bound` holds on the box, by its node's refutation."""

    box: Box
    bound: float
    cuts: list[Fact]
    relaxed: Relaxed | None = None


def bounds_by_branching(
    program: SignomialProgram, progress: Progress, deadline: Deadline, all_or_nothing: bool = False
) -> Iterator[Bound]:
    """The search ends while there is still time to write its proof and check it.

    A proof takes several times as long as its search. If the bound is `all_or_nothing`, that time
    may lie past the deadline, since no work will follow.
    """
    if len(program.monomials) > _MAX_COLUMNS:
        return
    search = _BranchAndReduce(program, progress)
    if len(search.model.columns) > _MAX_COLUMNS or not search.begin(deadline):
        return
    seconds, counted, end = 0.0, -math.inf, (progress.end if all_or_nothing else deadline).end
    with suppress(OutOfTime):
        while search.queue and search.queue[0][0] < search.target:
            if time.monotonic() > counted + seconds / 100:
                seconds, counted = progress.expected(search.seconds()), time.monotonic()
                progress.tell(f"branching, with {len(search.queue)} boxes open", search.queue[0][0])
            if not search.advance(Deadline(min(deadline.end, end - 1.1 * seconds))):
                break
    bound = min([search.target, *(entry[0] for entry in search.queue[:1])])
    if math.isfinite(bound) and (
        bound == search.target if all_or_nothing else progress.wants(bound)
    ):
        yield Bound(
            Fraction(bound), partial(tree_proof, program, search.model.node), search.seconds()
        )


class _BranchAndReduce:
    def __init__(self, program: SignomialProgram, progress: Progress) -> None:
        self.program, self.progress, self.model = program, progress, Linearisation(program)
        self.queue: list[tuple[float, int, _Open]] = []
        self.serials, self.visits, self._target = itertools.count(), 0, math.inf

    @property
    def target(self) -> float:
        """It never rises, so what follows from f < target stays true."""
        self._target = min(self._target, math.nextafter(self.progress.enough, math.inf))
        return self._target

    def _cutoffs(self) -> list[Fact]:
        return [self.model.cutoff(self.target)] if self.target < math.inf else []

    def seconds(self) -> float:
        facts = needed(leaf.refutation for leaf in leaves(self.model.node))
        plain = all(k > 0 and k.denominator == 1 for m in self.model.columns for _, k in m)
        return (_USE if plain else _SIGNOMIAL_USE) * sum(2 + len(fact.needs) for fact in facts)

    def begin(self, deadline: Deadline) -> bool:
        """False if some monomial has no bound."""
        box = self.model.root()
        with suppress(Empty):
            self.model.propagate(box, self._cutoffs(), 12, deadline)
            if not all(map(math.isfinite, box.ends[LOWER] + box.ends[UPPER])):
                return False
            box.root = box.copy(box.node)
            self._relax(entry := _Open(box, -math.inf, []), deadline)
            self._push([entry])
        return True

    def _push(self, entries: list[_Open]) -> None:
        for entry in entries:
            heapq.heappush(self.queue, (entry.bound, next(self.serials), entry))

    def _relax(self, entry: _Open, deadline: Deadline) -> LinearProgram:
        box = entry.box
        program = LinearProgram(self.model, box, entry.cuts)
        entry.relaxed, entry.cuts = program.minimise(deadline), program.cuts
        cutoff = (1.0, self.model.cutoff(0))
        refutation = box.constant_fact(combined(box.node, [cutoff, *entry.relaxed.multiples]))
        bound = -refutation.terms[0] - 1e-13 * abs(refutation.terms[0])
        if bound > entry.bound:
            entry.bound, box.node.refutation = bound, refutation
        return program

    def advance(self, deadline: Deadline) -> bool:
        """Improve the least bound; False if that cannot be done. OutOfTime leaves a whole tree."""
        entry = self.queue[0][2]
        if entry.box.node.depth >= _MAX_DEPTH:
            return False
        self.visits += 1
        try:
            self._suggest(entry, deadline)
            self._reduce(entry, deadline)
            entries = [entry] if entry.bound >= self.target else self._split(entry, deadline)
        except Empty:
            entries = []
        if entries is None:
            return False
        heapq.heappop(self.queue)
        self._push(entries)
        return True

    def _bases(self, entry: _Open) -> list[float]:
        assert entry.relaxed is not None
        places = (self.model.columns.get(single(i)) for i in range(len(self.program.bases)))
        return [0.0 if j is None else entry.relaxed.point[j] for j in places]

    def _suggest(self, entry: _Open, deadline: Deadline) -> None:
        if self.visits < 5 or self.visits % math.isqrt(4 * self.visits) == 0:
            self.progress.offer(self.program.point_from(self._bases(entry)), deadline)

    def _reduce(self, entry: _Open, deadline: Deadline) -> None:
        """Tighten for as long as that does about as well as a split."""
        box = entry.box
        program = self._relax(entry, deadline)
        for _ in range(20):
            if entry.bound >= self.target:
                return
            before = [box.width(j) for j in self.model.curved]
            program.add(self._cutoffs())
            program.tighten(deadline)
            shrunk = math.prod(
                box.width(j) / w for j, w in zip(self.model.curved, before, strict=True) if w
            )
            if shrunk == 1:
                return
            self.model.propagate(box, [], 1, deadline)
            program = self._relax(entry, deadline)
            if shrunk > 0.5:
                return

    def _split(self, entry: _Open, deadline: Deadline) -> list[_Open] | None:
        if (choice := self._choice(entry)) is None:
            return None
        (column, value), node = choice, entry.box.node
        children = [Node(node.depth + 1, refutation=node.refutation) for _ in range(2)]
        entries = []
        for end, child in zip((UPPER, LOWER), children, strict=True):
            box = entry.box.copy(child)
            box.suppose(column, end, value)
            with suppress(Empty):
                self.model.propagate(box, self._cutoffs(), 2, deadline)
                self._relax(inner := _Open(box, entry.bound, entry.cuts), deadline)
                entries.append(inner)
        node.relation, node.children = entry.box.relation(column, UPPER, value), tuple(children)
        return entries

    def _choice(self, entry: _Open) -> tuple[int, float] | None:
        """The base that has the most part in the errors of the columns that matter."""
        box, relaxed, bases = entry.box, entry.relaxed, self._bases(entry)
        assert relaxed is not None and box.root is not None
        spreads = {
            j: box.width(j) / math.sqrt(box.size(j) * box.root.width(j))
            for j in self.model.curved
            if box.width(j) > 1e-9 * box.size(j)
        }
        scores = dict.fromkeys(spreads, 0.0)
        gap = min(self.target - entry.bound, 1 + abs(entry.bound))
        for j, weight in relaxed.lagrangian.items():
            error = min(abs(relaxed.point[j] - monomial_at(box.monomials[j], bases)), box.width(j))
            error *= abs(weight) + 1e-3 * gap / (box.root.width(j) or 1)
            factors = {self.model.columns[single(i)]: abs(float(k)) for i, k in box.monomials[j]}
            shares = {i: k * spreads[i] ** 2 for i, k in factors.items() if i in spreads}
            for i, share in shares.items():
                scores[i] += error * share / sum(shares.values())
        if not scores:
            return None
        j = max(scores, key=lambda j: (scores[j], spreads[j]))
        low, high = box.ends[LOWER][j], box.ends[UPPER][j]
        middle = math.sqrt(low * high) if low > 0 else (low + high) / 2
        value = 0.0 if abs(low + high) < 0.6 * (high - low) else (middle + relaxed.point[j]) / 2
        return j, rounded(value, True, min(value - low, high - value) / 16)
