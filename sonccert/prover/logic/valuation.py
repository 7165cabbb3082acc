"""What some relations, taken as true, say about formulas."""

from collections.abc import Callable, Container, Iterator
from typing import assert_never

from sonccert.kernel.formulas import Compound, Formula
from sonccert.kernel.relations import Relation

# A formula, and a truth value for it.
Signed = tuple[Formula, bool]


def literal(relation: Relation, value: bool) -> Relation:
    return relation if value else relation.negated


class Valuation:
    """The truth values of formulas, where the relations in `true` hold and those in `false` fail.

    It remembers them, so it serves only while those two stay as they are.
    """

    def __init__(self, true: Container[Relation], false: Container[Relation]) -> None:
        self._true, self._false = true, false
        self._values: dict[Compound, bool | None] = {}

    def value(self, f: Formula) -> bool | None:
        if isinstance(f, Relation):
            return True if f in self._true else False if f in self._false else None
        if f not in self._values:
            is_true, is_false = self._has(f, True), self._has(f, False)
            self._values[f] = True if is_true else False if is_false else None
        return self._values[f]

    def _has(self, f: Compound, value: bool) -> bool:
        return any(map(self._is_met, _ways(f, value)))

    def _is_met(self, way: list[Signed]) -> bool:
        return all(self.value(part) is value for part, value in way)

    def _open_ways(self, f: Compound, value: bool) -> list[list[Signed]]:
        ways = _ways(f, value)
        return [way for way in ways if all(self.value(p) in (v, None) for p, v in way)]

    def support(self, f: Formula) -> set[Relation]:
        """True literals that are enough to give f the value that it has."""
        found, waiting = set(), [f]
        while waiting:
            part = waiting.pop()
            value = self.value(part)
            assert value is not None
            if isinstance(part, Relation):
                found.add(literal(part, value))
            else:
                way = next(filter(self._is_met, _ways(part, value)))
                waiting += [operand for operand, _ in way]
        return found

    def forced(self, f: Formula, value: bool = True) -> Iterator[Relation]:
        """Open literals without which f could not have the value."""
        if self.value(f) is not None:
            return
        if isinstance(f, Relation):
            yield literal(f, value)
        elif len(ways := self._open_ways(f, value)) == 1:
            for part in ways[0]:
                yield from self.forced(*part)

    def helpful(self, f: Formula, value: bool, at: Callable[[Formula], bool | None]) -> Relation:
        """An open literal that helps the open formula to the value; one that fails `at` a point."""
        if isinstance(f, Relation):
            return literal(f, value)
        parts = [(p, v) for p, v in self._open_ways(f, value)[0] if self.value(p) is None]
        unmet = (part for part in parts if at(part[0]) is not part[1])
        return self.helpful(*next(unmet, parts[0]), at)


def _ways(f: Compound, value: bool) -> list[list[Signed]]:
    """f has the value just if, in one of these lists, each operand has its own."""
    match f.connective:
        case "not":
            return [[(f.operands[0], not value)]]
        case "and" | "or":
            parts = [(operand, value) for operand in f.operands]
            needs_all = value == (f.connective == "and")
        case "implies":
            parts = [(f.operands[0], not value), (f.operands[1], value)]
            needs_all = not value
        case "iff":
            left, right = f.operands
            return [[(left, True), (right, value)], [(left, False), (right, not value)]]
        case _:
            assert_never(f.connective)
    return [parts] if needs_all else [[part] for part in parts]
