"""The S-expressions of a script, each with its place in the text."""

import re
from dataclasses import dataclass, field
from typing import Literal

from sonccert.errors import InputError
from sonccert.limits import MAX_NAME, MAX_TOKENS

# Chains of `let` and of `and` are deep as text, and flat as formulas.
MAX_BRACKETS = 20_000

_OPENING = re.compile(
    r"(?:[\s\ufeff]|;[^\n]*+)*+\(\s*+(?:set-(?:logic|info|option)|(?:declare|define)-(?:fun|const|sort)"
    r"|(?:assert|push)\s*+[(\d]|assert\s++(?:true|false)|check-sat)"
)
_TOKEN = re.compile(
    r"""(?P<space>[\s\ufeff]+|;[^\n\r]*)
      | (?P<open>\() | (?P<close>\))
      | (?P<string>"(?:[^"]|"")*+")
      | (?P<quoted>\|[^|]*+\|)
      | (?P<word>[^\s()|";]+)
      | (?P<unclosed>["|])""",
    re.VERBOSE,
)


class ScriptError(InputError):
    """What is wrong at a place in the script."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position = position


@dataclass(frozen=True, slots=True)
class Atom:
    """A `word` is a numeral, a keyword or a symbol. Between bars, anything is a symbol."""

    position: int
    kind: Literal["word", "quoted", "string"]
    text: str


@dataclass(slots=True, eq=False)
class Bracket:
    position: int
    items: list["Atom | Bracket"] = field(default_factory=list)

    @property
    def head(self) -> str:
        first = self.items[0] if self.items else None
        return first.text if isinstance(first, Atom) and first.kind != "string" else ""


Node = Atom | Bracket


def is_script(text: str) -> bool:
    """Whether the text opens with a command of SMT-LIB."""
    return _OPENING.match(text) is not None


def read_nodes(text: str) -> list[Node]:
    """It does not recurse, so nesting is limited by `MAX_BRACKETS` alone."""
    opened = [Bracket(0)]
    for count, token in enumerate(_TOKEN.finditer(text)):
        position, kind = token.start(), token.lastgroup
        if count > MAX_TOKENS:
            raise ScriptError(position, f"the script has more than {MAX_TOKENS:,} tokens")
        if kind == "open":
            if len(opened) > MAX_BRACKETS:
                raise ScriptError(position, f"brackets are nested more than {MAX_BRACKETS:,} deep")
            opened[-1].items.append(bracket := Bracket(position))
            opened.append(bracket)
        elif kind == "close":
            if len(opened) == 1:
                raise ScriptError(position, "this bracket closes nothing")
            opened.pop()
        elif kind == "unclosed":
            raise ScriptError(position, f"this {token[0]} is never closed")
        elif kind == "word":
            opened[-1].items.append(Atom(position, "word", token[0]))
        elif kind != "space":
            quoting: Literal["quoted", "string"] = "quoted" if kind == "quoted" else "string"
            opened[-1].items.append(Atom(position, quoting, token[0][1:-1]))
    if len(opened) > 1:
        raise ScriptError(opened[1].position, "this bracket is never closed")
    return opened[0].items


def symbol(node: Node) -> str:
    """The name that is declared or bound here."""
    is_name = isinstance(node, Atom) and node.kind != "string" and bool(node.text.strip())
    if not isinstance(node, Atom) or not is_name:
        raise ScriptError(node.position, "a name is needed here")
    if node.kind == "word" and re.match(r"[\d:#]", node.text):
        raise ScriptError(node.position, "a name cannot start with a digit, ':' or '#'")
    if len(node.text) > MAX_NAME or not node.text.isprintable():
        raise ScriptError(node.position, f"a name has at most {MAX_NAME:,} printable characters")
    return node.text


def items(node: Node, form: str, count: int | None = None) -> list[Node]:
    """What stands in a bracket, which should look like `form`."""
    if not isinstance(node, Bracket) or count not in (None, len(node.items)):
        raise ScriptError(node.position, f"this should have the form {form}")
    return node.items
