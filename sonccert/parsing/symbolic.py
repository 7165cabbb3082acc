"""SymPy expressions, polynomials and inequalities.

The tree is walked with the parser's own arithmetic, as `sympy.expand` knows no limits.
"""

from fractions import Fraction
from importlib import import_module
from typing import Any

from sonccert.algebra import limits
from sonccert.errors import InputError
from sonccert.parsing.expansion import (
    Expansion,
    Number,
    Sum,
    as_number,
    checked,
    constant,
    decimal,
    past_limit,
    power,
)
from sonccert.parsing.source import brief


class _Sympy:
    """SymPy, loaded when it is first used: text is read without it."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module("sympy"), name)


sympy = _Sympy()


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


def read_symbolic(source: Any, symbols: dict[str, Any]) -> tuple[Sum, bool]:
    """The terms of a SymPy object, and whether it is strict. Its symbols are added to `symbols`."""
    walk = _Walk(symbols)
    if isinstance(source, sympy.Poly):
        if source.domain.characteristic():
            raise InputError("a polynomial over a finite field has no sign")
        for generator in source.gens:
            walk.expand(generator, 0)
        source = source.as_expr()
    if isinstance(source, sympy.Ge | sympy.Gt | sympy.Le | sympy.Lt):
        terms = dict(walk.expand(source.gts, 0))
        walk.arithmetic.add(terms, walk.expand(source.lts, 0), -1)
        return terms, isinstance(source, sympy.Gt | sympy.Lt)
    if isinstance(source, sympy.logic.boolalg.BooleanAtom):
        raise InputError(
            f"SymPy has already evaluated this inequality to {source}: pass the difference of its "
            "sides, or build it with evaluate=False"
        )
    if not isinstance(source, sympy.Expr):
        raise InputError(
            f"a SymPy {type(source).__name__} is neither a polynomial nor an inequality"
        )
    return walk.expand(source, 0), False


class _Walk:
    def __init__(self, symbols: dict[str, Any]) -> None:
        self.symbols = symbols
        self.arithmetic = Expansion()

    def expand(self, node: Any, depth: int) -> Sum:
        # A pair of brackets in text is up to three levels of a tree: sum, product and power.
        if depth > 3 * limits.MAX_NESTING:
            raise past_limit("the nesting of the expression", limits.MAX_NESTING)
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            return {((remember(self.symbols, node), 1),): 1}
        if isinstance(node, sympy.Rational):
            return constant(checked(Fraction(node.p, node.q) if node.q > 1 else node.p))
        if isinstance(node, sympy.Float):
            return constant(float_value(node))
        self.arithmetic.spend(1)
        if isinstance(node, sympy.Add):
            total: Sum = {}
            for term in node.args:
                self.arithmetic.add(total, self.expand(term, depth + 1))
            return total
        if isinstance(node, sympy.Mul | sympy.Pow):
            factors = []
            for factor in sympy.Mul.make_args(node):
                base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
                if (n := as_number(self.expand(exponent, depth + 1))) is None:
                    raise InputError("a power must be a whole number, with no variable in it")
                factors.append(power(self.expand(base, depth + 1), n))
            return self.arithmetic.product(factors)
        if isinstance(node, sympy.UnevaluatedExpr):
            return self.expand(node.args[0], depth + 1)
        what = f"{type(node).__name__}(...)" if node.args else str(node)
        raise InputError(f"{what} is not part of a polynomial with rational coefficients")
