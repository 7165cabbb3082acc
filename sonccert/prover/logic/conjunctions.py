"""One case: relations that are all to hold. There is a point that meets them, or a proof of none.

Relations that share no variable are settled apart, and each group only once.
"""

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import FALSE, NONNEGATIVE, POSITIVE, Relation
from sonccert.kernel.statement import Statement, conditions
from sonccert.points.counterexamples import find_counterexample
from sonccert.prover.logic.cells import cell_point
from sonccert.prover.logic.linear import degree, linear_point, terms_of
from sonccert.prover.statements.reductions.hypotheses import linked

Group = tuple[Relation, ...]
Values = Mapping[str, Number] | IsolatedPoint
# With so few variables a grid of simple points is quicker than a linear program, and neater.
_FEW_VARIABLES = 3


def names(relations: Iterable[Relation]) -> frozenset[str]:
    return frozenset[str]().union(*(r.difference.variables for r in relations))


def groups(relations: Iterable[Relation]) -> list[Group]:
    """The finest groups between which no variable is shared, each in order. Small ones first."""
    distinct = dict.fromkeys(relations)
    classes = linked(r.difference.variables for r in distinct)
    places = {x: place for place, members in enumerate(classes) for x in members}
    found: dict[int | Relation, list[Relation]] = {}
    for r in distinct:
        own = r.difference.variables
        found.setdefault(places[min(own)] if own else r, []).append(r)
    return sorted(map(tuple, found.values()), key=lambda group: (len(group), bool(names(group))))


def largest_inequality(group: Collection[Relation]) -> Relation | None:
    """By degree, and then by length."""
    inequalities = [r for r in group if r.signs in (NONNEGATIVE, POSITIVE)]
    return max(inequalities, key=lambda r: (degree(r), r.difference.size), default=None)


def _with_equations(group: Group) -> Group:
    """Each pair f >= 0 and f <= 0 as f = 0, which a local search can follow."""
    weak = [r for r in group if r.signs == NONNEGATIVE and terms_of(r.difference)]
    by_terms = {frozenset(terms_of(r.difference).items()): r for r in weak}
    merged = dict(zip(group, group, strict=True))
    for r in weak:
        other = by_terms.get(frozenset((m, -c) for m, c in terms_of(r.difference).items()))
        if other is not None:
            merged[r] = merged[other] = Relation(r.difference, "=")
    return tuple(dict.fromkeys(merged.values()))


class PointFinder:
    """Points for groups of relations. It tries the latest values first, and repeats no search."""

    def __init__(self, variables: tuple[str, ...]) -> None:
        self._variables = variables
        self._latest: dict[str, Number] = dict.fromkeys(variables, Fraction(0))
        self._found: dict[frozenset[Relation], Values] = {}
        self._narrowed: dict[frozenset[Relation], Group | Values] = {}
        self._failed: set[tuple[frozenset[Relation], bool]] = set()

    def at_hand(self, group: Group) -> Values | None:
        """A point that takes no search."""
        key = frozenset(group)
        with suppress(OverflowError):
            if key not in self._found and all(map(Evaluator(self._latest).holds, group)):
                self._found[key] = {x: self._latest[x] for x in names(group)}
        return self._found.get(key)

    def find(self, group: Group, thorough: bool, deadline: Deadline) -> Values | None:
        key = frozenset(group)
        if self.at_hand(group) is None and (key, thorough) not in self._failed:
            # A thorough search that runs out of time may be given more by a later round.
            self._failed.add((key, False))
            with suppress(OverflowError):
                if (values := self._search(group, thorough, deadline)) is not None:
                    self._found[key] = values
            self._failed.add((key, thorough))
        return self._found.get(key)

    def narrow(self, group: Group, deadline: Deadline) -> Group | Values:
        """A point; or a part of the group that seems to have none, with its culprit last.

        The part grows by the smallest relation that its latest point fails, so it stays small.
        """
        key = frozenset(group)
        if key in self._narrowed:
            return self._narrowed[key]
        part: Group = ()
        values = {x: self._latest[x] for x in names(group)}
        while failed := list(itertools.filterfalse(Evaluator(values).holds, group)):
            culprit = min(failed, key=lambda r: r.difference.size)
            grown = (*part, *conditions([culprit.difference]), culprit)
            part = tuple(r for r in dict.fromkeys(grown) if r in key)
            own = next(own for own in groups(part) if culprit in own)
            self._narrowed[key] = own
            found = self.find(own, False, deadline) or self._in_cells(own, deadline)
            if isinstance(found, IsolatedPoint):
                self._narrowed[key] = group
            if found is None or isinstance(found, IsolatedPoint):
                return self._narrowed[key]
            values |= found
        self._found[key] = self._narrowed[key] = values
        return values

    def _in_cells(self, group: Group, deadline: Deadline) -> Values | None:
        with suppress(ArithmeticError, TooLarge):
            return cell_point(sorted(names(group)), group, deadline)
        return None

    def _search(self, group: Group, thorough: bool, deadline: Deadline) -> Values | None:
        used = names(group)
        variables = tuple(x for x in self._variables if x in used)
        if not variables:
            return None
        is_linear = all(degree(r) == 1 for r in group)
        if is_linear and len(variables) > _FEW_VARIABLES:
            vertex = linear_point(group, deadline)
            if vertex is not None and all(map(Evaluator(vertex).holds, group)):
                self._latest |= vertex
                return vertex
        group = _with_equations(group)
        hardest = largest_inequality(group)
        goal = hardest.negated if hardest else FALSE
        statement = Statement(variables, (goal,), tuple(r for r in group if r is not hardest))
        point = find_counterexample(statement, deadline, thorough)
        if point is None or isinstance(point, IsolatedPoint):
            return point
        values = dict(zip(variables, point, strict=True))
        self._latest |= values
        return values


def joined(
    variables: Sequence[str], parts: Iterable[Values]
) -> tuple[Number, ...] | IsolatedPoint | None:
    """One point with all the values, and 0 for the other variables, if one can hold them all."""
    values: dict[str, Number] = dict.fromkeys(variables, Fraction(0))
    isolated = []
    for part in parts:
        if isinstance(part, IsolatedPoint):
            isolated.append(part)
        values |= part.centre if isinstance(part, IsolatedPoint) else part
    if not isolated:
        return tuple(values.values())
    centre = {name: x for name, x in values.items() if isinstance(x, Fraction)}
    if len(centre) < len(values):
        return None
    return IsolatedPoint(
        centre,
        tuple(name for part in isolated for name in part.unknowns),
        tuple(equation for part in isolated for equation in part.equations),
        max(part.radius for part in isolated),
    )
