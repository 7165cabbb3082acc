"""The one table of the words and signs that mean something around formulas."""

import re

from sonccert.parsing.lexical.syntax import (
    AND,
    ARROW,
    COPULA,
    DOUBT,
    FILLER,
    IF,
    IFF,
    IN,
    NOT,
    NOT_REAL,
    ONLY_ALL,
    OR,
    PROVE,
    QUALITY,
    REMARK,
    SOME,
    STRAY,
    THEN,
    WHAT_IS_READ,
    Pattern,
)

REFUSED = "refused"
NO_POINT = "only a whole claim may say that there is no such point"
_NEGATED = "to deny a comparison, write 'not' right before it"
_ARITHMETIC = "write arithmetic as a formula"
_OTHER_TASK = "only a claim to prove, a minimum, a maximum or a best constant is read"
_WHICH_WAY = "ask for the largest value or for the smallest, one at a time"
_MORE = "write all that is claimed as comparisons"
_EXCEPTION = "state an exception by the hypothesis that excludes it"

_NON = r"non(?: ?-)? ?"
_ZERO = r"(?:equal to )?(?:zeroe?s?|0|\$ ?0 ?\$)"
_THEM = r"(?: of (?:which|them))?"
_ABC = r"(?:ABC|\$ ?(?:\\triangle ?|\\Delta ?)?ABC ?\$)"
_SIDES = r"(?:side(?:s| ?-? ?lengths)|lengths(?: of (?:the )?(?:three )?sides)?)"
_TRIANGLE = rf"(?:(?:an?|any|the|some) )?(?:{_NON}degenerate )?(?:triangle(?: {_ABC})?|{_ABC})"
_NOUN = r"(?:conditions?|constraints?|assumptions?|propert(?:y|ies)|relations?|equations?)"
_FIND = r"(?:find|determine|compute|calculate|what is)(?: the)?"
_VALUE = r"(?: possible)?(?: value)?"
_LEAST, _GREATEST = (
    r"(?:min(?:imum|imal)?|least|smallest)",
    r"(?:max(?:imum|imal)?|greatest|largest)",
)
_TOTAL = r"(?:whose|their|(?:with|having|(?:(?:which|that) )?have)(?: a| the)?)"
_EQUALS = r"(?: is)?(?: equals?)?(?: to| of)?(?= ?[$0-9])"
_NAME = r"(?:(?:real|positive) )?(?:numbers? )?\$?[a-z]\b"
_THEOREM = r"theorem|lemma|corollary|proposition|claim"

# A phrase, and the kind and text of its token. The first that matches wins.
_PHRASES = [
    # What is asked.
    (r"(?:prove (?:or|/) disprove|(?:prove|show|verify|demonstrate))(?: that)?", PROVE, "prove"),
    (rf"is it true that|true or false|(?:proved|goal|{_THEOREM})(?= ?:)", PROVE, "prove"),
    (rf"{_FIND} (?:best|optimal|(?:{_LEAST}|{_GREATEST}){_VALUE} and)", REFUSED, _WHICH_WAY),
    (rf"n?minimi[sz]e|{_FIND} (?:{_LEAST}{_VALUE}|infimum) (?:of|for)", PROVE, "minimize"),
    (rf"n?maximi[sz]e|{_FIND} (?:{_GREATEST}{_VALUE}|supremum) (?:of|for)", PROVE, "maximize"),
    (rf"{_FIND} {_LEAST}(?: possible)?", PROVE, "least"),
    (rf"{_FIND} {_GREATEST}(?: possible)?", PROVE, "greatest"),
    (r"then|we (?:always )?(?:have|get)(?! to)(?: that)?|it (?:holds|follows) that", THEN, "then"),
    (r"which is (?:equivalent to|true|obvious|trivial|clear)", REMARK, ""),
    # Logic.
    (r"if and only if|iff|(?:is )?equivalent to", IFF, "iff"),
    (r"impl(?:ies|y)(?: that)?|only if", ARROW, "implies"),
    (r"at least one of|one of(?= (?:the numbers )?\$)", SOME, ""),
    (r"there (?:exists?|is|are) no|there (?:do|does) not exist|there cannot be", DOUBT, NO_POINT),
    (r"(?:else)?where a quotient by 0 is 0", REFUSED, "x/0 is 0 only in a text of Lean or Rocq"),
    (r"for some|there (?:exists?|is|are)|exists?|has (?:a |no )?solutions?", DOUBT, ONLY_ALL),
    (r"for (?:example|instance)|such as", STRAY, ""),
    (r"(?:the )?triangle inequality", FILLER, ""),
    # Comparisons.
    (r"(?:greater|larger|more) than or equal to|at least|not? (?:less|smaller) than", ">", ">="),
    (
        r"(?:less|smaller) than or equal to|at most(?! one (?:of|is))"
        r"|not? (?:greater|larger|more) than",
        ">",
        "<=",
    ),
    (r"(?:does |do )?not exceed(?:ing)?", ">", "<="),
    (r"(?:strictly )?(?:greater|larger) than", ">", ">"),
    (r"(?:strictly )?(?:less|smaller) than", ">", "<"),
    (r"(?:not equal to|different from)(?= ?[$0-9])", ">", "!="),
    # Qualities of numbers.
    (r"(?:integer|integral|fractional) part|greatest integer", REFUSED, WHAT_IS_READ),
    (r"positive or negative|negative or positive", QUALITY, "unclear"),
    (r"possibly|degenerate|resp(?:ectively)?", REFUSED, "write this hypothesis as comparisons"),
    (rf"{_NON}negatives?|positive or {_ZERO}", QUALITY, "nonnegative"),
    (rf"{_NON}positives?|negative or {_ZERO}", QUALITY, "nonpositive"),
    (rf"{_NON}zero|(?:excluding|except|other than|none{_THEM} is) {_ZERO}", QUALITY, "nonzero"),
    (r"(?:strictly )?positives?", QUALITY, "positive"),
    (r"(?:strictly )?negatives?", QUALITY, "negative"),
    (r"(?:pairwise |mutually )?(?:distinct|different|unequal)", QUALITY, "distinct"),
    (rf"(?:not|(?:they )?aren't) (?:all|both){_THEM}(?: are)? {_ZERO}", QUALITY, "not all zero"),
    (rf"(?:no two{_THEM}(?: are)?|at most one{_THEM} is) {_ZERO}", QUALITY, "no two zero"),
    (r"not all equal(?! to)", QUALITY, "not all equal"),
    (rf"{_SIDES} of an acute(?:-angled)? triangle(?: {_ABC})?", QUALITY, "acute"),
    (rf"{_SIDES} of {_TRIANGLE}|{_TRIANGLE} (?:with|has|of) {_SIDES}", QUALITY, "triangle"),
    (rf"(?:in |{_ABC} (?:be|is) )?(?=.{{0,40}}triangle){_TRIANGLE}", QUALITY, "triangle"),
    (
        rf"(?:{_TOTAL} (?:sum|perimeter)"
        rf"|(?:(?:which|that) )?(?:sum|add)(?:ming|ing)?(?: up)?(?= to)){_EQUALS}",
        QUALITY,
        "sum",
    ),
    (rf"{_TOTAL} product{_EQUALS}", QUALITY, "product"),
    (r"integers?|whole numbers?|(?:int|nat)(?= \w)|rationals?", QUALITY, "discrete"),
    (r"naturals?", QUALITY, "natural"),
    (
        r"complex|matri(?:x|ces)|vectors?|operators?|quaternions?|hermitian|group|ring",
        REFUSED,
        NOT_REAL,
    ),
    (r"floor|ceiling|symmetric sums?|factorial", REFUSED, WHAT_IS_READ),
    (r"reals?|(?:all(?: the)? |the )?variables|numbers?|values?(?! of)", QUALITY, "real"),
    (r"constants?", QUALITY, "constant"),
    (
        r"(?:(?:they|which|that|all) )?(?:is|are|be)(?! (?:always )?(?:true|valid|satisfied))",
        COPULA,
        "",
    ),
    # What brings in hypotheses.
    (r"for (?:all|any|every|each|arbitrary)|forall", IF, "forall"),
    (rf"(?:(?<=and\s)|(?<=,\s))(?:all|any|every|each|arbitrary)(?= {_NAME})", IF, "forall"),
    (r"let(?! us)|set(?:ting)?(?! of)|put|define|denote", IF, "let"),
    (r"where(?:in)?|here", IF, "where"),
    (r"(?:if|given|suppose|assume|assuming|provided|knowing|since|consider)(?: that)?", IF, "if"),
    (r"(?-i:For which)", DOUBT, _OTHER_TASK),
    (r"for which|(?:such|so) that|subject to|s\. ?t\.?|over|while", IF, "with"),
    (r"for|when(?:ever)?", IF, "for"),
    (
        r"(?:with|under|(?:(?:which|that) )?(?:satisf(?:y|ies|ying)|verifying|fulfilling))"
        rf"(?: the(?: following)? {_NOUN}(?: that)?)?",
        IF,
        "with",
    ),
    (r"and|but", AND, "and"),
    (r"or", OR, "or"),
    (r"not(?= (?:always|true|necessarily|holds?|valid|the|all|both))", DOUBT, _NEGATED),
    (r"not", NOT, "not"),
    (r"in|belongs? to|(?:lies?|lying) in|(?:from|on)(?= (?:the interval|\$? ?[\[(]))", IN, "in"),
    (r"(?:the|an) equality(?= ?:? ?[$\\])", FILLER, ""),
    (r"hence|thus|so|therefore", THEN, "so"),
    # In a hypothesis this is a "for all".
    (r"(?:always|identically)(?=(?s:.{0,300})\b(?:prove|show|then|find)\b)", STRAY, ""),
    # Words that would change the question if they were passed over.
    (r"disprove|refute|false|fails?|never|no|none|nor|neither|cannot|\w+n't", DOUBT, _NEGATED),
    (r"wrong|untrue|incorrect|impossible|counterexample|reversed?|opposite", DOUBT, _NEGATED),
    (r"converse|negation|contrary|violated|invalid", DOUBT, _NEGATED),
    (r"vice versa|conversely|precisely|just|necessary|sufficient", DOUBT, "write 'iff' or '->'"),
    (r"absurd|incompatible|contradict(?:s|ion|ory)", DOUBT, _NEGATED),
    (r"strict(?:ly)?|sharp|tight|stronger|as well as|whereas|else", DOUBT, _MORE),
    (r"(?:log|ln|exp|sin|cos|tan|cot)(?= ?\$)", DOUBT, _ARITHMETIC),
    (r"unless|except|excluding|otherwise|outside|only|exactly", DOUBT, _EXCEPTION),
    (r"times|plus|minus|squared|cubed|divided|twice|half|modulo|mod", DOUBT, _ARITHMETIC),
    (r"solve|find|determine|compute|how many|what|some|sometimes|equality", DOUBT, _OTHER_TASK),
    (r"e\.g\.|i\.e\.|w\.l\.o\.g\.", STRAY, ""),
    # Remarks, and words that say nothing.
    (r"proof(?=[.:]| of (?:link|part))", REMARK, "proof"),
    (
        r"using|by(?= (?!at\b)[a-z]{2})|via|without using|(?:hint|solution|source)(?= ?[.:])",
        REMARK,
        "",
    ),
    (
        rf"(?:problem|exercise|question|example|{_THEOREM})(?: ?[0-9]+(?:\.[0-9]+)*[.:]?)?"
        r"|(?:we|i) (?:need|have|want|must|will|shall)(?: to)?(?= (?:prove|show))"
        r"|it (?:remains|suffices|is enough) to|let us|how to|can you|please|we|now"
        r"|that|this|it|the|an|following|inequalit(?:y|ies)|ineq|expression|function"
        r"|polynomial|form|quantity"
        rf"|{_NOUN}|interval|always|does|holds?"
        r"|(?:(?:is|are) (?:always )?)?(?:true|valid|satisfied)"
        r"|\w+'s(?= (?:inequality|lemma|theorem))|multivariable|nice|simple|easy|well-known"
        r"|all|any|every|arbitrary|both|either|two|three|four|five|six"
        r"|wherever (?:it is|they are|both sides are) defined(?!:)",
        FILLER,
        "",
    ),
]
# The first two letters of any phrase are among these.
OPENINGS = {
    "s.",
    "e.",
    "i.",
    "w.",
    "ab",
    *re.findall(r"\b[a-z]{2}", " ".join(words for words, _, _ in _PHRASES)),
}
MEANINGS = [(kind, text) for _, kind, text in _PHRASES]
PHRASE = Pattern(
    "(?:"
    + "|".join(f"({words})" for words, _, _ in _PHRASES)
    .replace(" ?", r"\s*+")
    .replace(" ", r"\s++")
    + r")(?:(?<=[.:$])|(?![\w']))",
    re.IGNORECASE,
)

# Signs and commands, with the kind and text of their tokens.
LOGIC = {
    sign: meaning
    for meaning, signs in {
        (IF, "forall"): r"∀ \forall",
        (IF, "with"): r"\mid",
        (PROVE, "⊢"): r"⊢ |- \vdash",
        (ARROW, "=>"): r"=> ==> --> ⇒ ⟹ ⟶ \implies \Rightarrow \Longrightarrow \longrightarrow",
        (AND, "&"): "∧ & && /\\ \\& \\land \\wedge",
        (OR, "|"): r"∨ \/ || \lor \vee",
        (NOT, "~"): r"¬ ~ ! \neg \lnot",
        (
            IFF,
            "<=>",
        ): r"<-> <=> <==> ↔ ⇔ ⟺ \iff \Leftrightarrow \Longleftrightarrow \leftrightarrow",
        (IN, "in"): r"∈ \in ⊂ ⊆ \subset \subseteq",
        (IN, "not in"): r"∉ \notin",
        (REFUSED, ONLY_ALL): r"∃ \exists",
        (REFUSED, NOT_REAL): r"\mathbb",
    }.items()
    for sign in signs.split()
}
# SymPy's and Mathematica's names for what the signs say.
CALLS = {"And": "and", "Or": "or", "Not": "not", "Implies": "implies", "Equivalent": "iff"}
CALLS |= {"Eq": "==", "Ne": "!=", "Ge": ">=", "Le": "<=", "Gt": ">", "Lt": "<"}

# What follows "in", or a colon: a set of numbers, with marks such as ^+ and _{>0}.
NUMBERS = Pattern(
    r"\s*(?P<dollar>\$\s*)?(?P<brace>\{\s*)?(?:\\(?:mathbb|mathbf|Bbb|mathcal|mathrm)\s*(?P<inner>\{\s*)?|\\)?"
    r"(?P<set>[Rr]eals?|RR?|Re|[ℝℕℤℚNZQ]|nat|int)(?(inner)(?P<early>\s*\})?)"
    r"(?P<marks>(?:\s*[_^]\s*(?:[-+*\w]|\{(?:[-+*>≥=\s\w]|\\geq?|\\ast)+\})|[+⁺₊*²³ⁿ])*)"
    r"(?(inner)(?(early)|\s*\}))(?(brace)\s*\})"
    r"(?P<punctured>\s*(?:-|\\setminus|\\backslash|\\)\s*\\?\{\s*0\s*\\?\})?"
    r"(?(dollar)\s*\$)(?![\w^_]|\s*(?:[-/]|\\setminus|\\backslash))"
)
# Short words of prose, which the shape of their letters would not give away.
COMMON_WORDS = frozenset(
    """all also an and any are as at be but by can do does each find for from has have how if in is
    it its no non not now of on one or our own per see set so sum than that the thus to too true two
    use via was we what who why yes you""".split()  # noqa: SIM905
)
# In LaTeX these would pass for products.
ABBREVIATIONS = frozenset(("GM", "HM", "IMO", "LHS", "RHS", "QED"))
