"""The numbers and letters of items and equations: `(a)` or `2.` before a claim, `(ii)` after it."""

import re
from collections.abc import Collection

from sonccert.parsing.lexical.scanner import WIDE, Token, kinds
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import ENDS, LABEL, NAME, NUMBER, STARTS, WORD
from sonccert.parsing.prose.strays import outside_places

_LETTERS = re.compile(r"[a-hA-H]|i{1,3}|iv|vi{0,3}|I{1,3}|IV|VI{0,3}")
# Where a clause may begin: `(a)`, `a)`, `a.` or `2.`.
_LEADING = re.compile(
    r"(?<![^$L;:.PTFl&])(?:\([nw]\)|[nw][.*](?![$.]*e)|n(?!\)))|(?<=[$L;:.PTFl&,YI])[nw]\)|^[nw]\)"
)
_TRAILING = re.compile(r"(?<=[nwvp)|L$,;.Y])\((?:nw|[nw])\)(?=[$;,.]*[eI])")


def mark_labels(
    source: Source, tokens: list[Token], listed: Collection[str], notes: list[str]
) -> list[Token]:
    """The tokens with each label as one. Where it may be a factor, a note or an error says so."""
    shape = kinds(tokens)
    leading, trailing = (
        [m.span() for m in pattern.finditer(shape) if tokens[m.end() - 1].text[-1:] in ".)"]
        for pattern in (_LEADING, _TRAILING)
    )
    if not (leading or trailing):
        return tokens
    labels = _Labels(source, tokens, listed, notes)
    spans = {span for span in leading if labels.leads(*span)}
    spans |= {span for span in trailing if labels.trails(*span)}
    marked, done = [], 0
    for start, end in sorted(spans):
        text = labels.text(start, end)
        notes.append(f"'{text}' is read as a label, and left out.")
        marked += [*tokens[done:start], tokens[start]._replace(kind=LABEL, text=text)]
        done = end
    return marked + tokens[done:]


class _Labels:
    def __init__(
        self, source: Source, tokens: list[Token], listed: Collection[str], notes: list[str]
    ) -> None:
        self.source, self.tokens, self.listed, self.notes = source, tokens, listed, notes
        self.shape = kinds(tokens)
        self.outside = outside_places(tokens)
        # Who writes (a) (b) (c) puts brackets round every factor.
        self.brackets_factors = re.search(r"(?:[-+*/^>=]|\(w\))\(w\)", self.shape) is not None

    def text(self, start: int, end: int) -> str:
        return "".join(token.text for token in self.tokens[start:end]).replace("..", ".")

    def letter(self, start: int, end: int) -> str:
        return next((token.text for token in self.tokens[start:end] if token.kind == WORD), "")

    def other_names(self, start: int, end: int) -> list[str]:
        others = self.tokens[:start] + self.tokens[end:]
        return [token.text for token in others if token.kind in (WORD, NAME)]

    def is_variable(self, start: int, end: int) -> bool:
        letter = self.letter(start, end)
        return letter in self.listed or any(letter in x for x in self.other_names(start, end))

    def doubt(self, start: int, end: int) -> Exception:
        cause = two_readings(self.text(start, end), "a factor", "a label", "write * or remove it")
        return self.source.error(self.tokens[start].start, cause)

    def is_label_like(self, start: int, end: int) -> bool:
        letter = self.letter(start, end)
        any_letter = start in self.outside and len(letter) == 1
        beside = self.shape[:start].rstrip("$")[-1:] + self.shape[end:].lstrip("$")[:1]
        if {*beside} & {*">="} or self.shape[end] in "+*/^p":
            return False
        return any_letter or not letter or _LETTERS.fullmatch(letter) is not None

    def leads(self, start: int, end: int) -> bool:
        own, after = self.shape[start:end], self.tokens[end]
        if not self.is_label_like(start, end) or (own[0] == NUMBER and own[-1] == "*"):
            return False
        if own == "w*":
            if not self.is_variable(start, end):
                raise self.doubt(start, end)
            return False
        if own in ("w)", "n)"):
            return self.shape.count("(", 0, start) <= self.shape.count(")", 0, start)
        if own == "w.":
            return self.shape[start - 1] not in "&F" and (not self.outside or start in self.outside)
        signed = after.kind == "-" and after.gap and not self.tokens[end + 1].gap
        if not (signed or after.kind in STARTS):
            return after.kind != "-" and bool(self.other_names(start, end))
        if not self.letter(start, end):
            return self.is_item_number(start, end)
        if self.brackets_factors or not self.other_names(start, end):
            return False
        if after.gap and (signed or self.is_variable(start, end)):
            raise self.doubt(start, end)
        if not (after.gap or self.is_variable(start, end)):
            if self.outside:
                raise self.doubt(start, end)
            text = self.text(start, end)
            self.notes.append(f"'{text}' is read as a factor. If a label, leave it out.")
        return bool(after.gap)

    def is_item_number(self, start: int, end: int) -> bool:
        """To Mathematica `2. x` and `(2) x` are products."""
        text = self.text(start, end)
        if self.outside or self.shape[start - 1] in "P:":
            raise self.doubt(start, end)
        pointed = sum(token.kind == NUMBER and token.text[-1] == "." for token in self.tokens)
        if self.tokens[end].gap and not (text[-1] == "." and pointed > 1):
            self.notes.append(
                f"'{text}' is read as a number in the formula. "
                "If it is the number of an item, leave it out."
            )
        return False

    def trails(self, start: int, end: int) -> bool:
        if not self.is_label_like(start, end) or not self.other_names(start, end):
            return False
        letter = self.letter(start, end)
        if self.shape[start - 1] not in ENDS:
            # A name by itself on the last line may be the claim.
            return start in self.outside or not (letter and self.is_variable(start, end))
        least_gap = WIDE if end - start == 4 else 1
        if not letter or self.brackets_factors or self.tokens[start].gap < least_gap:
            return False
        if self.is_variable(start, end):
            raise self.doubt(start, end)
        return True
