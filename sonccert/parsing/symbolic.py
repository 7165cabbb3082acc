"""SymPy expressions, polynomials and relations, and the assumptions of symbols."""

import itertools
from collections.abc import Iterator, Mapping
from fractions import Fraction
from importlib import import_module
from typing import Any

from sonccert import limits
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel import expressions, formulas
from sonccert.kernel.expressions import Expression
from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import Comparison, Relation
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.lexical.source import brief
from sonccert.parsing.lexical.syntax import WHAT_IS_READ
from sonccert.parsing.reading import flattened
from sonccert.parsing.terms import Number, checked, decimal, past_limit
from sonccert.parsing.trees import number

# The first that holds is the strongest.
_ASSUMPTIONS: dict[str, Comparison] = {
    "zero": "=",
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}
# SymPy takes long to sort a sum into the order in which it prints.
_MAX_SORTED = 200


class _Sympy:
    """SymPy, loaded when it is first used: text is read without it."""

    def __getattr__(self, name: str) -> Any:
        value = self.__dict__[name] = getattr(import_module("sympy"), name)
        return value


sympy = _Sympy()


def is_sympy(value: object) -> bool:
    """Whether a value is SymPy's, without loading SymPy to ask."""
    return any(kind.__module__.startswith("sympy.") for kind in type(value).__mro__)


def symbol_name(symbol: Any) -> str:
    if isinstance(symbol, sympy.Indexed) and all(i.is_Integer and i >= 0 for i in symbol.indices):
        return "_".join(map(str, (symbol.base, *symbol.indices)))
    if not isinstance(symbol, sympy.Symbol):
        raise InputError(f"{brief(str(symbol))} is not a symbol")
    if not symbol.is_commutative:
        raise InputError(f"{symbol} does not commute, and variables are real numbers")
    return str(symbol.name)


def remember(symbols: dict[str, Any], symbol: Any) -> str:
    """File a symbol under its name, which no other may have."""
    name = symbol_name(symbol)
    if symbols.setdefault(name, symbol) != symbol:
        raise InputError(
            f"two distinct SymPy symbols are both named {name} (their assumptions or classes "
            "differ): use one of them, or rename the other"
        )
    return name


def float_value(number: Any) -> Number:
    """A SymPy Float as the decimal that was typed to make it."""
    double = float(number)
    exact = number._prec == 53 and sympy.Float(double) == number
    return decimal(repr(double) if exact else str(number))


def assumed(symbols: Mapping[str, Any], notes: list[str], unread: list[str]) -> Iterator[Relation]:
    """The signs that the symbols were made with."""
    for name, symbol in symbols.items():
        facts = symbol.assumptions0
        if facts.get("real") is False:
            raise InputError(f"{name} is assumed not to be real, and variables are real numbers")
        if facts.get("rational") or facts.get("irrational"):
            notes.append(
                f"{name} is read as a real number: of its assumptions only a sign is used."
            )
            unread.append(f"the assumptions of {name}")
        for fact, comparison in _ASSUMPTIONS.items():
            if facts.get(fact) or facts.get("extended_" + fact):
                yield Relation(expressions.variable(name), comparison)
                break


class Translator:
    """Makes expressions of SymPy's objects, and files the symbols that it meets in `symbols`.

    Terms and factors come in the order in which SymPy prints them only if `ordered` is set.
    """

    def __init__(self, symbols: dict[str, Any], deadline: Deadline, ordered: bool = False) -> None:
        self.symbols, self.ordered = symbols, ordered
        self.arithmetic = Expansion(deadline)
        self.simple: dict[Any, Expression] = {}

    def claim(self, source: Any) -> tuple[list[Formula], list[Formula]]:
        """The goals and the hypotheses."""
        if isinstance(source, sympy.Implies):
            goals, given = self.claim(source.args[1])
            return goals, self.relations(source.args[0]) + given
        return self.relations(source), []

    def formula(self, source: Any) -> Formula:
        """An operand of a connective. There a symbol would be a truth value, and no number."""
        if isinstance(source, sympy.Expr):
            raise InputError(f"{brief(str(source))} is joined as a truth value: write a relation")
        return formulas.conjunction(self.relations(source))

    def relations(self, source: Any) -> list[Formula]:
        """A formula, the parts of an And, or an expression f for f >= 0."""
        if isinstance(source, sympy.Poly):
            if source.domain.characteristic():
                raise InputError("a polynomial over a finite field has no sign")
            for generator in source.gens:
                self.expression(generator)
            source = source.as_expr()
        if isinstance(source, sympy.Expr):
            return [Relation(self.expression(source), ">=")]
        if isinstance(source, sympy.Rel):
            comparison: Comparison = "=" if source.rel_op == "==" else source.rel_op
            return [Relation(self.expression(source.lhs), comparison, self.expression(source.rhs))]
        if isinstance(source, sympy.And):
            return [f for part in source.args for f in flattened(self.formula(part))]
        if isinstance(source, sympy.Or):
            return [formulas.disjunction(map(self.formula, source.args))]
        if isinstance(source, sympy.Not):
            return [formulas.negation(self.formula(source.args[0]))]
        if isinstance(source, sympy.Implies):
            return [formulas.implication(*map(self.formula, source.args))]
        if isinstance(source, sympy.Equivalent):
            parts = map(self.formula, sympy.ordered(source.args))
            return [formulas.equivalence(*pair) for pair in itertools.pairwise(parts)]
        if isinstance(source, sympy.Xor | sympy.ITE):
            return self.relations(source.to_nnf(simplify=False))
        if isinstance(source, sympy.logic.boolalg.BooleanAtom):
            raise InputError(
                f"SymPy has already evaluated this inequality to {source}: pass the difference of "
                "its sides, or build it with evaluate=False"
            )
        raise InputError(
            f"a SymPy {type(source).__name__} is neither a polynomial nor an inequality"
        )

    def expression(self, node: Any, depth: int = 0) -> Expression:
        # A pair of brackets in text is up to three levels of a tree: sum, product and power.
        if depth > 3 * limits.MAX_NESTING:
            raise past_limit("the nesting of the expression", limits.MAX_NESTING)
        if (known := self.simple.get(id(node))) is not None:
            return known
        if isinstance(node, sympy.Mul):
            self.arithmetic.spend(1)
            return self.product(node, depth + 1)
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            e = expressions.variable(remember(self.symbols, node))
            if self.symbols[e.name] is node:
                self.simple[id(node)] = e
            return e
        if isinstance(node, sympy.Rational):
            return expressions.constant(checked(Fraction(node.p, node.q) if node.q > 1 else node.p))
        if isinstance(node, sympy.Float):
            return expressions.constant(float_value(node))
        self.arithmetic.spend(1)
        if isinstance(node, sympy.Pow):
            return self.product(node, depth + 1)
        if isinstance(node, sympy.UnevaluatedExpr):
            return self.expression(node.args[0], depth + 1)
        if not isinstance(node, sympy.Add | sympy.Abs | sympy.Min | sympy.Max):
            what = f"{type(node).__name__}(...)" if node.args else str(node)
            raise InputError(f"{what} is not part of what is read: {WHAT_IS_READ}")
        parts = node.args
        if node.is_Add and self.ordered and len(parts) <= _MAX_SORTED:
            parts = node.as_ordered_terms()
        operands = []
        for part in parts:
            operands.append(self.expression(part, depth + 1))
        if isinstance(node, sympy.Min | sympy.Max):
            extreme = expressions.minimum if isinstance(node, sympy.Min) else expressions.maximum
            return extreme(operands)
        return expressions.add(operands) if node.is_Add else expressions.absolute(operands[0])

    def product(self, node: Any, depth: int) -> Expression:
        """Factors with negative powers go below the line."""
        above: list[Expression] = []
        below: list[Expression] = []
        parts = sympy.Mul.make_args(node)
        for factor in sorted(parts, key=sympy.default_sort_key) if self.ordered else parts:
            if not factor.is_Pow:
                above.append(self.expression(factor, depth))
                continue
            base, exponent = factor.args
            if exponent.is_Integer:
                n = exponent.p
            elif (n := number(self.expression(exponent, depth), self.arithmetic)) is None:
                raise InputError("a power must be a whole number or a fraction, with no variable")
            if (key := (id(base), abs(n))) not in self.simple:
                e = expressions.power(self.expression(base, depth), abs(n))
                if id(base) in self.simple:
                    self.simple[key] = e
            (below if n < 0 else above).append(self.simple.get(key) or e)
        scale = above.pop(0).number if above and above[0].kind == "constant" else 1
        if below and scale.denominator > 1:
            below.insert(0, expressions.constant(scale.denominator))
            scale = scale.numerator
        size = expressions.constant(-scale if scale < 0 else scale)
        top = expressions.multiply(above if abs(scale) == 1 else [size, *above])
        e = expressions.divide(top, expressions.multiply(below)) if below else top
        return expressions.negative(e) if scale < 0 else e
