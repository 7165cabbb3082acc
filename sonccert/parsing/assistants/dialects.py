"""What differs between Lean and Rocq on the page: tokens, levels and the names of functions."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, NamedTuple

from sonccert import limits
from sonccert.deadline import Deadline
from sonccert.parsing.lexical.alphabet import LETTER
from sonccert.parsing.lexical.residue import COLOUR
from sonccert.parsing.lexical.source import Source
from sonccert.parsing.precedence import CONNECTIVES
from sonccert.parsing.terms import past_limit


class Type(IntEnum):
    """Lean coerces each to the later ones."""

    NATURAL = 1
    INTEGER = 2
    RATIONAL = 3
    REAL = 4


class Lexeme(NamedTuple):
    """`kind` is "name", "number", "string", "end", or the one spelling of a sign or keyword."""

    kind: str
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Function(NamedTuple):
    """`operation` is a kind of node. The types are None where they are those of the context."""

    operation: str
    arguments: tuple[Type | None, ...]
    result: Type | None


@dataclass(frozen=True)
class Dialect:
    language: Literal["lean", "rocq"]
    title: str
    comment: tuple[str, str]
    pattern: str
    levels: Mapping[str, int]
    types: Mapping[str, Type]
    functions: Mapping[str, Function]


COMPARISONS = (">=", ">", "<=", "<", "=", "==", "!=")
_LEVELS = CONNECTIVES | dict.fromkeys([*COMPARISONS, "∈", "∉"], 50)
_LEVELS |= {"+": 65, "-": 65, "*": 70, "/": 70, "^": 75}
_SPELLINGS = {
    spelling: kind
    for kind, spellings in {
        "iff": "↔ <->",
        "implies": "→ ->",
        "or": "∨ \\/",
        "and": "∧ /\\",
        "not": "¬ ~",
        "forall": "∀ forall",
        "exists": "∃ exists",
        ">=": "≥ ⩾",
        "<=": "≤ ⩽",
        "!=": "≠ <>",
        "-": "−",
        "⊢": "|-",
        "let": "let",
        "in": "in",
        "by": "by",
    }.items()
    for spelling in spellings.split()
}
_NAME = rf"(?:{LETTER}|_)(?:{LETTER}|[0-9_'₀-₉ₐ-ₜᵢ-ᵪⱼ]|✝[⁰¹²³⁴-⁹]*)*"
_COMMON = (
    rf"(?P<name>ℝ≥0∞?|ℕ\+(?=\s*[),}}])|{_NAME}(?:\.{_NAME})*)"
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)"
    r'|(?P<string>"[^"\n]*")'
    r"|(?P<sign>```\w*|<->|->|/\\|\\/|[<>=!:]=|<>|⁻¹|(?<!\S)\|-(?=\s)|\S)"
)
_R, _Z, _N = Type.REAL, Type.INTEGER, Type.NATURAL


def _functions(table: Mapping[str, Function]) -> dict[str, Function]:
    return {name: function for names, function in table.items() for name in names.split()}


LEAN = Dialect(
    language="lean",
    title="Lean",
    comment=("/-", "-/"),
    pattern=rf"(?P<skip>--.*|{COLOUR})|(?P<comment>/-)|{_COMMON}",
    levels=_LEVELS,
    types={"ℝ": _R, "Real": _R, "real": _R, "ℚ": Type.RATIONAL, "Rat": Type.RATIONAL}
    | {"ℤ": _Z, "Int": _Z, "ℕ": _N, "Nat": _N},
    functions=_functions(
        {
            "Real.sqrt real.sqrt sqrt √": Function("sqrt", (_R,), _R),
            "Real.rpow rpow": Function("^", (_R, _R), _R),
            "abs _root_.abs": Function("abs", (None,), None),
            "min Min.min": Function("min", (None, None), None),
            "max Max.max": Function("max", (None, None), None),
        }
    ),
)
ROCQ = Dialect(
    language="rocq",
    title="Rocq",
    comment=("(*", "*)"),
    pattern=rf"(?P<skip>{COLOUR})|(?P<comment>\(\*)|{_COMMON}",
    levels=_LEVELS | {"implies": CONNECTIVES["iff"], "iff": CONNECTIVES["implies"]},
    types={"R": _R, "Q": Type.RATIONAL, "Z": _Z, "nat": _N, "N": _N},
    functions=_functions(
        {
            "sqrt √": Function("sqrt", (_R,), _R),
            "Rabs": Function("abs", (_R,), _R),
            "Rmin": Function("min", (_R, _R), _R),
            "Rmax": Function("max", (_R, _R), _R),
            "Rsqr": Function("square", (_R,), _R),
            "Rinv": Function("inverse", (_R,), _R),
            "Ropp": Function("negative", (_R,), _R),
            "Rplus": Function("+", (_R, _R), _R),
            "Rminus": Function("-", (_R, _R), _R),
            "Rmult": Function("*", (_R, _R), _R),
            "Rdiv": Function("/", (_R, _R), _R),
            "Rpower": Function("Rpower", (_R, _R), _R),
            "powerRZ": Function("^", (_R, _Z), _R),
            # `vast_power` and `rpow` are those of the files that sonccert writes.
            "pow vast_power": Function("^", (_R, _N), _R),
            "rpow": Function("^", (_R, _R), _R),
            "IZR": Function("cast", (_Z,), _R),
            "INR": Function("cast", (_N,), _R),
            "N.to_nat": Function("cast", (_N,), _N),
        }
    ),
)


def lexemes(source: Source, dialect: Dialect, deadline: Deadline) -> Iterator[Lexeme]:
    """Any character is a lexeme, so that a proof may hold what a statement may not."""
    pattern, position = re.compile(dialect.pattern), 0
    for count in range(limits.MAX_TOKENS):
        if not count & 1023:
            deadline.check()
        if (match := pattern.search(source.text, position)) is None:
            return
        group, text, position = match.lastgroup or "", match[0], match.end()
        if group == "comment":
            position = _end_of_comment(source, dialect, match.start())
        elif group != "skip" and text != "\ufeff":
            kind = _SPELLINGS.get(text, text if group == "sign" else group)
            yield Lexeme(kind, text, match.start())
    raise past_limit("the number of names, numbers and signs", limits.MAX_TOKENS)


def _end_of_comment(source: Source, dialect: Dialect, start: int) -> int:
    """Comments nest in both systems."""
    depth = 0
    for mark in re.compile("|".join(map(re.escape, dialect.comment))).finditer(source.text, start):
        depth += 1 if mark[0] == dialect.comment[0] else -1
        if not depth:
            return mark.end()
    raise source.error(start, f"the comment that '{dialect.comment[0]}' opens is not closed")
