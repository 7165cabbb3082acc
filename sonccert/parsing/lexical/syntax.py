"""How each system writes each thing: the kinds of token, and the patterns that find them."""

import re
from functools import cached_property

from sonccert.limits import MAX_NAME
from sonccert.parsing.lexical.alphabet import LETTER


class Pattern:
    """A regular expression that few texts need. To compile them all would slow every start."""

    def __init__(self, pattern: str, flags: int = 0) -> None:
        self.pattern, self.flags = pattern, flags

    @cached_property
    def compiled(self) -> re.Pattern[str]:
        return re.compile(self.pattern, self.flags)

    def match(self, text: str, position: int) -> re.Match[str] | None:
        return self.compiled.match(text, position)

    def search(self, text: str, position: int) -> re.Match[str] | None:
        return self.compiled.search(text, position)


# A kind is one character, so that a run of tokens can be matched by a regular expression.
# Signs are their own kinds: + - * / ^ ( ) | , ; : = @, and > for every comparison but =.
NUMBER = "n"
WORD = "w"  # Letters that may be one variable or several.
NAME = "v"
POWER = "p"  # A power written in digits, with its sign.
FRACTION = "f"
ARROW = "a"
EDGE = "$"  # A delimiter of formulas. Its text is "open" or "close".
END = "e"
FUNCTION = "u"
SERIES = "s"  # The sign of a sum or product.
INFINITY = "o"
IF, THEN, PROVE, IN = "ITPi"
AND, OR, NOT, IFF = "&ONB"
SOME = "S"  # "at least one of"
QUALITY = "Y"  # Such as "positive".
COPULA = "C"
FILLER = "F"  # A word or sign that says nothing.
STRAY = "X"  # A word that is not understood.
DOUBT = "D"  # One that would change the question if it were passed over. Its text says why.
REMARK = "R"
LABEL = "l"
STOP = "."
BAD = "!"  # What cannot be read, which matters unless it stands in a remark. Its text says why.
LINE = "L"  # A line break or \quad with no operator beside it.
# What an operand may start and end with.
STARTS, ENDS = "nwv(fus|", "nwvp)|"

SIZE = r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])"
_UPRIGHT = r"\\(?:mathrm|mathit|text|textit|textrm)"
_WHOLE = r"[0-9]++(?:\s*,\s*[0-9]++){0,20}"
_ENVIRONMENT = (
    r"(?:equation|align|aligned|gather|multline|split|eqnarray|displaymath|math|dmath|cases)"
)
# The first that matches wins, and the scanner has a method of its name. No group is repeated
# possessively, here or elsewhere: early releases of Python 3.11 match such patterns wrongly.
PATTERNS = {
    "label": r"\((?:\*++|\\(?:star|ast))\)",
    "block": r"\(\*|/\*|\#=|-\*(?=\s)|%\{(?=[ \t]*\n)|(?<![^\n])"
    r"/-(?=[-!]|\s*\n|\s+[A-Za-z]{2})",
    "sign": r"[+()\[\]{},;@]|-(?![->])|\*(?!\*)|/(?!=|\\(?![A-Za-z,;:!{]))/?|\.[*/](?!\*)",
    "digits": r"(?:\.?\^|\*\*)[ \t]*+(?:[0-9]++(?![0-9.]|[eE][-+]?[0-9])|\{[0-9]++\})",
    "caret": r"\.?\^|\*\*",
    "number": r"(?:[0-9]++(?:\.(?!\.)[0-9]*+)?|\.[0-9]++)(?:`[0-9.]*+)?"
    r"(?:(?:[eE]|\*\^)[-+]?[0-9]++)?",
    "rational": r"(?:Rational|Fraction|Integer|S(?=\(-?[0-9]+\)/))[(\[]\s*-?[0-9]++"
    r"(?:\s*[,/]\s*-?[0-9]++)?\s*[)\]]",
    "subscript": rf"Subscript\[{LETTER}++,\s*{_WHOLE}\]",
    "series": r"\\(?:sum|prod)(?![A-Za-z])(?:\s*\\(?:no)?limits)?|[∑∏]|[ΣΠ](?=_?\{?(?:cyc|sym))",
    "module": r"(?:Real|math|np|numpy|sp|sympy)\.(?=sqrt|cbrt|[aA]bs|[mM](?:in|ax)|r?pow|Rational)",
    "word": rf"(?:{LETTER}|_(?![{{(\\]))(?:{LETTER}|[0-9]|_(?![{{(\\]))"
    rf"{{0,{MAX_NAME}}}",
    "raised": r"[⁺⁻]?[⁰¹²³⁴-⁹]++",
    "vulgar": r"[¼-¾⅐⅑⅓-⅞]",
    "logic": r"<(?:-|==?)>|==?>|-->|/\\|\\/|\\?&(?![gl][et];)&?|\|-(?= )|(?<= )\|\|(?= )"
    r"|(?<![\w)])[~!](?=\s*[(~!])|[∀∃∈∉⊂⊆∧∨¬⊢⇒⟹⟶↔⇔⟺]",
    "relation": r"<>|[<>]=?|[≥≤≠]|&[gl][et];=?|[=!~/]=|\\not\s*=",
    "equals": r":?=|≔",
    "arrow": r"->|[→↦]",
    "comment": r"\#|%|--",
    "continued": r"(?:\.\.\.|\\)[ \t]*+(?:%.*)?\n",
    "break": r"\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\(?:q?quad|hfill)(?![A-Za-z])|\\hspace\{[\w.]+\}",
    "bar": r"(?:\\(?:left|right|[bB]igg?[lr])\s*)?(?:\||\\[lr]?vert(?![A-Za-z]))",
    "radical": r"[√∛]",
    "ignored": rf"{SIZE}\.?|\\[,;:! ]|~|\\(?:label|tag)\*?\{{[^{{}}]*\}}"
    r"|\\(?:displaystyle|textstyle|scriptstyle|nonumber|notag|it|rm|boxed|tiny|small|[hH]uge"
    r"|(?:script|footnote|normal)size|[lL]arge|LARGE)(?![A-Za-z])",
    "prose": r"\\(?:text(?:rm|it|bf|normal)?|mbox|emph|operatorname|mathrm(?=\{s\.))\s*"
    r"\{(?=[^{}]*+\})",
    "sense": r"\\(?:min|max|inf|sup)(?:\\limits)?_(?:[a-z]|\{[\w ,]++"
    r"(?:\\in\s*\\mathbb\{R\}(?:\^\w|\^\{\w\})?)?\})",
    "named": rf"\\math(?:rm|it)\s*\{{{LETTER}(?:{LETTER}|[0-9]|\\?_){{0,{MAX_NAME}}}\}}"
    r"|\\\[[A-Z][a-z]+\]",
    "delimiter": rf"\$\$?|```[a-z0-9]*(?=[ ]*\n)|`|\\[\[\]()]"
    rf"|\\(?:begin|end)\{{{_ENVIRONMENT}\*?\}}",
    "fraction": r"\\[dtc]?frac(?![A-Za-z])(?:\s*[0-9]){0,2}",
    "command": r"\\(?:[A-Za-z]++|[{}|])",
    "stop": r"\.(?!\.)|[?。]",
    "colon": r":",
    "infinity": r"∞",
    "end": r"\Z",
    "other": r".",
}
# These are one token each, of this kind, and need no method.
AS_TYPED = {"label": LABEL, "caret": "^", "equals": "=", "arrow": ARROW}
AS_TYPED |= {"radical": FUNCTION, "infinity": INFINITY}
# An empty group names the pattern that matched. It comes last, since `re` is quick to pass over a
# choice by its first character, and slow to do so within a group.
TOKEN = re.compile(r"(\s*+)(?:" + "|".join(f"(?:{p})(?P<{k}>)" for k, p in PATTERNS.items()) + ")")
INDEX = re.compile(
    rf"_\{{(?:{_UPRIGHT}\{{([\w ,]+)\}}|([\w ,\\]+))\}}|_\(({_WHOLE})\)"
    r"|_([0-9]+|[A-Za-z]|\\[A-Za-z]+)"
    rf"|\[\s*({_WHOLE})\s*\]|\[\[({_WHOLE})\]\]|([₀-₉]+(?:[,₋ˏ][₀-₉]+)*)"
)
PROMPT = re.compile(r"\s*(?:julia>|>>>?|sage:|In ?\[[0-9]+\]:=?|Out\[[0-9]+\][:=]|i[0-9]+ :) ")
BLOCK_ENDS = {"(*": "*)", "/*": "*/", "#=": "=#", "-*": "*-", "%{": "%}", "/-": "-/"}
KINDS = {"[": "(", "{": "(", "]": ")", "}": ")", "//": "/", ".*": "*", "./": "/"}
COMMANDS = {
    command: sign
    for sign, commands in {
        ("*", "*"): "cdot times ast",
        ("/", "/"): "div",
        (">", ">="): "ge geq geqslant geqq ≥ &ge; &gt;=",
        (">", "<="): "le leq leqslant leqq ≤ &le; &lt;=",
        (">", ">"): "gt &gt;",
        (">", "<"): "lt &lt;",
        (">", "!="): r"ne neq ≠ <> ~= /= \not=",
        (FUNCTION, "\\sqrt"): "sqrt",
        (FUNCTION, "min"): "min",
        (FUNCTION, "max"): "max",
        (INFINITY, "∞"): "infty",
        (":", ":"): "colon",
        ("(", "\\{"): "{",
        (")", "\\}"): "}",
        ("=", "="): "coloneqq",
        (ARROW, "->"): "mapsto to rightarrow",
    }.items()
    for command in commands.split()
}
FUNCTIONS = {
    word: function
    for function, words in {
        "sqrt": "sqrt Sqrt",
        "cbrt": "cbrt",
        "root": "root",
        "real_root": "real_root nthroot Surd",
        "∛": "CubeRoot",
        "abs": "abs Abs Rabs fabs",
        "min": "min Min Rmin",
        "max": "max Max Rmax",
        "pow": "pow Pow power Power Rpower rpow",
    }.items()
    for word in words.split()
} | {name: name for name in ("sum_cyc", "sum_sym", "prod_cyc", "prod_sym")}
ARGUMENT = Pattern(r"\}?\s*(?:[(\[{|√\w]|\\(?:left|[bB]ig|d?frac|sqrt|\{))")
_LISTED = rf"\s*\\?{LETTER}+(?:_?[0-9]+|_\{{[0-9]+\}})?\s*"
SERIES_RANGE = Pattern(
    r"\s*_?(?P<outer>\{)?\s*(?P<inner>\\(?:text(?:rm|it)?|math(?:rm|it|sf)|operatorname)\s*\{)?"
    r"(?:\\rm\s+)?\s*(?P<kind>cyc|sym)(?:lic|l|metric|m)?\.?(?(inner)\s*\})"
    rf"(?(outer)(?:\s*\((?P<names>{_LISTED}(?:,{_LISTED})*)\))?\s*\}})"
)
# What SymPy prints after the expression in a Poly.
GENERATORS = Pattern(
    r"(?:,\s*\w++(?:\[[0-9]+\])?(?=\s*[,)])){0,2000}(?:,\s*domain=['\"]?(?:ZZ|QQ|RR)['\"]?)?\s*\)"
)
WHAT_IS_READ = "formulas hold rational numbers, + - * /, rational powers, sqrt, abs, min and max"
NOT_RATIONAL = "a power must be a whole number or a fraction, with no variable in it"
NOT_REAL = "variables range over the real numbers: no other kind is read"
ONLY_ALL = "only claims about all points are read"
ONE_ONLY = "give one polynomial or inequality; `batch` takes many"
TWO_LINES = (
    "these lines may be one product or two polynomials: "
    f"end or begin the line with its operator, or {ONE_ONLY}"
)
COMMA = (
    "a comma is not read here: a decimal takes a point (0.5), digits are not grouped, "
    "and a comma before a hypothesis has a space after it"
)
MATRIX = "a matrix or vector is not read: write out its entries as formulas"
NORM = "a norm is not read: write it out, as in sqrt(x^2 + y^2)"
ELLIPSIS = "an ellipsis cannot be filled in: write out every term"
CAUSES = {
    "\ufffd": "this character is in an unknown encoding: save the file as UTF-8",
    "_": "an index may hold only digits and letters, and must follow a name",
    "!": "a factorial is not read: write its value",
    "'": "a prime or quotation mark is not read: rename the variable, or remove the quotes",
    "…": ELLIPSIS,
    "⋯": ELLIPSIS,
    **dict.fromkeys(["‖", "∥", "\\|", "\\Vert", "\\lVert", "\\norm", "norm", "Norm"], NORM),
    **dict.fromkeys(
        ["\\begin", "\\vec", "\\mathbf", "\\det", "\\top", "\\succeq", "⪰", "ᵀ"], MATRIX
    ),
    **dict.fromkeys(["Matrix", "trace", "transpose", "det", "dot", "eye"], MATRIX),
    **dict.fromkeys(["\\int", "∫"], "an integral is not read"),
    **dict.fromkeys(["\\lfloor", "\\lceil", "⌊", "⌈"], "an integer part is not read"),
}
