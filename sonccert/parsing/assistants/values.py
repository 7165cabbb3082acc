"""The value of a term of Lean or Rocq, in the type that its place gives it."""

from collections.abc import Mapping
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel import expressions
from sonccert.kernel.expressions import ONE, Expression, constant, negative
from sonccert.kernel.statement import conditions
from sonccert.parsing import trees
from sonccert.parsing.assistants.dialects import Dialect, Type
from sonccert.parsing.assistants.inference import leaves, own_type
from sonccert.parsing.assistants.nodes import Local, Node
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.lexical.source import PlacedError, Source, brief
from sonccert.parsing.lexical.syntax import NOT_RATIONAL, NOT_REAL
from sonccert.parsing.terms import MAX_WRITTEN_OUT, Refusal, checked, decimal, past_limit
from sonccert.parsing.totals import Totals


class Values:
    """`names` are those of the variables in the claim. Whole numbers are folded to constants."""

    def __init__(
        self,
        source: Source,
        dialect: Dialect,
        names: Mapping[Local, str],
        totals: Totals,
        deadline: Deadline,
    ) -> None:
        self.source, self.dialect, self.totals = source, dialect, totals
        self.known = {local: expressions.variable(name) for local, name in names.items()}
        self.arithmetic = Expansion(deadline)
        self.notes: list[str] = []
        self.written_out = 0

    def error(self, node: Node, cause: str) -> PlacedError:
        return self.source.error(node.start, cause)

    def value(self, node: Node, of: Type) -> Expression:
        self.arithmetic.deadline.check()
        try:
            e = self._value(node, of)
            if of <= Type.INTEGER:
                e = constant(self.number(e))
        except Refusal as refusal:
            raise self.error(node, str(refusal)) from None
        return e

    def number(self, e: Expression) -> Fraction:
        if e.variables or not e.is_rational:
            raise Refusal(NOT_RATIONAL)
        return Fraction(trees.number(e, self.arithmetic) or 0)

    def _value(self, node: Node, of: Type) -> Expression:
        if node.local:
            return self.local(node, node.local)
        if node.function:
            return self.call(node, of)
        match node.kind:
            case "number":
                if of <= Type.INTEGER and not node.text.isdigit():
                    raise Refusal("this decimal has no type: write it as in (0.5 : ℝ)")
                return constant(decimal(node.text))
            case "brackets":
                return self.value(node.operands[0], of)
            case "typed" if node.type:
                if (own_type(*node.operands) or node.type) > node.type:
                    raise Refusal("this has a wider type than the one that it is given")
                return self.value(node.operands[0], node.type)
            case "negative" if of == Type.NATURAL:
                raise Refusal("a natural number has no sign: give this a type, as in (-1 : ℝ)")
            case "negative":
                return negative(self.value(node.operands[0], of))
            case "sum" | "product" if of <= Type.INTEGER:
                return self.whole_arithmetic(node, of)
            case "sum":
                first, *rest = (self.value(operand, of) for operand in node.operands)
                signed = zip(node.operators, rest, strict=True)
                return expressions.add(
                    [first, *(e if s == "+" else negative(e) for s, e in signed)]
                )
            case "product":
                return self.product(node, of)
            case "^":
                base, exponent = node.operands
                exponent_type = self.exponent_type(exponent, of)
                return self.power(self.value(base, of), self.value(exponent, exponent_type))
        raise Refusal("a number is needed here")

    def local(self, node: Node, local: Local) -> Expression:
        if local.value is None:
            if local.type is None:
                raise Refusal(
                    f"{brief(local.name)} has no type, so {self.dialect.title} takes it for a "
                    f"natural number, and {NOT_REAL}"
                )
            if local.type <= Type.INTEGER and local not in self.known:
                raise Refusal(NOT_REAL)
            return self.known[local]
        if (result := local.type or own_type(local.value)) is None:
            raise Refusal(f"the definition of {brief(local.name)} needs a type")
        pairs = zip(local.parameters, node.operands, strict=True)
        self.known |= {x: self.value(argument, x.type or result) for x, argument in pairs}
        e = self.value(local.value, result)
        self.written_out += e.size
        if self.written_out > MAX_WRITTEN_OUT:
            raise past_limit("the length of the definitions written out", MAX_WRITTEN_OUT)
        return e

    def whole_arithmetic(self, node: Node, of: Type) -> Expression:
        """Division rounds down, and a difference of natural numbers is not below 0."""
        total, *rest = (self.value(operand, of).number for operand in node.operands)
        for sign, n in zip(node.operators, rest, strict=True):
            if sign == "/" and n < 0:
                raise Refusal("a whole number is divided by a negative one: give it a real type")
            if sign == "/":
                exact, result = total / (n or 1), Fraction(total // n if n else 0)
            else:
                exact = total * n if sign == "*" else total + n if sign == "+" else total - n
                result = max(exact, Fraction(0)) if of == Type.NATURAL else exact
            if result != exact:
                self.note_rounding(brief(f"{total}{sign}{n}"), result, of)
            total = Fraction(checked(result))
        return constant(total)

    def note_rounding(self, written: str, result: Fraction, of: Type) -> None:
        numbers = "natural numbers" if of == Type.NATURAL else "integers"
        remedy = f"({written} : ℝ)" if self.dialect.language == "lean" else "Rpower, sqrt or %R"
        self.notes.append(
            f"{self.dialect.title} computes {written} in {numbers} here, where it is {result}. "
            f"For the real number write {remedy}."
        )

    def product(self, node: Node, of: Type) -> Expression:
        """Signs go to the front, as they do in plain text."""
        factors: list[Expression] = []
        is_negative = False
        for sign, operand in zip(("*", *node.operators), node.operands, strict=True):
            while operand.kind == "negative":
                is_negative, operand = not is_negative, operand.operands[0]
            factor = self.value(operand, of)
            if sign == "/":
                factors = [self.totals.quotient(expressions.multiply(factors), factor)]
                checked(factors[0].number)
            else:
                factors.append(factor)
        product = expressions.multiply(factors)
        return negative(product) if is_negative else product

    def exponent_type(self, exponent: Node, base: Type) -> Type:
        """Natural, unless that is an error. Then there is one thing that the author can mean."""
        if self.dialect.language == "rocq" and base == Type.RATIONAL:
            return Type.INTEGER
        if declared := own_type(exponent):
            return declared
        parts = list(leaves([exponent]))
        if any(x.kind == "number" and not x.text.isdigit() for x in parts):
            return Type.REAL
        divides = any("/" in x.operators for x in parts)
        signed = any(x.kind == "negative" for x in parts)
        return Type.INTEGER if signed and not divides else Type.NATURAL

    def power(self, base: Expression, exponent: Expression) -> Expression:
        k = self.number(exponent)
        if not k and (not base.is_rational or conditions([base])):
            return ONE
        if self.dialect.language == "lean":
            return self.totals.lean_power(base, k)
        return self.totals.power(base, k)

    def call(self, node: Node, of: Type) -> Expression:
        assert node.function is not None
        operation, types, result = node.function
        if result is None:
            inner = own_type(node) or of
            if inner <= Type.INTEGER and (inner != of or operation == "inverse"):
                raise Refusal("this is computed in whole numbers: give it a real type")
        pairs = zip(node.operands, types, strict=True)
        operands = [self.value(operand, expected or of) for operand, expected in pairs]
        first, last = operands[0], operands[-1]
        if of <= Type.INTEGER and operation in ("abs", "min", "max"):
            pick = min if operation == "min" else max
            other = -first.number if operation == "abs" else last.number
            return constant(pick(first.number, other))
        build = {
            "cast": lambda: first,
            "sqrt": lambda: self.totals.power(first, Fraction(1, 2)),
            "square": lambda: expressions.power(first, 2),
            "inverse": lambda: self.totals.quotient(ONE, first),
            "negative": lambda: negative(first),
            "abs": lambda: expressions.absolute(first),
            "min": lambda: expressions.minimum(operands),
            "max": lambda: expressions.maximum(operands),
            "+": lambda: expressions.add(operands),
            "-": lambda: expressions.add([first, negative(last)]),
            "*": lambda: expressions.multiply(operands),
            "/": lambda: self.totals.quotient(first, last),
            "^": lambda: self.power(first, last),
            "Rpower": lambda: self.totals.rocq_power(first, self.number(last)),
        }
        return build[operation]()
