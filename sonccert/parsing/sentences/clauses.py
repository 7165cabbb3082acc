"""A text cut into clauses: formulas, chains of comparisons, and lists such as `a, b, c > 0`."""

import re
from dataclasses import dataclass, field, replace

from sonccert.parsing.formulas.doubts import COMMA
from sonccert.parsing.lexical.scanner import SPACE, Token, kinds
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import ARROW, END, IF, NAME, NUMBER, THEN, TYPE, WORD

Formula = list[Token]

_INFINITY = ("∞", "oo", "inf", "Inf", "infinity", "Infinity")


@dataclass(eq=False)
class Clause:
    """Members with a comparison between each two. A member lists one formula or several.

    A member that lists none stands for all variables. A declaration has no members.
    """

    joint: list[Token]  # The words and punctuation before it.
    start: int
    end: int
    members: list[list[Formula]] = field(default_factory=list)
    comparisons: list[Token] = field(default_factory=list)
    # Whether its form makes it a hypothesis, as that of `x ∈ ℝ` and of `a, b > 0` does.
    assumed: bool = False
    declared: list[Token] = field(default_factory=list)
    # What stands before the names in "positive reals a, b".
    quality: Token | None = None
    # Whether its names are its second member, as in `x ∈ [0, 1]`.
    ranged: bool = False
    # Whether it brings in new variables as a proof assistant does: `x y : ℝ`.
    typed: bool = False

    def says(self, kinds: str, *texts: str) -> bool:
        """Whether its joint has a token of one of these kinds, and of one of these texts if any."""
        return any(t.kind in kinds and (not texts or t.text in texts) for t in self.joint)

    @property
    def continues(self) -> bool:
        """Whether only a comma or "and" parts it from the clause before."""
        return self.says(",&") and all(t.kind in ",$" or t.text == "and" for t in self.joint)


def is_name(formula: Formula) -> bool:
    return len(formula) == 1 and formula[0].kind in (WORD, NAME)


def is_constant(formula: Formula) -> bool:
    return not any(token.kind in (WORD, NAME) for token in formula)


def is_bound(clause: Clause) -> bool:
    """Whether it only compares variables with numbers, as hypotheses mostly do."""
    formulas = [formula for member in clause.members for formula in member]
    simple = all(is_name(formula) or is_constant(formula) for formula in formulas)
    return simple and (bool(clause.comparisons) or not formulas)


def quote(source: Source, first: Clause, last: Clause | None = None) -> str:
    """The text of a clause, or of all from the first to the last, for a message."""
    return brief(" ".join(source.text[first.start : (last or first).end].split()))


def compared_with_zero(names: list[Formula], quality: Token, clause: Clause) -> Clause:
    """The clause that says "positive" or the like of some formulas."""
    sign = quality.text.lstrip("isn:")
    stated = quality.text.startswith("is")
    result = Clause(clause.joint, clause.start, clause.end, assumed=not stated or len(names) != 1)
    result.declared = [name[0] for name in names if is_name(name) and not stated]
    result.typed = quality.text == ":"
    if sign:
        result.members = [names, [[Token(NUMBER, "0", quality.start, SPACE)]]]
        result.comparisons = [quality._replace(kind=">", text=sign)]
    return result


def split(source: Source, tokens: list[Token]) -> list[Clause]:
    """The text cut at its punctuation and connecting words. Lists are not yet joined."""
    shape = kinds(tokens)
    clauses: list[Clause] = []
    joint: list[Token] = []
    piece: list[Token] = []
    depth = start = 0
    for match in re.finditer(r"[(),;:ITP&aLe]|\$+", shape):
        at, kind = match.start(), match[0][0]
        depth += (kind == "(") - (kind == ")")
        if depth or kind == ")":
            continue
        piece += tokens[start:at]
        start, token = match.end(), tokens[at]
        if kind == "$":
            parts = piece and piece[-1].kind in "nwvp)" and shape[start] in "-+nwv(fus"
            if not parts:
                continue
        if kind == "," and shape[at - 1 : at + 2] == "n,n" and not tokens[at + 1].gap:
            raise source.error(token.start, COMMA)
        if piece:
            clauses.append(_filled(source, Clause(joint, piece[0].start, token.start), piece))
            joint, piece = [], []
        joint.append(token._replace(kind=THEN) if kind == ARROW else token)
    if not clauses:
        raise source.error(tokens[-1].start, "there is no polynomial: the input is empty")
    if clauses[0].says("&") or clauses[0].says(THEN, "implies", "->", "→", "=>"):
        raise source.error(clauses[0].joint[0].start, "a claim is needed before this")
    for token in joint:
        if token.kind not in ",;:L" + END:
            raise source.error(token.start, "the text ends where a claim is needed")
    return clauses


def _filled(source: Source, clause: Clause, tokens: list[Token]) -> Clause:
    if tokens[0].kind == TYPE and len(tokens) > 1:
        clause.quality, tokens = tokens[0], tokens[1:]
    shape = kinds(tokens)
    if interval := re.fullmatch(r"([wv]+)i\(([^,]+),([^,]+)\)", shape):
        return _interval(source, clause, tokens, interval)
    if shape[-1] == TYPE:
        quality, tokens, shape = tokens[-1], tokens[:-1], shape[:-1]
        if re.fullmatch(r"\([wv](,[wv])+\)|[wv]*", shape) and quality.text[:2] != "is":
            names = [[token] for token in tokens if token.kind in (WORD, NAME)]
            return replace(compared_with_zero(names, quality, clause), quality=clause.quality)
        if quality.text[:2] == "is" and not re.search("[>=]", shape):
            return compared_with_zero([tokens] if tokens else [], quality, clause)
        if quality.text.lstrip("in:") or not re.search("[>=]", shape):
            raise source.error(quality.start, "only a list of variables may stand before this")
    if stray := re.search("[Yio@]", shape):
        cause = "this is out of place: write 'x > 0', 'x positive', 'x in R' or 'x in [0, 1]'"
        raise source.error(tokens[stray.start()].start, cause)
    if bare := re.search("^[>=]|(?<=[>=])[>=]|[>=]$", shape):
        cause = "a number, variable or bracket is needed on each side of this"
        raise source.error(tokens[bare.start()].start, cause)
    start = 0
    for match in re.finditer("[>=]", shape):
        clause.members.append([tokens[start : match.start()]])
        clause.comparisons.append(tokens[match.start()])
        start = match.end()
    clause.members.append([tokens[start:]])
    # After "for all" names side by side are a list.
    if re.match("[wv]{2,}(?:$|>)", shape) and (clause.quality or clause.says(IF, "forall")):
        clause.members[0] = [[token] for token in clause.members[0][0]]
    return clause


def _interval(source: Source, clause: Clause, tokens: list[Token], match: re.Match[str]) -> Clause:
    low, high = tokens[slice(*match.span(2))], tokens[slice(*match.span(3))]
    opening, closing = tokens[match.end(1) + 1], tokens[-1]
    if opening.text not in "[(" or closing.text not in "])":
        raise source.error(opening.start, "only an interval, such as [0, 1), is read after 'in'")
    clause.members = [[[token] for token in tokens[: match.end(1)]]]
    if "".join(token.text for token in low) not in ["-" + text for text in _INFINITY]:
        clause.members.insert(0, [low])
        clause.comparisons.append(
            Token(">", "<=" if opening.text == "[" else "<", opening.start, 1)
        )
    if "".join(token.text for token in high).removeprefix("+") not in _INFINITY:
        clause.members.append([high])
        clause.comparisons.append(
            Token(">", "<=" if closing.text == "]" else "<", closing.start, 1)
        )
    clause.ranged = clause.members[0][0] is low
    if not clause.comparisons:
        clause.members = []
    return clause
