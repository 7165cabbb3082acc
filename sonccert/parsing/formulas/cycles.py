"""Cyclic and symmetric sums and products: over which variables they run, and their terms."""

import itertools
import re
from collections.abc import Collection, Iterator, Sequence

from sonccert.kernel.expressions import Expression, renamer
from sonccert.kernel.polynomial import variable_order
from sonccert.parsing.lexical.alphabet import LETTER_CALLED


def is_run(names: Collection[str]) -> bool:
    """Whether names follow one another, as a, b, c and x1, x2, x3 do."""
    places = []
    for name in names:
        if indexed := re.fullmatch(r"(\D+)([0-9]{1,9})", name):
            places.append((indexed[1], int(indexed[2])))
        elif len(letter := LETTER_CALLED.get(name, name)) == 1:
            places.append(("", ord(letter)))
        else:
            return False
    return all((stem, k + 1) == after for (stem, k), after in itertools.pairwise(sorted(places)))


def default_cycle(
    names: Collection[str], listed: Sequence[str] | None, introduced: Collection[str]
) -> list[str] | None:
    """All the variables, if nothing suggests that one is a parameter or that one is missing.

    >>> [default_cycle(names, None, "") for names in ("cab", "ab", "abck")]
    [['a', 'b', 'c'], None, None]
    """
    cycle = sorted(names, key=variable_order) if listed is None else list(listed)
    least = 2 if listed is not None or set(introduced) >= set(cycle) else 3
    return cycle if len(cycle) >= least and is_run(cycle) else None


def images(e: Expression, cycles: Sequence[Sequence[str]], cyclic: bool) -> Iterator[Expression]:
    """e under each rotation, or each permutation, of all the cycles together."""
    n = len(cycles[0])
    rotations = ([(i + shift) % n for i in range(n)] for shift in range(n))
    for order in rotations if cyclic else itertools.permutations(range(n)):
        yield renamer({cycle[i]: cycle[j] for cycle in cycles for i, j in enumerate(order)})(e)
