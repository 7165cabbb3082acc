"""Formulas in an assistant's notation, and their parts as the tactics of its theory see them.

Those read a polynomial in *atoms*: variables, inverses, roots, piecewise operations and vast
powers. They compare parts as they are written, so here too a part is known by its text.
"""

import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import ClassVar, assert_never

from sonccert.kernel.expressions import OPERATIONS, Expression, constant, power
from sonccert.kernel.formulas import Compound, Formula, conjunction
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Claim

_WIDTH = 100


class Level(IntEnum):
    """How tightly a text holds together."""

    SUM, PREFIX, PRODUCT, POWER, CALL, ATOM = range(6)


def is_inverse(e: Expression) -> bool:
    return e.kind == "power" and e.number < 0


def operands(e: Expression) -> Sequence[Expression]:
    """a/b is a times the inverse of b, and a negative power is an inverse."""
    if e.kind == "quotient":
        return e.operands[0], power(e.operands[1], -1)
    return [power(e.operands[0], -e.number)] if is_inverse(e) else e.operands


def pair(e: Expression) -> tuple[Expression, Expression]:
    """The two arguments of a min or max, which nests to the left if it has more."""
    *before, last = e.operands
    return Expression(e.kind, tuple(before)) if len(before) > 1 else e.operands[0], last


def replacer(values: Mapping[Expression, Expression]) -> Callable[[Expression], Expression]:
    """As the kernel's `rewriter`, but as an assistant substitutes: with no sign folded."""
    done = dict(values)

    def replace(e: Expression) -> Expression:
        if e.operands and e not in done:
            done[e] = Expression(e.kind, tuple(map(replace, e.operands)), e.number)
        return done.get(e, e)

    return replace


def wrapped(text: str, depth: int) -> str:
    """A sentence, indented and broken into lines."""
    margin = "  " * depth
    return textwrap.fill(
        text,
        max(_WIDTH, len(margin) + _WIDTH // 2),
        initial_indent=margin,
        subsequent_indent=margin + "    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


class FormalNotation(ABC):
    """The notation of statements; or that of proofs, if `resolve` writes out their defined names.

    In a proof, a total quotient and a vast power go by names of their own, which make them atoms.
    """

    # The comparisons, connectives and operations that the assistant does not spell as we do.
    words: ClassVar[Mapping[str, str]]
    # Between the entries of a list.
    separator: ClassVar[str]

    def __init__(
        self, name: Callable[[str], str], resolve: Callable[[Expression], Expression] | None = None
    ) -> None:
        self.name, self._resolve = name, resolve
        self._texts: dict[Expression, tuple[str, Level]] = {}

    @abstractmethod
    def for_all(self, names: Sequence[str], body: str) -> str: ...

    @abstractmethod
    def _inverse(self, e: Expression) -> tuple[str, Level]: ...

    def word(self, ours: str) -> str:
        return self.words.get(ours, ours)

    def exponent(self, n: int) -> str:
        return rational_text(n)

    def argument(self, e: Expression) -> str:
        """A number by itself, for a lemma or a tactic."""
        return self._at(Level.ATOM, e)

    def listed(self, names: Iterable[str]) -> str:
        return f"[{self.separator.join(map(self.name, names))}]"

    def relation(self, r: Relation) -> str:
        return f"{self.text(r.left)} {self.word(r.comparison)} {self.text(r.right)}"

    def formula(self, f: Formula) -> str:
        if isinstance(f, Relation):
            return self.relation(f)
        if not f.operands:
            return "True" if f.connective == "and" else "False"
        if f.connective == "not":
            return f"{self.word('not')} ({self.formula(*f.operands)})"
        return f" {self.word(f.connective)} ".join(map(self._part, f.operands))

    def general(self, names: Sequence[str], premises: Iterable[Formula], goal: Formula) -> str:
        """For all values of the names, the premises imply the goal."""
        is_loose = isinstance(goal, Compound) and goal.connective == "iff"
        last = self._part(goal) if is_loose else self.formula(goal)
        body = f" {self.word('implies')} ".join([*map(self._part, premises), last])
        return self.for_all(list(map(self.name, names)), body) if names else body

    def theorem(self, claim: Claim, premises: Iterable[Formula], holds: bool) -> str:
        """That the premises imply the claim's goals; or that they do not."""
        text = self.general(claim.variables, premises, conjunction(claim.goals))
        return text if holds else f"{self.word('not')} ({text})"

    def _part(self, f: Formula) -> str:
        is_tight = isinstance(f, Relation) or f.connective == "not"
        return self.formula(f) if is_tight else f"({self.formula(f)})"

    def text(self, e: Expression) -> str:
        return self._at(Level.SUM, e)

    def is_vast(self, e: Expression) -> bool:
        return bool(e.kind == "power" and self._resolve and self._resolve(e).is_vast)

    def is_atom(self, e: Expression) -> bool:
        if is_inverse(e):
            return not self.text(*operands(e)).lstrip("0").isdigit()
        return e.kind == "variable" or OPERATIONS[e.kind].piecewise or e.is_root or self.is_vast(e)

    def atoms(
        self,
        expressions: Iterable[Expression],
        inside: Callable[[Expression], Sequence[Expression]] = operands,
    ) -> Iterator[Expression]:
        """Each atom once, after those in the expressions that are `inside` it."""
        seen: set[str] = set()

        def visit(e: Expression) -> Iterator[Expression]:
            if (text := self.text(e)) not in seen:
                seen.add(text)
                atom = self.is_atom(e)
                for part in inside(e) if atom else operands(e):
                    yield from visit(part)
                if atom:
                    yield e

        for e in expressions:
            yield from visit(e)

    def conditions(self, expressions: Iterable[Expression]) -> list[Relation]:
        """What it takes for the expressions to be defined, with each denominator whole."""
        return [
            Relation(operands(e)[0], "!=" if is_inverse(e) else ">=")
            for e in self.atoms(expressions)
            if is_inverse(e) or e.is_root
        ]

    def _at(self, level: Level, e: Expression) -> str:
        if (known := self._texts.get(e)) is None:
            known = self._texts[e] = self._write(e)
        return known[0] if known[1] >= level else f"({known[0]})"

    def _write(self, e: Expression) -> tuple[str, Level]:
        match e.kind:
            case "constant" | "negative":
                if (size := _negated(e)) is not None:
                    return "-" + self._at(Level.POWER, size), Level.PREFIX
                is_whole = e.number.denominator == 1
                return rational_text(e.number), Level.ATOM if is_whole else Level.PRODUCT
            case "variable":
                return self.name(e.name), Level.ATOM
            case "sum":
                rest = map(self._summand, e.operands[1:])
                return self.text(e.operands[0]) + "".join(rest), Level.SUM
            case "total_quotient" if self._resolve:
                return self._call("total_quotient", *e.operands)
            case "product" | "quotient" | "total_quotient":
                first, *others = e.operands
                texts = [self._at(Level.PRODUCT, first)]
                texts += [self._at(Level.POWER, factor) for factor in others]
                return ("*" if e.kind == "product" else "/").join(texts), Level.PRODUCT
            case "abs":
                return self._call(self.word("abs"), *e.operands)
            case "min" | "max":
                return self._call(self.word(e.kind), *pair(e))
            case "power":
                return self._power(e)
        assert_never(e.kind)

    def _power(self, e: Expression) -> tuple[str, Level]:
        if is_inverse(e):
            return self._inverse(*operands(e))
        if 2 * e.number == 1:
            return self._call(self.word("sqrt"), *e.operands)
        if e.is_root:
            return self._call("rpow", *e.operands, constant(e.number))
        base, exponent = self._at(Level.ATOM, *e.operands), self.exponent(int(e.number))
        if self.is_vast(e):
            return f"vast_power {base} {exponent}", Level.CALL
        return f"{base}^{exponent}", Level.POWER

    def _call(self, function: str, *arguments: Expression) -> tuple[str, Level]:
        return " ".join([function, *(self._at(Level.ATOM, e) for e in arguments)]), Level.CALL

    def _summand(self, e: Expression) -> str:
        if (size := _negated(e)) is None:
            return f" + {self._at(Level.PREFIX, e)}"
        return f" - {self._at(Level.PRODUCT, size)}"


def _negated(e: Expression) -> Expression | None:
    """What stands after the minus sign, if e begins with one."""
    if e.kind == "constant" and e.number < 0:
        return constant(-e.number)
    return e.operands[0] if e.kind == "negative" else None
