"""The binders of Lean and Rocq: the names that they bring in, and how far those reach."""

import re
from collections.abc import Mapping, Sequence

from sonccert.errors import InputError
from sonccert.parsing.assistants.dialects import COMPARISONS, Dialect, Lexeme
from sonccert.parsing.assistants.nodes import Binding, Hypothesis, Local, Node, walk
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import CAUSES, NOT_REAL, WHAT_IS_READ
from sonccert.parsing.precedence import Precedence

CLOSING = {"(": ")", "{": "}", "⦃": "⦄", "|": "|"}
_OTHER_TYPES = ("Type", "Sort", "Fin", "Set", "Finset", "List", "Matrix", "Polynomial", "list")


class BinderGrammar(Precedence[Node, Lexeme]):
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
                f"'{brief(before.text)}' is applied as a function, which is not read: "
                "write it out, or a product with *"
            )
        elif lexeme.kind == "%":
            cause = "a remainder is not read"
        return self.source.error(lexeme.start, CAUSES.get(lexeme.text, cause))

    def type(self) -> Node:
        if self.next.text not in self.dialect.types:
            raise self.source.error(self.next.start, NOT_REAL)
        return Node("type", self.next.start, type=self.dialect.types[self.take().text])

    def names(self) -> list[Lexeme]:
        names = [self.expect("name")]
        while name := self.accept("name"):
            names.append(name)
        return names

    def annotation(self) -> Node:
        """What follows a colon: a type or a proposition."""
        if self.next.text in _OTHER_TYPES and self.next.text not in self.scope:
            raise self.source.error(self.next.start, NOT_REAL)
        return self.tree()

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
            said = self.annotation() if opening and self.accept(":") else None
            if said and self.dialect.language == "lean" and self.accept(":="):
                self.tree()
                self.notes.append(
                    f"In Lean := gives {brief(names[0].text)} only a default, and the theorem "
                    "speaks of any value. To fix it, write an equation as a hypothesis."
                )
            if opening:
                self.expect(CLOSING[opening.kind])
            bindings += self.bind(names, said)
        return bindings

    def quantified(self, quantifier: Lexeme) -> Node:
        """Also `∀ x y : ℝ,` and `∀ x > 0,`."""
        outer, start = dict(self.scope), self.at
        names = self.names() if self.next.kind == "name" else []
        if names and self.accept(":"):
            bindings = self.bind(names, self.annotation())
        elif names and (sign := self.accept(*COMPARISONS, "∈", "∉")):
            bindings = self.bind(names, None)
            limit = self.tree(self.dialect.levels["="] + 1)
            subjects = (Node("local", x.start, local=self.scope[x.text]) for x in names)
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
        line_break = None
        if next_line and self.dialect.language == "lean":
            place = sum(lexeme.start < next_line.end() for lexeme in self.lexemes[:-1])
            self.lexemes.insert(place, line_break := Lexeme(";", "", next_line.start()))
        local = self.definition(self.expect("name"))
        if line_break and self.next != line_break:
            self.lexemes.remove(line_break)
        self.expect(";", "in")
        self.scope[local.name] = local
        body = self.tree()
        self.scope = outer
        return body
