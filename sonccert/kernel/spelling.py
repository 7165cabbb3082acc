"""The one spelling in which expressions are saved, and its strict reader.

It is Python's syntax with `**`, `sqrt`, `abs`, `min` and `max`, so SymPy reads it too. A name that
is no plain identifier stands between backquotes. Reading what was written gives the same tree.
"""

import re
from typing import NoReturn, assert_never, cast, get_args

from sonccert.errors import InputError
from sonccert.kernel import expressions
from sonccert.kernel.expressions import Expression
from sonccert.kernel.formulas import ARITY, Compound, Connective, Formula
from sonccert.kernel.rationals import rational_text, read_integer
from sonccert.kernel.relations import Comparison, Relation
from sonccert.limits import MAX_NESTING, MAX_PROOF_DIGITS

_NAME = r"[A-Za-z_][A-Za-z_0-9]*"
_QUOTED = r"`(?:[^`]|``)*`"
_TOKEN = re.compile(rf"[0-9]+|{_NAME}|{_QUOTED}|\*\*|[<>!=]=|[^ ]", re.DOTALL)
_FUNCTIONS = ("sqrt", "abs", "min", "max")
_CONNECTIVES: dict[Connective, str] = {
    "not": "Not",
    "and": "And",
    "or": "Or",
    "implies": "Implies",
    "iff": "Equivalent",
}
# How tightly a spelling holds together.
_SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(5)


def spell(e: Expression) -> str:
    """
    >>> spell(read_expression("-(a+b)/2 + x**(1/2)"))
    '-(a + b)/2 + sqrt(x)'
    """
    return _spell(e)[0]


def spell_relation(r: Relation) -> str:
    return f"{spell(r.left)} {'==' if r.comparison == '=' else r.comparison} {spell(r.right)}"


def spell_formula(f: Formula) -> str:
    """
    >>> spell_formula(read_formula("Or(x>0, Not(y==x))"))
    'Or(x > 0, Not(y == x))'
    """
    if isinstance(f, Relation):
        return spell_relation(f)
    return f"{_CONNECTIVES[f.connective]}({', '.join(map(spell_formula, f.operands))})"


def printed(x: Expression | Formula) -> str:
    """The spelling with ^ for powers, for people. Different names still differ, also to the eye.

    >>> printed(read_formula("`a**b`**2 >= `a^b`"))
    '`a**b`^2 >= `a^b`'
    """
    spelling = spell(x) if isinstance(x, Expression) else spell_formula(x)
    return re.sub(rf"{_QUOTED}|\*\*", lambda found: _for_people(found[0]), spelling)


def _for_people(token: str) -> str:
    """Greek letters and subscripts stay. Other scripts have letters that look like those."""
    if token == "**":
        return "^"
    return re.sub(r"[^ -\[\]-~α-ωΑ-Ω₀-₉]", lambda found: ascii(found[0])[1:-1], token)


def _at(level: int, e: Expression) -> str:
    text, own = _spell(e)
    return text if own >= level else f"({text})"


def _spell(e: Expression) -> tuple[str, int]:
    match e.kind:
        case "constant":
            level = _NEGATIVE if e.number < 0 else _PRODUCT if e.number.denominator > 1 else _ATOM
            return rational_text(e.number), level
        case "variable":
            plain = re.fullmatch(_NAME, e.name) and e.name not in _FUNCTIONS
            return e.name if plain else "`" + e.name.replace("`", "``") + "`", _ATOM
        case "sum":
            first, *rest = (_at(_NEGATIVE, term) for term in e.operands)
            return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest), _SUM
        case "negative":
            return "-" + _at(_PRODUCT, e.operands[0]), _NEGATIVE
        case "product":
            head = _at(_POWER if e.operands[0].kind == "product" else _PRODUCT, e.operands[0])
            return "*".join([head, *(_at(_POWER, f) for f in e.operands[1:])]), _PRODUCT
        case "quotient":
            return f"{_at(_PRODUCT, e.operands[0])}/{_at(_POWER, e.operands[1])}", _PRODUCT
        case "power" if 2 * e.number != 1:
            exponent = _at(_ATOM, expressions.constant(e.number))
            return f"{_at(_ATOM, e.operands[0])}**{exponent}", _POWER
        case "power":
            return f"sqrt({spell(e.operands[0])})", _ATOM
        case "abs" | "min" | "max" | "total_quotient":
            return f"{e.kind}({', '.join(map(spell, e.operands))})", _ATOM
    assert_never(e.kind)


def read_expression(text: str) -> Expression:
    reader = _Reader(text)
    e = reader.sum()
    reader.expect("")
    return e


def read_relation(text: str) -> Relation:
    reader = _Reader(text)
    relation = reader.relation()
    reader.expect("")
    return relation


def read_formula(text: str) -> Formula:
    reader = _Reader(text)
    formula = reader.formula()
    reader.expect("")
    return formula


class _Reader:
    def __init__(self, text: str) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        self.depth = 0
        self.last = ""

    def refuse(self, wanted: str) -> NoReturn:
        found = repr(self.last[:20]) if self.last else "nothing"
        raise InputError(f"has {found} where {wanted} should be")

    def take(self) -> str:
        self.last = self.tokens.pop() if len(self.tokens) > 1 else ""
        return self.last

    def skip(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.take())

    def expect(self, token: str) -> None:
        if self.take() != token:
            self.refuse(repr(token) if token else "its end")

    def calls(self, function: str) -> bool:
        """Whether a call opens here. With no bracket after it, the word is a variable."""
        return self.tokens[-2:] == ["(", function] and self.skip(function) and self.skip("(")

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"has brackets more than {MAX_NESTING} deep")

    def formula(self) -> Formula:
        connective = next((c for c, word in _CONNECTIVES.items() if self.calls(word)), None)
        if connective is None:
            return self.relation()
        self.descend()
        operands = [] if self.tokens[-1] == ")" else [self.formula()]
        while self.skip(","):
            operands.append(self.formula())
        self.expect(")")
        self.depth -= 1
        if ARITY[connective] not in (None, len(operands)):
            raise InputError(f"has {_CONNECTIVES[connective]} of {len(operands)} formulas")
        return Compound(connective, tuple(operands))

    def relation(self) -> Relation:
        left, sign = self.sum(), self.take().replace("==", "=")
        if sign not in get_args(Comparison):
            self.refuse("one of >=, >, <=, <, == and !=")
        return Relation(left, cast(Comparison, sign), self.sum())

    def sum(self) -> Expression:
        self.descend()
        terms: list[Expression] = []
        while (minus := self.skip("-")) or not terms or self.skip("+"):
            terms.append(expressions.negative(self.product()) if minus else self.product())
        self.depth -= 1
        return expressions.add(terms)

    def product(self) -> Expression:
        factors = [self.power()]
        while self.tokens[-1] in ("*", "/"):
            if self.take() == "*":
                factors.append(self.power())
            else:
                factors = [expressions.divide(expressions.multiply(factors), self.power())]
        return expressions.multiply(factors)

    def power(self) -> Expression:
        base = self.atom()
        if not self.skip("**"):
            return base
        if (exponent := self.atom()).kind != "constant":
            self.refuse("a rational exponent")
        return expressions.power(base, exponent.number)

    def atom(self) -> Expression:
        if self.calls("total_quotient"):
            top = self.sum()
            self.expect(",")
            bottom = self.sum()
            self.expect(")")
            return expressions.total_quotient(top, bottom)
        token = self.take()
        if token == "(" or token in _FUNCTIONS:
            if token != "(":
                self.expect("(")
            operands = [self.sum()]
            while token in ("min", "max") and self.skip(","):
                operands.append(self.sum())
            self.expect(")")
            return _applied(token, operands)
        if token.isascii() and token.isdigit():
            if len(token) > MAX_PROOF_DIGITS:
                raise InputError(f"has a number of more than {MAX_PROOF_DIGITS:,} digits")
            return expressions.constant(read_integer(token))
        if len(token) > 2 and token[0] == "`":
            return expressions.variable(token[1:-1].replace("``", "`"))
        if not re.fullmatch(_NAME, token):
            self.refuse("a number, a name or a bracket")
        return expressions.variable(token)


def _applied(function: str, operands: list[Expression]) -> Expression:
    match function:
        case "sqrt":
            return expressions.square_root(operands[0])
        case "abs":
            return expressions.absolute(operands[0])
        case "min":
            return expressions.minimum(operands)
        case "max":
            return expressions.maximum(operands)
    return operands[0]
