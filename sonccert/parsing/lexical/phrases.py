"""The words and signs that stand between formulas, and the lines that declare variables."""

import re

from sonccert.parsing.lexical.syntax import AND, IF, IN, PROVE, THEN, TYPE, Pattern

DROPPED, PROOF, REFUSED = "dropped", "proof", "refused"

NOT_REAL = "variables range over the real numbers: no other kind is read"
_ONLY_AND = "hypotheses and goals are joined by 'and' alone: give each case by itself"
_ONE_WAY = "only one direction is proved at a time: write 'if H then G'"
_ONLY_ALL = "only claims about all points are read"
_SIGN = r"(?:strictly )?(?:positive|negative|non(?: ?-)? ?(?:negative|positive|zero))"
_QUALITY = rf"(?:{_SIGN},?(?: real)?|real(?: and| ?,)? {_SIGN}|real)(?: numbers?| values?|s)?"
_ONE_NAME = r"\$?[^\W\d]\$?(?:[,.:]|\s*\Z| [a-z]{2})"
_COUNT = r"(?:(?:all|any|arbitrary|both|two|three|four|five|six) )?"
_NOUN = r"(?:conditions?|constraints?|assumptions?)"
_CLAIM = r"(?:the )?(?:following )?(?:inequality|following)(?: holds| is true)?"
_THEOREM = r"theorem|lemma|corollary|proposition|example"

# A phrase, and the kind and text of its token. The first that matches wins.
_PHRASES = [
    (r"if and only if|only if|iff", REFUSED, _ONE_WAY),
    (r"for some|there (?:exists?|is|are)|exists", REFUSED, _ONLY_ALL),
    (r"or|unless|not", REFUSED, _ONLY_AND),
    (
        r"integers?|(?:int|nat)(?= \w)|(?:natural|complex|rational|whole) numbers?",
        REFUSED,
        NOT_REAL,
    ),
    (rf"(?:is|are) (?:always )?{_SIGN}(?! real| number)", TYPE, "is"),
    (rf"(?:(?:be|is|are) (?:an? )?)?{_COUNT}{_QUALITY}(?: variables?)?(?<!,)", TYPE, ""),
    (r"(?:be|are) (?:arbitrary )?numbers", TYPE, ""),
    (r"for (?:all|any|every|each|arbitrary)|forall", IF, "forall"),
    (rf"(?:for|given) a(?= {_QUALITY}(?<!,) {_ONE_NAME})", IF, "for"),
    (r"let", IF, "let"),
    (r"where", IF, "where"),
    (r"if|(?:given|suppose|assume|assuming|provided)(?: that)?", IF, "if"),
    (r"for", IF, "for"),
    (r"when(?:ever)?|with|such that|subject to|s\. ?t\.?|over", IF, "with"),
    (rf"(?:(?:(?:which|that) )?satisfy(?:ing)?|under)(?: the {_NOUN}(?: that)?)?", IF, "with"),
    (rf"(?:prove|show)(?: that)?(?: {_CLAIM})?|proved(?=:)", PROVE, "prove"),
    (rf"(?:{_THEOREM})(?: [^\W\d][\w'.]*)?(?= ?[:({{])|goal(?= ?:| forall)", PROVE, "theorem"),
    (r"minimi[sz]e|find the (?:minimum|least)(?: value)? of", PROVE, "minimize"),
    (r"maximi[sz]e|find the (?:maximum|greatest)(?: value)? of", PROVE, "maximize"),
    (r"then|we have(?: that)?|it (?:holds|follows) that", THEN, "then"),
    (r"implies(?: that)?", THEN, "implies"),
    (r"and", AND, "and"),
    (r"in", IN, "in"),
    (r"proof(?=[.:])", PROOF, ""),
    (rf"{_CLAIM}|holds|is (?:always )?true|(?:all(?: the)?|the) variables", DROPPED, ""),
    (r"wherever (?:it is|they are|both sides are) defined(?!:)", DROPPED, ""),
    (r"(?:problem|exercise|question) [0-9]+(?:\.[0-9]+)*[.:]", DROPPED, ""),
]
# The first two letters of any phrase are among these.
OPENINGS = {"s.", *re.findall(r"\b[a-z]{2}", " ".join(words for words, _, _ in _PHRASES))}
MEANINGS = [(kind, text) for _, kind, text in _PHRASES]
PHRASE = Pattern(
    "(?:"
    + "|".join(f"({words})" for words, _, _ in _PHRASES).replace(" ?", r"\s*").replace(" ", r"\s+")
    + r")(?:(?<=[.:])|(?!\w))",
    re.IGNORECASE,
)
# Before these a word is a variable, whatever it says.
OPERATOR = Pattern(
    r"-|[\s&]*(?:[*/^=<>≥≤+²³]|:=|\.[*/^]|-\s|\\(?:cdot|times|[gl]eq?\b)|\\\\[\s&]*[-+])"
)
ANOTHER_THEOREM = Pattern(rf"^\s*(?:{_THEOREM})\b", re.IGNORECASE | re.MULTILINE)

# Signs and commands, with the kind and text of their tokens.
LOGIC = {
    sign: meaning
    for meaning, signs in {
        (IF, "forall"): r"∀ \forall",
        (IF, "for"): r"\mid",
        (PROVE, "⊢"): r"⊢ |- \vdash",
        (THEN, "=>"): r"=> ==> --> ⇒ ⟹ ⟶ \implies \Rightarrow \Longrightarrow \longrightarrow",
        (AND, "&"): "∧ & && /\\ \\& \\land \\wedge",
        (IN, "in"): r"∈ \in",
        (REFUSED, _ONLY_AND): r"∨ \/ ¬ \lor \vee \neg",
        (REFUSED, _ONE_WAY): r"<-> <=> ↔ ⇔ ⟺ \iff \Leftrightarrow \Longleftrightarrow",
        (REFUSED, _ONLY_ALL): r"∃ \exists",
        (REFUSED, NOT_REAL): r"\mathbb",
    }.items()
    for sign in signs.split()
}

_R = r"(?:ℝ|\\(?:mathbb|mathbf|Bbb)\s*(?:\{\s*R\s*\}|R)|\\R|[Rr]eals?|RR?)"
# What follows "in": the real numbers, or those of one sign.
REALS = Pattern(
    rf"\s*{_R}(?:(?P<plus>\^\{{?\+\}}?|⁺|\+)|(?P<low>_\{{?\+\}}?|₊)"
    r"|(?P<strict>_\{\s*(?:>\s*0|\+\+)\s*\})|(?P<weak>_\{\s*(?:\\geq?|≥|>=)\s*0\s*\}))?"
    r"(?:\^(?:\w|\{\w+\})|[²³ⁿ])?(?![\w^⁺*_])"
)
# What follows a colon in Lean and Rocq.
ASCRIPTION = Pattern(
    r":\s*(?:(ℝ|R|[Rr]eal)|[ℕℤℚℂZQ]|[Nn]at|[Ii]nt|NNReal|ℝ≥0)(?=[ \t]*(?:[),}\n]|\Z))"
)
OTHER_TYPE = Pattern(r":\s*(?:[A-Zα-ωℕ]\w*\+?|positive)(?=[ \t]*[),}\n])")

_NAMES = r"[^\W\d]\w*(?:[ \t,]+[^\W\d]\w*)*"
_OPTIONS = r"(?P<options>(?:,\s*(?:real|positive|nonnegative)\s*=\s*True\s*)*)"
_END = r"[ \t]*(?=[;\n#%]|\Z)"
# Lines of MATLAB, YALMIP, Julia, SymPy, Sage and Macaulay2 that bring in variables, and imports.
DECLARATIONS = [
    Pattern(pattern + _END)
    for pattern in (
        r"(?:syms|sdpvar|mpol|pvar|@polyvar|@variables|@var)[ \t]+"
        r"(?P<names>[^\W\d](?:[\w ,\t]|\[[0-9:, ]+\])*+)",
        rf"(?P<names>{_NAMES})\s*=\s*(?:\w+\.)?(?:symbols|Symbol|var)\(\s*['\"][\w ,:]+['\"]\s*"
        rf"{_OPTIONS}\)",
        rf"var\(['\"](?P<names>{_NAMES})['\"]{_OPTIONS}\)",
        r"(?P<names>)\w+\s*=\s*sdpvar(?:\([0-9](?:,\s*1)?\)|\(1,\s*[0-9]\))?",
        rf"\w+\s*=\s*(?:QQ|RR)\[(?P<names>{_NAMES})\]",
        r"(?P<names>)(?:from sympy import [\w*, ]+|import sympy(?: as \w+)?"
        r"|using (?:DynamicPolynomials|SumOfSquares|TSSOS)[\w, ]*)",
        r"(?P<names>)(?:import (?:Mathlib|Aesop)[\w.]*|set_option max\w+ [0-9]+"
        r"|open(?: scoped)?(?: (?:Real|Nat|Rat|BigOperators|Topology|Set|Finset|Classical))+)",
        r"(?P<names>)(?:(?:From \w+ )?Require Import [\w. ]+\.|(?:Local )?Open Scope R_scope\.)",
    )
]
DECLARING = re.compile(r"syms|mpol|var|[sS]ym(?:bol|py)|using|QQ|RR|[iI]mport|[oO]pen|set_option")

# Short words of prose, which the shape of their letters would not give away.
COMMON_WORDS = frozenset(
    """all also an and any are as at be but by can do does each find for from has have how if in is
    it its no non not now of on one or our own per see set so sum than that the thus to too true two
    use via was we what who why yes you""".split()  # noqa: SIM905
)
# In LaTeX these would pass for products.
ABBREVIATIONS = frozenset(("GM", "HM", "IMO", "LHS", "RHS", "QED"))


def comparison(words: str) -> str:
    """How a number of this quality compares with 0; empty for any real.

    >>> comparison("be non-negative reals"), comparison("real")
    ('>=', '')
    """
    letters = re.sub(r"[-\s]", "", words.lower())
    match = re.search(r"(?:non)?(?:positive|negative)|nonzero", letters)
    signs = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}
    return signs.get(match[0], "!=") if match else ""
