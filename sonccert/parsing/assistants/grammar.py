"""The terms, propositions and binders of Lean and Rocq, with each name tied to its binding."""

import re
from collections.abc import Mapping, Sequence

from sonccert import limits
from sonccert.errors import InputError
from sonccert.parsing.assistants.dialects import COMPARISONS, Dialect, Function, Lexeme
from sonccert.parsing.assistants.nodes import Binding, Hypothesis, Local, Node, walk
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import CAUSES, NOT_REAL, WHAT_IS_READ
from sonccert.parsing.precedence import CONNECTIVES, Precedence
from sonccert.parsing.terms import past_limit

_CLOSING = {"(": ")", "{": "}", "⦃": "⦄", "|": "|"}
_INTERVAL = re.compile(r"(?:[Ss]et\.)?I([coi])([coi])")
_IRRATIONAL = ("π", "Real.pi", "real.pi", "PI")
_ROCQ_NUMBERS = {"R0": "0", "R1": "1"}
_SUFFIXES = {"⁻¹": Function("inverse", (None,), None), "²": Function("square", (None,), None)}


class TermGrammar(Precedence[Node, Lexeme]):
    def __init__(self, source: Source, dialect: Dialect, scope: Mapping[str, Local]) -> None:
        self.source, self.dialect = source, dialect
        self.scope = dict(scope)
        self.undeclared: dict[str, Local] = {}
        self.notes: list[str] = []
        self.lexemes: list[Lexeme] = []
        self.at = self.depth = 0

    def begin(self, lexemes: Sequence[Lexeme]) -> None:
        self.lexemes, self.at = [*lexemes, Lexeme("end", "", lexemes[-1].end)], 0

    @property
    def next(self) -> Lexeme:
        return self.lexemes[self.at]

    def take(self) -> Lexeme:
        lexeme = self.next
        self.at += lexeme.kind != "end"
        return lexeme

    def accept(self, *kinds: str) -> Lexeme | None:
        return self.take() if self.next.kind in kinds else None

    def expect(self, *kinds: str) -> Lexeme:
        if self.next.kind not in kinds:
            raise self.unexpected()
        return self.take()

    def unexpected(self) -> InputError:
        lexeme, before = self.next, self.lexemes[self.at - 1]
        cause = f"'{brief(lexeme.text)}' is not read here in {self.dialect.title}: {WHAT_IS_READ}"
        if lexeme.kind == "end":
            cause = "the statement ends too soon"
        elif lexeme.kind in ("name", "number", "(") and before.kind in ("name", "number", ")"):
            cause = (
                f"{brief(before.text)} is applied as a function, which is not read: "
                "write it out, or a product with *"
            )
        elif lexeme.kind == "%":
            cause = "a remainder is not read"
        return self.source.error(lexeme.start, CAUSES.get(lexeme.text, cause))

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
        place = interval.text[0] != "i"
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
        elif first.kind in _CLOSING:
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
        self.expect(_CLOSING[opening.kind])
        return node

    def type(self) -> Node:
        if self.next.text not in self.dialect.types:
            raise self.source.error(self.next.start, NOT_REAL)
        return Node("type", self.next.start, type=self.dialect.types[self.take().text])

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

    def names(self) -> list[Lexeme]:
        names = [self.expect("name")]
        while name := self.accept("name"):
            names.append(name)
        return names

    def bind(self, names: list[Lexeme], said: Node | None) -> list[Binding]:
        """Variables if what is said of the names is a type, and hypotheses if a proposition."""
        if said and any(node.kind in ("comparison", "True", "False") for node in walk(said)):
            return [Hypothesis(name.text, said) for name in names]
        if said and any(node.kind not in ("type", "implies", "brackets") for node in walk(said)):
            raise self.source.error(said.start, NOT_REAL)
        refusal = "an unknown function is not read" if said and said.kind != "type" else ""
        bound = [
            Local(x.text, x.start, said.type if said else None, refusal=refusal) for x in names
        ]
        self.scope |= {local.name: local for local in bound}
        return list(bound)

    def binders(self) -> list[Binding]:
        """`(x y : ℝ) {z : ℝ} (h : x < y)`, or names with no type."""
        bindings: list[Binding] = []
        while self.next.kind in ("(", "{", "⦃", "[", "name"):
            if self.next.kind == "[":
                raise self.source.error(self.next.start, NOT_REAL)
            opening = self.accept("(", "{", "⦃")
            names = self.names()
            said = self.tree() if opening and self.accept(":") else None
            if said and self.dialect.language == "lean" and self.accept(":="):
                self.tree()
                self.notes.append(
                    f"In Lean := gives {brief(names[0].text)} only a default, and the theorem "
                    "speaks of any value. To fix it, write an equation as a hypothesis."
                )
            if opening:
                self.expect(_CLOSING[opening.kind])
            bindings += self.bind(names, said)
        return bindings

    def quantified(self, quantifier: Lexeme) -> Node:
        """Also `∀ x y : ℝ,` and `∀ x > 0,`."""
        outer, start = dict(self.scope), self.at
        names = self.names() if self.next.kind == "name" else []
        if names and self.accept(":"):
            bindings = self.bind(names, self.tree())
        elif names and (sign := self.accept(*COMPARISONS, "∈", "∉")):
            bindings = self.bind(names, None)
            limit = self.tree(self.dialect.levels["="] + 1)
            subjects = (self.name(name, applied=False) for name in names)
            bindings += [Hypothesis(None, self.join([sign], [x, limit])) for x in subjects]
        else:
            self.at = start
            bindings = self.binders()
        self.expect(",")
        body = self.tree()
        self.scope = outer
        return Node(quantifier.kind, quantifier.start, (body,), bindings=tuple(bindings))

    def definition(self, name: Lexeme) -> Local:
        """What follows the name in `def f (x : ℝ) : ℝ := ...` and `let c := ...`."""
        outer, bindings = dict(self.scope), self.binders()
        parameters = tuple(b for b in bindings if isinstance(b, Local) and b.type)
        if len(parameters) < len(bindings):
            raise self.source.error(name.start, "each parameter must be a number, with its type")
        result = self.type().type if self.accept(":") else None
        self.expect(":=")
        value = self.tree()
        self.scope = outer
        return Local(name.text, name.start, result, value, parameters)

    def let(self, keyword: Lexeme) -> Node:
        """In Lean a line break ends the value, if the next line is no deeper than the `let`."""
        text, outer = self.source.text, dict(self.scope)
        column = keyword.start - text.rfind("\n", 0, keyword.start) - 1
        next_line = re.compile(rf"\n {{0,{column}}}(?=\S)").search(text, keyword.start)
        if next_line and self.dialect.language == "lean":
            place = sum(lexeme.start < next_line.end() for lexeme in self.lexemes[:-1])
            self.lexemes.insert(place, line_break := Lexeme(";", "", next_line.start()))
            local = self.definition(self.expect("name"))
            if self.next != line_break:
                self.lexemes.remove(line_break)
        else:
            local = self.definition(self.expect("name"))
        self.expect(";", "in")
        self.scope[local.name] = local
        body = self.tree()
        self.scope = outer
        return body
