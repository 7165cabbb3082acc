"""The numbers and letters of items and equations: `(a)` before a claim, `(ii)` after it."""

import re
from collections.abc import Collection

from sonccert.parsing.lexical.scanner import WIDE, Token, kinds
from sonccert.parsing.lexical.source import Source, two_readings
from sonccert.parsing.lexical.syntax import ENDS, NAME, NUMBER, STARTS, WORD

_LABEL = re.compile(r"[a-hA-H]|i{1,3}|iv|vi{0,3}|I{1,3}|IV|VI{0,3}")
_FIRST = re.compile(r"\$*(?:(?P<bracketed>\([nw]\))|(?P<half>[nw]\)|w;(?!;*e))|(?P<number>n))")
_LAST = re.compile(r"(?<=[nwvp)|L$,;Y])(?<!=\$)\((?:nw|[nw])\)(?=[$;,]*e)")


def drop_labels(
    source: Source, tokens: list[Token], listed: Collection[str], notes: list[str]
) -> list[Token]:
    """The tokens without labels. Where a label may be a factor, a note or an error says so."""
    shape = kinds(tokens)
    last = _LAST.search(shape, max(len(shape) - 20, 0))
    first = _FIRST.match(shape)
    if not last and (
        not first or (first["number"] and not tokens[first.end() - 1].text.endswith("."))
    ):
        return tokens
    spans = [first.span(first.lastgroup or 0)] if first else []
    spans += [last.span()] if last and not (first and last.start() < first.end()) else []
    # Who writes (a) (b) (c) puts brackets round every factor.
    inner = [m.span() for m in re.finditer(r"(?<![wvu])\(w\)", shape)]
    habit = any(span not in spans for span in inner) or re.search(r"\(w\)\(w\)", shape)
    for start, end in reversed(spans):
        leading = (start, end) != (last.span() if last else None)
        label = _Label(source, tokens, start, end, listed, notes)
        if label.is_dropped_before(bool(habit)) if leading else label.is_dropped_after(bool(habit)):
            notes.append(f"'{label.text}' is read as a label, and left out.")
            after = [tokens[end]._replace(gap=max(tokens[end].gap, 1))]
            tokens = tokens[:start] + after + tokens[end + 1 :]
    return tokens


class _Label:
    def __init__(
        self,
        source: Source,
        tokens: list[Token],
        start: int,
        end: int,
        listed: Collection[str],
        notes: list[str],
    ) -> None:
        self.source, self.notes, self.listed = source, notes, listed
        self.own, self.others = tokens[start:end], tokens[:start] + tokens[end:]
        self.before, self.after = tokens[start - 1], tokens[end : end + 2]
        self.text = "".join(token.text for token in self.own)
        self.word = next((token.text for token in self.own if token.kind == WORD), "")

    def is_variable(self) -> bool:
        """Whether the letter stands elsewhere in a formula."""
        words = (token.text for token in self.others if token.kind in (WORD, NAME))
        return self.word in self.listed or any(self.word in word for word in words)

    def doubt(self) -> Exception:
        cause = two_readings(self.text, "a factor", "a label", "write * or remove it")
        return self.source.error(self.own[0].start, cause)

    def is_dropped_before(self, habit: bool) -> bool:
        after = self.after[0]
        if self.word and not _LABEL.fullmatch(self.word):
            return False
        if self.own[-1].kind == NUMBER and not self.text.endswith("."):
            return False
        if self.own[-1].text in ("]", "}"):
            return False
        if len(self.own) == 2:
            return self.own[1].text in (")", ".")
        if after.kind in "IP$LY:;" and any(t.kind in STARTS for t in self.others):
            return True
        signed = after.kind == "-" and after.gap and not self.after[1].gap
        if not (signed or after.kind in STARTS):
            return False
        if not self.word:
            numbers = [t for t in self.others if t.kind == NUMBER and t.text.endswith(".")]
            if after.gap and not (self.text.endswith(".") and numbers):
                self.notes.append(
                    f"'{self.text}' is read as a number in the formula. "
                    "If it is the number of an item, leave it out."
                )
            return False
        if habit:
            return False
        if not after.gap:
            if not self.is_variable():
                self.notes.append(f"'{self.text}' is read as a factor. If a label, leave it out.")
            return False
        if not any(token.kind in (WORD, NAME) for token in self.others):
            return False
        if signed or self.is_variable():
            raise self.doubt()
        return True

    def is_dropped_after(self, habit: bool) -> bool:
        opening = self.own[0]
        if opening.text != "(" or not any(t.kind in STARTS for t in self.others):
            return False
        if self.word and not _LABEL.fullmatch(self.word):
            return False
        if self.before.kind not in ENDS:
            # A name by itself on the last line may be the claim.
            return not (self.word and self.is_variable())
        if not self.word or habit or opening.gap < (WIDE if len(self.own) == 4 else 1):
            return False
        if self.is_variable():
            raise self.doubt()
        return any(token.kind in (WORD, NAME) for token in self.others)
