"""Which monomials the squares may use, from the sparsest choice to the full one.

Variables that never meet fall into separate cliques (Waki, Kim, Kojima and Muramatsu). In a clique,
monomials fall into blocks by the program's sign symmetries, or more finely by the terms that their
products can reach (Wang, Magron, Lasserre and Mai's CS-TSSOS).
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from sonccert.algebra import signomials
from sonccert.algebra.signomials import Monomial, graded, over, times, total_degree
from sonccert.deadline import Deadline
from sonccert.relaxations.program import TRIVIAL, Constraint, SignomialProgram
from sonccert.relaxations.squares.chordal import chordal_cliques
from sonccert.relaxations.squares.implied import linear_products, restricted, with_intervals
from sonccert.solvers.semidefinite import expected_seconds
from sonccert.sos.program.assembly import Block
from sonccert.sos.program.bases import divides, irreducible, monomials_of
from sonccert.sos.program.signs import SignSymmetry, parity

_MAX_BASIS = 1_500
MAX_BLOCK = 330
# Products of two linear constraints get squares as multipliers if that adds no more entries.
_PRODUCT_ENTRIES = 4_000


@dataclass(frozen=True)
class Layout:
    """The blocks, each with its constraint as its label, and the `multiples` of equations.

    `size` counts the monomials in the identity.
    """

    blocks: Sequence[Block]
    multiples: Sequence[tuple[Constraint, Monomial]]
    size: int

    @cached_property
    def seconds(self) -> float:
        orders = [len(block.monomials) for block in self.blocks]
        entries = sum(len(b.monomials) ** 2 * (4 + len(b.weight)) for b in self.blocks)
        return expected_seconds(len(self.multiples), orders, self.size) + 5e-6 * entries

    @property
    def largest(self) -> int:
        return max(len(block.monomials) for block in self.blocks)

    @property
    def key(self) -> object:
        return self.size, len(self.multiples), sorted(len(block.monomials) for block in self.blocks)


def layouts(program: SignomialProgram, order: int, deadline: Deadline) -> Iterator[list[Layout]]:
    """For identities of degree 2·order: for ever larger cliques, the layouts worth trying."""
    constraints = [c for c in with_intervals(program) if total_degree(c.terms) <= 2 * order]
    parts = (program.objective, program.denominator, *(c.terms for c in constraints))
    by_terms = [[i for i, _ in monomial] for part in parts for monomial in part]
    by_constraints = by_terms + [sorted(signomials.indices(c.terms)) for c in constraints]
    seen = []
    for groups in (by_terms, by_constraints, [program.used]):
        if max(math.comb(len(group) + order, order) for group in [[], *groups]) > _MAX_BASIS:
            return
        cliques = sorted(chordal_cliques(groups)) or [()]
        if max(math.comb(len(clique) + order, order) for clique in cliques) > _MAX_BASIS:
            return
        if cliques not in seen:
            seen.append(cliques)
            planner = _CliquePlanner(program, constraints, cliques, order, deadline)
            full = planner.by_signs()
            sparse = []
            if full is None or (full.seconds > 0.5 and full.largest > 12):
                most = full.largest // 2 if full else MAX_BLOCK
                sparse = planner.by_terms(most)
            yield [*sparse, full] if full else sparse


def _block(c: Constraint, monomials: Iterable[Monomial]) -> Block:
    return Block(c.terms, tuple(monomials), label=c)


class _CliquePlanner:
    def __init__(
        self,
        program: SignomialProgram,
        constraints: Sequence[Constraint],
        cliques: Sequence[tuple[int, ...]],
        order: int,
        deadline: Deadline,
    ) -> None:
        self.program, self.cliques, self.order, self.deadline = program, cliques, order, deadline
        self.homes: dict[int, list[tuple[int, ...]]] = {}
        for clique in sorted(cliques, key=len, reverse=True):
            for i in clique:
                self.homes.setdefault(i, []).append(clique)
        self.inequalities = [(c, self._cliques_of(c)[0]) for c in constraints if not c.equation]
        self.inequalities += [
            part for c in constraints if self._cliques_of(c) == [()] for part in self._parts(c)
        ]
        self.equations = [(c, q) for c in constraints if c.equation for q in self._cliques_of(c)]
        self.terms = {*program.objective, *program.denominator}
        self.terms.update(*(c.terms for c in constraints))
        self.signs = SignSymmetry(self.terms)

    def _cliques_of(self, c: Constraint) -> list[tuple[int, ...]]:
        """A constraint that no clique holds has a constant multiplier."""
        variables = signomials.indices(c.terms)
        near = self.homes.get(min(variables, default=-1), [])
        return [clique for clique in near if variables.issubset(clique)] or [()]

    def _parts(self, c: Constraint) -> Iterator[tuple[Constraint, tuple[int, ...]]]:
        for clique in sorted({q for i in signomials.indices(c.terms) for q in self.homes[i]}):
            if part := restricted(self.program, c, clique):
                yield part, clique

    def _basis(self, c: Constraint, clique: tuple[int, ...]) -> list[Monomial]:
        self.deadline.check()
        return monomials_of(clique, range((2 * self.order - total_degree(c.terms)) // 2 + 1))

    def _products(self, block: Block) -> Iterator[Monomial]:
        self.deadline.check()
        return itertools.starmap(times, itertools.combinations_with_replacement(block.monomials, 2))

    def _multiples(self) -> list[tuple[Constraint, Monomial]]:
        found = {}
        for c, clique in self.equations:
            self.deadline.check()
            for m in monomials_of(clique, range(2 * self.order - total_degree(c.terms) + 1)):
                if not self.signs.character(m):
                    found[id(c), m] = c, m
        return list(found.values())

    def _finished(
        self,
        blocks: list[Block],
        multiples: list[tuple[Constraint, Monomial]],
        extra: Iterable[Constraint],
    ) -> Layout:
        """With constant multiples of the extra constraints that bring no new monomial."""
        reached = set(self.terms)
        for block in blocks:
            if block.label is TRIVIAL:
                reached.update(self._products(block))
        reached.update(times(m, term) for c, m in multiples for term in c.terms)
        more = [_block(c, [()]) for c in extra if reached.issuperset(c.terms)]
        return Layout(blocks + more, multiples, len(reached))

    def by_signs(self) -> Layout | None:
        owners = [(TRIVIAL, clique) for clique in self.cliques] + self.inequalities
        products = linear_products(self.program)
        if len(self.cliques) == 1 and self.signs.rank == len(self.cliques[0]):
            size = math.comb(len(self.cliques[0]) + self.order - 1, self.order - 1)
            if len(products) * math.comb(size + 1, 2) <= _PRODUCT_ENTRIES:
                owners, products = owners + [(c, self.cliques[0]) for c in products], []
        leads: dict[tuple[int, ...], list[Monomial]] = {}
        for c, clique in self.equations:
            if any(c.terms):
                leads.setdefault(clique, []).append(max(c.terms, key=graded))
        blocks = []
        for c, clique in owners:
            basis = irreducible(self._basis(c, clique), leads.get(clique, ()))
            blocks += [_block(c, group) for group in self.signs.split(basis)]
        if max(len(block.monomials) for block in blocks) > MAX_BLOCK:
            return None
        return self._finished(blocks, self._multiples(), products)

    def by_terms(self, largest: int) -> list[Layout]:
        """First with multipliers that are sums of squared monomials, then with one step more."""
        found = []
        reached: set[Monomial] = set()
        for _ in range(2):
            blocks = self._all_blocks(self.inequalities, reached)
            multiples = [
                (c, m)
                for c, m in self._multiples()
                if not parity(m) or any(times(m, term) in reached for term in c.terms)
            ]
            reached |= self.terms
            products = ((b.label, m) for b in blocks for m in self._products(b))
            for c, m in itertools.chain(multiples, products):
                reached.update(times(m, term) for term in c.terms)
            own = self._all_blocks([(TRIVIAL, clique) for clique in self.cliques], reached)
            if max(len(block.monomials) for block in own) > largest:
                break
            reached.update(m for block in own for m in self._products(block))
            found.append(self._finished(own + blocks, multiples, linear_products(self.program)))
            if found[-1].seconds > self.deadline.remaining:
                break
        return found

    def _all_blocks(
        self, owners: Iterable[tuple[Constraint, tuple[int, ...]]], reached: Iterable[Monomial]
    ) -> list[Block]:
        by_first: dict[int, list[Monomial]] = {}
        for m in filter(None, reached):
            by_first.setdefault(m[0][0], []).append(m)
        return [
            block
            for c, clique in owners
            for block in self._blocks(c, clique, [m for i in clique for m in by_first.get(i, ())])
        ]

    def _blocks(self, c: Constraint, clique: tuple[int, ...], near: list[Monomial]) -> list[Block]:
        """Two monomials are joined if their product, times a term of c, is among those near."""
        basis = self._basis(c, clique)
        places = {m: i for i, m in enumerate(basis)}
        edges: list[tuple[int, ...]] = [(i,) for i in range(len(basis))]
        inside = set(clique)
        for term in c.terms if len(basis) > 1 else ():
            for m in (over(m, term) for m in near if divides(term, m)):
                self.deadline.check()
                if all(i in inside for i, _ in m):
                    for powers in itertools.product(*(range(int(k) + 1) for _, k in m)):
                        left = tuple((i, k) for (i, _), k in zip(m, powers, strict=True) if k)
                        if left in places and (right := over(m, left)) in places:
                            edges.append((places[left], places[right]))
        return [_block(c, (basis[i] for i in part)) for part in chordal_cliques(edges)]
