"""Expressions as terms of Rocq, and their parts as the tactics of the theory see them.

Those read a polynomial in *atoms*: variables, inverses, roots, abs, min, max and vast powers. They
compare parts as they are written, so here too a part is known by its text.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

from sonccert.export.rocq.terms import exponent
from sonccert.kernel.expressions import ZERO, Expression, constant, power
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.relations import Relation

# How tightly a text holds together.
_SUM, _PREFIX, _PRODUCT, _POWER, _CALL, _ATOM = range(6)


def minus(left: Expression, right: Expression) -> Expression:
    """The difference, with no sign folded."""
    return left if right == ZERO else Expression("sum", (left, Expression("negative", (right,))))


def difference(r: Relation) -> Expression:
    """The greater side minus the lesser, as the tactics write it."""
    return minus(r.right, r.left) if r.comparison in ("<=", "<") else minus(r.left, r.right)


def is_inverse(e: Expression) -> bool:
    return e.kind == "power" and e.number < 0


def operands(e: Expression) -> Sequence[Expression]:
    """In Rocq a/b is a times the inverse of b, and a negative power is an inverse."""
    if e.kind == "quotient":
        return e.operands[0], power(e.operands[1], -1)
    return [power(e.operands[0], -e.number)] if is_inverse(e) else e.operands


def on(e: Expression, arguments: Iterable[Expression]) -> Expression:
    """The operation of an atom, on other operands."""
    return Expression(e.kind, tuple(arguments), Fraction(-1) if is_inverse(e) else e.number)


class Notation:
    def __init__(
        self, name: Callable[[str], str], is_vast: Callable[[Expression], bool] = lambda _: False
    ) -> None:
        self.name, self._is_vast = name, is_vast
        self._texts: dict[Expression, tuple[str, int]] = {}

    def text(self, e: Expression) -> str:
        return self._at(_SUM, e)

    def argument(self, e: Expression) -> str:
        return self._at(_ATOM, e)

    def relation(self, r: Relation) -> str:
        return f"{self.text(r.left)} {r.comparison.replace('!=', '<>')} {self.text(r.right)}"

    def is_vast(self, e: Expression) -> bool:
        return e.kind == "power" and e.number > 2 and self._is_vast(e)

    def is_atom(self, e: Expression) -> bool:
        if is_inverse(e):
            return not self.text(*operands(e)).lstrip("0").isdigit()
        return e.kind in ("variable", "abs", "min", "max") or e.is_root or self.is_vast(e)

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

    def _at(self, level: int, e: Expression) -> str:
        if (known := self._texts.get(e)) is None:
            known = self._texts[e] = self._write(e)
        return known[0] if known[1] >= level else f"({known[0]})"

    def _write(self, e: Expression) -> tuple[str, int]:
        if (size := _negated(e)) is not None:
            return "-" + self._at(_POWER, size), _PREFIX
        if is_inverse(e):
            return "/" + self._at(_POWER, *operands(e)), _PREFIX
        match e.kind:
            case "constant":
                return rational_text(e.number), _PRODUCT if e.number.denominator > 1 else _ATOM
            case "variable":
                return self.name(e.name), _ATOM
            case "sum":
                return self.text(e.operands[0]) + "".join(map(self._summand, e.operands[1:])), _SUM
            case "product" | "quotient":
                first, *rest = e.operands
                texts = [self._at(_PRODUCT, first), *(self._at(_POWER, f) for f in rest)]
                return ("*" if e.kind == "product" else "/").join(texts), _PRODUCT
            case "abs":
                return f"Rabs {self.argument(*e.operands)}", _CALL
            case "min" | "max":
                first, *rest = e.operands
                if not rest:
                    return self.argument(first), _ATOM
                before = on(e, e.operands[:-1]) if len(rest) > 1 else first
                return f"R{e.kind} {self.argument(before)} {self.argument(rest[-1])}", _CALL
        base = self.argument(*e.operands)
        if 2 * e.number == 1:
            return f"sqrt {base}", _CALL
        if e.is_root:
            return f"rpow {base} ({rational_text(e.number)})", _CALL
        if self.is_vast(e):
            return f"vast_power {base} {exponent(int(e.number))}", _CALL
        return f"{base}^{exponent(int(e.number))}", _POWER

    def _summand(self, e: Expression) -> str:
        size = _negated(e)
        return f" + {self._at(_PREFIX, e)}" if size is None else f" - {self._at(_PRODUCT, size)}"


def _negated(e: Expression) -> Expression | None:
    """What stands after the minus sign, if e begins with one."""
    if e.kind == "constant" and e.number < 0:
        return constant(-e.number)
    return e.operands[0] if e.kind == "negative" else None
