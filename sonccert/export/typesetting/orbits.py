"""Terms that make whole orbits under a cycle, or under all permutations, of some names.

Two terms count as the same if they expand alike and are defined at the same points, so an orbit
is exactly the sum or the product of its terms. Only terms that look alike are compared.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from sonccert.export.typesetting.shapes import split_constant, variable_power
from sonccert.kernel.expansion import atoms, expander
from sonccert.kernel.expressions import Expression, renamer, variable
from sonccert.kernel.faults import Budget, TooLarge
from sonccert.kernel.statement import conditions

Cycles = tuple[tuple[str, ...], ...]

# All permutations are tried for no more names than this.
_MAX_SYMMETRIC = 6
_WORK = 3_000_000


@dataclass(frozen=True)
class Orbit:
    """The terms at `places` are the images of the first, as all the `cycles` move together.

    The whole group gives each of them `repeats` times.
    """

    places: tuple[int, ...]
    cycles: Cycles
    kind: Literal["cyc", "sym"]
    repeats: int = 1


def find_orbits(
    terms: Sequence[Expression], variables: Sequence[str], definitions: Mapping[str, Expression]
) -> list[Orbit]:
    """Orbits with no term in common. `definitions` gives each defined name in the `variables`.

    >>> from sonccert.kernel.spelling import read_expression
    >>> find_orbits(read_expression("a*b + 1 + c*a + b*c").operands, "abc", {})
    [Orbit(places=(0, 3, 2), cycles=(('a', 'b', 'c'),), kind='cyc', repeats=1)]
    """
    found: list[Orbit] = []
    looks = [(len(term.variables), abs(split_constant(term)[0])) for term in terms]
    counts = Counter(looks)
    free = [i for i, look in enumerate(looks) if look[0] and counts[look] >= 3]
    if len(free) < 3:
        return found
    uses = Counter(name for i in free for name in terms[i].variables)
    own, defined = ([name for name in names if name in uses] for names in (variables, definitions))
    budget = Budget("finding orbits", _WORK)
    with suppress(TooLarge, ZeroDivisionError):
        for cycles in dict.fromkeys(_candidates(own, defined, uses)):
            size = len(cycles[0])
            if not 3 <= size <= len(free):
                continue
            moves = [_move(cycles, size)]
            if size <= _MAX_SYMMETRIC and len(free) > size:
                moves.append(_move(cycles, 2))
            values = {name: definitions[name] for name in defined}
            moves = moves[: _respectful(moves, values, budget)]
            if moves:
                found += _orbits({i: terms[i] for i in free}, cycles, moves, budget)
                taken = {place for orbit in found for place in orbit.places}
                free = [i for i in free if i not in taken]
    return found


def monomial(term: Expression) -> tuple[Fraction, list[tuple[str, int]]] | None:
    """The coefficient and the power of each name, if the term is plainly that."""
    coefficient, factors = split_constant(term)
    powers = list(filter(None, map(variable_power, factors)))
    return (coefficient, powers) if len(powers) == len(factors) == len(term.variables) else None


def _candidates(own: list[str], defined: list[str], uses: Counter[str]) -> Iterator[Cycles]:
    """All the names; then, for sums with a parameter, the names that are used equally often."""
    if len(own) == len(defined):
        yield tuple(own), tuple(defined)
    for names in (own, defined):
        yield (tuple(names),)
        classes = defaultdict(list)
        for name in names:
            classes[uses[name]].append(name)
        for alike in (names, *list(classes.values())[:4]):
            yield (tuple(alike),)
            if len(alike) % 2 == 0:
                yield tuple(alike[: len(alike) // 2]), tuple(alike[len(alike) // 2 :])


def _move(cycles: Cycles, count: int) -> dict[str, str]:
    """The first `count` names of each cycle, turned by one."""
    return {names[i]: names[(i + 1) % count] for names in cycles for i in range(count)}


def _respectful(
    moves: list[dict[str, str]], values: Mapping[str, Expression], budget: Budget
) -> int:
    """How many of the first moves mean the same before and after defined names are written out.

    A move of defined names alone must move them all, and speaks of them as letters.
    """
    if not values or moves[0].keys() <= values.keys():
        return len(moves) if len(values) in (0, len(moves[0])) else 0
    for count, move in enumerate(moves):
        turned = list(map(renamer(move), values.values()))
        wanted = [values.get(name := move.get(old, old), variable(name)) for old in values]
        keys = _keys(turned + wanted, budget)
        if keys[: len(turned)] != keys[len(turned) :]:
            return count
    return len(moves)


def _keys(expressions: Sequence[Expression], budget: Budget) -> list[Hashable]:
    names = sorted(frozenset[str]().union(*(e.variables for e in expressions)))
    ring = expander(names, atoms(expressions), budget.spend)
    return [
        (ring.shape(e), frozenset((c.comparison, ring.shape(c.left)[0]) for c in conditions([e])))
        for e in expressions
    ]


def _moved_keys(
    terms: list[Expression], moves: list[dict[str, str]], budget: Budget
) -> list[list[Hashable]]:
    """For each move, the keys of the terms after it. Monomials need no expansion."""
    plain = list(map(monomial, terms))
    others = [term for term, parts in zip(terms, plain, strict=True) if parts is None]
    moved = [rename(term) for rename in map(renamer, moves) for term in others]
    expanded = iter(_keys(moved, budget) if moved else ())

    def key(coefficient: Fraction, powers: list[tuple[str, int]], move: dict[str, str]) -> Hashable:
        return *coefficient.as_integer_ratio(), frozenset((move.get(x, x), k) for x, k in powers)

    return [[key(*parts, move) if parts else next(expanded) for parts in plain] for move in moves]


def _orbits(
    terms: Mapping[int, Expression], cycles: Cycles, moves: list[dict[str, str]], budget: Budget
) -> Iterator[Orbit]:
    size = len(cycles[0])
    own, *images = _moved_keys(list(terms.values()), [{}, *moves], budget)
    key_at = dict(zip(terms, own, strict=True))
    following = [dict(zip(own, keys, strict=True)) for keys in images]
    unused: dict[Hashable, list[int]] = defaultdict(list)
    for place in reversed(list(terms)):
        unused[key_at[place]].append(place)

    def closure(start: Hashable, maps: Sequence[Mapping[Hashable, Hashable]]) -> list[Hashable]:
        """Nothing if an image is not among the unused terms."""
        orbit, seen = [start], {start}
        for key in orbit:
            if not unused.get(key):
                return []
            fresh = [image for image in dict.fromkeys(m[key] for m in maps) if image not in seen]
            orbit += fresh
            seen.update(fresh)
        budget.spend(len(orbit))
        return orbit

    for place, key in key_at.items():
        if place not in unused[key][-1:]:
            continue
        if len(whole := closure(key, following)) > size:
            places = tuple(unused[image].pop() for image in whole)
            yield Orbit(places, cycles, "sym", math.factorial(size) // len(whole))
        elif len(turns := closure(key, following[:1])) == size:
            yield Orbit(tuple(unused[image].pop() for image in turns), cycles, "cyc")
