"""A claim has one "for all", around everything. Words that may say otherwise are not read."""

import itertools
import re
from collections.abc import Iterator

from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.lexical.syntax import AND, IF, PROVE, STOP, THEN
from sonccert.parsing.prose.definitions import as_definition, mentions
from sonccert.parsing.prose.nodes import Proposition, words_in
from sonccert.parsing.prose.outline import QUANTIFIED, Outline, Supposed
from sonccert.parsing.prose.pieces import quote
from sonccert.parsing.prose.trailing import OWN_HYPOTHESES

_SENTENCE_ENDS = re.compile(r"(?i)[.⊢]|\b(?:prove|show)")


def doubtful_passages(source: Source, outline: Outline) -> Iterator[str]:
    """Hypotheses that are read in their weaker sense. Those that have none raise an error."""
    aim = words_in(outline.goals)
    definitions = [x.node for x in outline.given if as_definition(x.node)]
    aim |= words_in(x for x in definitions if x.terms[0].words & aim)
    for k, (last, first) in enumerate(itertools.pairwise([None, *outline.given])):
        if last and first and (last.node.doubtful or _may_share_bound(last, first)):
            yield quote(source, last.node.start, first.node.end, 80)
        if first is None or (last and last.clause is first.clause):
            continue
        node, clause = first.node, first.clause
        names = {term.name for term in node.terms if term.name} or node.words
        is_first_word = not any(earlier.role for earlier in outline.given[:k])
        if first.leads and is_first_word and clause.says(AND) and clause.says(IF, "if", "forall"):
            raise source.error(node.start, OWN_HYPOTHESES)
        if not clause.says(IF, "forall", "for"):
            continue
        _check_fresh(source, names, first, outline.given[:k])
        trails = last is not None and _trails(last.node, first, names)
        is_foreign = not any(mentions(aim, name) for name in names)
        if is_foreign and (trails or _is_inner(source, outline, k)):
            raise source.error(node.start, QUANTIFIED)
        if last and trails and first.leads and clause.says(IF, "forall"):
            yield quote(source, last.node.start, node.end, 80)


def _may_share_bound(last: Supposed, this: Supposed) -> bool:
    """In "let a, b, a - b > 0" the names may be declared, or positive."""
    if this.clause.says(IF + THEN + PROVE):
        return False
    if _is_bare_list(this.node):
        return bool(last.node.qualities)
    is_bounded = len(this.node.signs) == 1 and not this.node.members[1][0].words
    is_said = bool(this.node.qualities) or (is_bounded and last.role != "forall")
    return _is_bare_list(last.node) and is_said


def _is_bare_list(node: Proposition) -> bool:
    return node.kind == "described" and not node.qualities


def _check_fresh(source: Source, names: set[str], this: Supposed, earlier: list[Supposed]) -> None:
    """In `x > 1 → ∀ x, x > 0` there are two variables, and the hypothesis is about the other."""
    is_symbol = any(p.text == "forall" and source.text[p.start] in "∀\\" for p in this.clause.joint)
    restricted = words_in(x.node for x in earlier if x.node.signs)
    if is_symbol and this.leads and (shared := names & restricted):
        cause = "is brought in anew after a hypothesis about it: rename one of the two"
        raise source.error(this.node.start, f"{brief(min(shared))} {cause}")


def _trails(last: Proposition, this: Supposed, names: set[str]) -> bool:
    """As "for all x" does in "if x^2 + c >= 0 for all x"."""
    relates = bool(last.signs) and not last.assumed and (len(last.words) > 1 or not last.is_bound)
    goes_on = not this.clause.says(STOP + THEN + PROVE + ";")
    return relates and goes_on and any(mentions(last.words, name) for name in names)


def _is_inner(source: Source, outline: Outline, k: int) -> bool:
    """Whether this "for all" follows an "if", or its sentence ends before the goal."""
    this, later = outline.given[k], outline.given[k + 1 :]
    words = [piece.text for piece in this.clause.joint if piece.kind == IF]
    if "forall" not in words or words[0] != "forall":
        return "forall" in words
    related = any(x.node.words > this.node.words and x.node.signs for x in later)
    end = max((x.node.end for x in later if x.leads), default=outline.goals[0].start)
    return related and _SENTENCE_ENDS.search(source.text, end, outline.goals[0].start) is not None
