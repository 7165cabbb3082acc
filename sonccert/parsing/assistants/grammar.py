"""The terms and propositions of Lean and Rocq, with each name tied to its binding."""

import re

from sonccert import limits
from sonccert.parsing.assistants.binders import CLOSING, BinderGrammar
from sonccert.parsing.assistants.dialects import COMPARISONS, Function, Lexeme
from sonccert.parsing.assistants.nodes import Local, Node
from sonccert.parsing.lexical.source import brief
from sonccert.parsing.lexical.syntax import WHAT_IS_READ
from sonccert.parsing.precedence import CONNECTIVES
from sonccert.parsing.terms import past_limit

_INTERVAL = re.compile(r"(?:[Ss]et\.)?I([coi])([coi])")
_IRRATIONAL = ("π", "pi", "Real.pi", "real.pi", "PI")
_ROCQ_NUMBERS = {"R0": "0", "R1": "1"}
_SUFFIXES = {"⁻¹": Function("inverse", (None,), None), "²": Function("square", (None,), None)}


class TermGrammar(BinderGrammar):
    def next_level(self) -> int | None:
        return None if self.next.kind == "not" else self.dialect.levels.get(self.next.kind)

    def join(self, operators: list[Lexeme], operands: list[Node]) -> Node:
        kind, start = operators[0].kind, operators[0].start
        signs = tuple(operator.kind for operator in operators)
        if "∈" in signs or "∉" in signs:
            inside = self.membership(operators[0], *operands)
            return inside if kind == "∈" else Node("not", start, (inside,))
        if kind in ("^", "iff") and len(operands) > 2:
            operands = [operands[0], self.join(operators[1:], operands[1:])]
        if kind in COMPARISONS:
            kind = "comparison"
        kind = {"+": "sum", "-": "sum", "*": "product", "/": "product"}.get(kind, kind)
        return Node(kind, start, tuple(operands), signs)

    def membership(self, sign: Lexeme, member: Node, *sets: Node) -> Node:
        (interval, *others) = sets
        while interval.kind == "brackets":
            interval = interval.operands[0]
        if others or interval.kind != "interval":
            raise self.source.error(sign.start, "only an interval, such as Set.Icc 0 1, is read")
        place = 0 if interval.text[0] == "i" else 1
        operands = (*interval.operands[:place], member, *interval.operands[place:])
        signs = tuple("<=" if end == "c" else "<" for end in interval.text if end != "i")
        return Node("comparison", sign.start, operands, signs)

    def operand(self) -> Node:
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            cause = past_limit("the nesting of brackets", limits.MAX_NESTING)
            raise self.source.error(self.next.start, str(cause))
        first = self.next
        if self.accept("not"):
            node = Node("not", first.start, (self.tree(CONNECTIVES["not"]),))
        elif self.accept("-"):
            node = Node("negative", first.start, (self.tree(self.dialect.levels["^"]),))
        elif self.dialect.language == "rocq" and self.accept("/"):
            inverted = (self.tree(self.dialect.levels["^"]),)
            node = Node("call", first.start, inverted, function=_SUFFIXES["⁻¹"])
        elif self.accept("forall", "exists"):
            node = self.quantified(first)
        elif self.accept("let"):
            node = self.let(first)
        else:
            node = self.atom(applied=True)
        self.depth -= 1
        return node

    def atom(self, applied: bool = False) -> Node:
        """An argument or, if it may be `applied`, a function with its arguments."""
        first = self.expect("number", "name", "√", "(", "|")
        if first.kind == "number":
            node = Node("number", first.start, text=first.text)
        elif first.kind in CLOSING:
            node = self.brackets(first)
        else:
            node = self.name(first, applied or first.kind == "√")
        while True:
            after = self.lexemes[self.at : self.at + 2]
            written = "".join(lexeme.text for lexeme in after)
            if suffix := self.accept(*_SUFFIXES):
                node = Node("call", suffix.start, (node,), function=_SUFFIXES[suffix.kind])
            elif written == ".sqrt" and self.dialect.language == "lean":
                self.at += 2
                node = Node("call", first.start, (node,), function=self.dialect.functions["√"])
            elif self.dialect.language == "rocq" and self.next.kind == "%":
                self.take()
                node = Node("typed", first.start, (node,), type=self.type().type)
            else:
                return node

    def brackets(self, opening: Lexeme) -> Node:
        inner = self.tree()
        node = Node("brackets", opening.start, (inner,))
        if opening.kind == "|":
            node = Node("call", opening.start, (inner,), function=Function("abs", (None,), None))
        elif self.accept(":"):
            node = Node("typed", opening.start, (inner,), type=self.type().type)
        self.expect(CLOSING[opening.kind])
        return node

    def name(self, lexeme: Lexeme, applied: bool) -> Node:
        text, start = lexeme.text, lexeme.start
        local, function = self.scope.get(text), self.dialect.functions.get(text)
        if local:
            if local.refusal:
                raise self.source.error(start, local.refusal)
            return Node("local", start, self.arguments(len(local.parameters), applied), local=local)
        if function:
            operands = self.arguments(len(function.arguments), applied)
            return Node("call", start, operands, function=function)
        if (ends := _INTERVAL.fullmatch(text)) and ends[1] + ends[2] != "ii":
            operands = self.arguments(2 - text[-2:].count("i"), applied)
            return Node("interval", start, operands, text=text[-2:])
        if text in ("True", "False"):
            return Node(text, start)
        if text in self.dialect.types:
            return Node("type", start, type=self.dialect.types[text])
        if self.dialect.language == "rocq" and text in _ROCQ_NUMBERS:
            return Node("number", start, text=_ROCQ_NUMBERS[text])
        if text.endswith(".sqrt") and (owner := text.removesuffix(".sqrt")) in self.scope:
            operands = (self.name(lexeme._replace(text=owner), applied=False),)
            return Node("call", start, operands, function=self.dialect.functions["√"])
        if "." in text or text in (*_IRRATIONAL, "if", "fun", "_") or len(text) > limits.MAX_NAME:
            raise self.source.error(start, f"{brief(text)} is not read: {WHAT_IS_READ}")
        local = self.undeclared.setdefault(text, Local(text, start, is_declared=False))
        return Node("local", start, local=local)

    def arguments(self, count: int, applied: bool) -> tuple[Node, ...]:
        if count and not applied:
            raise self.source.error(self.next.start, "write brackets round this function's call")
        return tuple(self.atom() for _ in range(count))
