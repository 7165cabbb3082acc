"""How each system writes each thing: the kinds of token, and the patterns that find them."""

import re

from sonccert.algebra.limits import MAX_NAME
from sonccert.parsing.alphabet import LETTER

# A kind is one character, so that a run of tokens can be matched by a regular expression.
# Signs are their own kinds: + - * / ^ ( ) , ; = @, and > for all four inequalities.
NUMBER = "n"
WORD = "w"  # Letters that may be one variable or several.
NAME = "v"
POWER = "p"  # A power written in digits, with its sign.
FRACTION = "f"
ARROW = "a"
DELIMITER = "$"
END = "e"

SIZE = r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])"
_UPRIGHT = r"\\(?:mathrm|mathit|text|textit|textrm)"
_WHOLE = r"[0-9]++(?:\s*,\s*[0-9]++){0,20}"
_ENVIRONMENT = r"(?:equation|align|aligned|gather|multline|split|eqnarray|displaymath|math|dmath)"
# The first that matches wins, and the scanner has a method of its name. No group is repeated
# possessively, here or elsewhere: early releases of Python 3.11 match such patterns wrongly.
PATTERNS = {
    "block": r"\(\*|/\*|\#=|-\*(?=\s)|%\{(?=[ \t]*\n)",
    "sign": r"[+()\[\]{},;@]|-(?![->])|\*(?!\*)|//?|\.[*/](?!\*)",
    "digits": r"(?:\.?\^|\*\*)[ \t]*+(?:[0-9]++(?![0-9.]|[eE][-+]?[0-9])|\{[0-9]++\})",
    "caret": r"\.?\^|\*\*",
    "number": r"(?:[0-9]++(?:\.(?!\.)[0-9]*+)?|\.[0-9]++)(?:`[0-9.]*+)?"
    r"(?:(?:[eE]|\*\^)[-+]?[0-9]++)?",
    "rational": r"(?:Rational|Fraction|Integer|S(?=\(-?[0-9]+\)/))[(\[]\s*-?[0-9]++"
    r"(?:\s*[,/]\s*-?[0-9]++)?\s*[)\]]",
    "subscript": rf"Subscript\[{LETTER}++,\s*{_WHOLE}\]",
    "word": rf"(?:{LETTER}|_(?![{{(\\]))(?:{LETTER}|[0-9]|_(?![{{(\\]))"
    rf"{{0,{MAX_NAME}}}",
    "raised": r"[⁺⁻]?[⁰¹²³⁴-⁹]++",
    "vulgar": r"[¼-¾⅐⅑⅓-⅞]",
    "relation": r"[<>]=?|[≥≤]|&[gl][et];=?",
    "equation": r"==|[!~/]=|=[<>]|≠",
    "equals": r":?=|≔",
    "arrow": r"->|[→↦]",
    "comment": r"\#|%|--",
    "continued": r"(?:\.\.\.|\\)[ \t]*+(?:%.*)?\n",
    "break": r"\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\q?quad(?![A-Za-z])",
    "ignored": rf"{SIZE}\.?|\\[,;:! ]|[~]|&(?!&)|\\(?:label|tag)\*?\{{[^{{}}]*\}}"
    r"|\\(?:displaystyle|textstyle|nonumber|notag|it|rm)(?![A-Za-z])",
    "named": rf"\\math(?:rm|it)\s*\{{{LETTER}(?:{LETTER}|[0-9]|\\?_){{0,{MAX_NAME}}}\}}"
    r"|\\\[[A-Z][a-z]+\]",
    "delimiter": rf"\$|```[a-z0-9]*(?=[ ]*\n)|`|\\[\[\]()]|\\(?:begin|end)\{{{_ENVIRONMENT}\*?\}}",
    "fraction": r"\\[dtc]?frac(?![A-Za-z])(?:\s*[0-9]){0,2}",
    "command": r"\\(?:[A-Za-z]++|[{}])",
    "stop": r"[.:](?=[\s$\\]|\Z)",
    "end": r"\Z",
    "other": r".",
}
TOKEN = re.compile(r"\s*+(?:" + "|".join(f"(?P<{k}>{p})" for k, p in PATTERNS.items()) + ")")
INDEX = re.compile(
    rf"_\{{(?:{_UPRIGHT}\{{([\w ,]+)\}}|([\w ,\\]+))\}}|_\(({_WHOLE})\)"
    r"|_([0-9]+|[A-Za-z]|\\[A-Za-z]+)"
    rf"|\[\s*({_WHOLE})\s*\]|\[\[({_WHOLE})\]\]|([₀-₉]+(?:[,₋ˏ][₀-₉]+)*)"
)
PROMPT = re.compile(r"\s*(?:julia>|>>>?|sage:|In ?\[[0-9]+\]:=?|Out\[[0-9]+\][:=]|i[0-9]+ :) ")
BLOCK_ENDS = {"(*": "*)", "/*": "*/", "#=": "=#", "-*": "*-", "%{": "%}"}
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
        ("(", "\\{"): "{",
        (")", "\\}"): "}",
        ("=", "="): "coloneqq",
        (ARROW, "->"): "mapsto",
    }.items()
    for command in commands.split()
}
ELLIPSIS = "an ellipsis cannot be filled in: write out every term"
CAUSES = {
    "\ufffd": "this character is in an unknown encoding: save the file as UTF-8",
    "_": "an index may hold only digits and letters, and must follow a name",
    "|": "an absolute value is not polynomial",
    "!": "a factorial is not read: write its value",
    "√": "a root is not polynomial, and coefficients must be rational",
    "'": "a prime or quotation mark is not read: rename the variable, or remove the quotes",
    "…": ELLIPSIS,
    "⋯": ELLIPSIS,
}
