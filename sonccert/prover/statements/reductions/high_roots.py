"""A root of a high order is better bounded than cleared, which would raise the degree as much."""

from collections.abc import Iterator
from pkgutil import resolve_name

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.search import Way

_HIGH = 20


def by_bounds(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """The relaxations are loaded only if there is one."""
    found = atoms(relation.difference for relation in (sequent.goal, *sequent.facts))
    if any(atom.number.denominator >= _HIGH for atom in found):
        yield from resolve_name("sonccert.prover.minima.statements:cheap_bounds")(sequent, deadline)
