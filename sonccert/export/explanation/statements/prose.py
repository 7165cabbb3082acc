"""Running text, written sentence by sentence. A formula is displayed only if it is long."""

import re
from collections.abc import Iterable, Iterator, Sequence

from sonccert.export.explanation.document import Block, Display, Paragraph, Part, shown
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import Formula, chain, listed, related
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.expressions import ZERO
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import Relation

Words = list[Part | Display]

# In characters: a formula that is no longer stays in its sentence.
_INLINE = 52


class Prose:
    def __init__(self, lead: str = "") -> None:
        self._paragraphs: list[tuple[str, list[Words]]] = [(lead, [])]
        self._opener, self._quiet = "We have ", 0
        # By the place of the paragraph that they follow.
        self._inserted: dict[int, list[Block]] = {}

    def expect(self, opener: str) -> None:
        """Give the word that leads to a formula if that is the next thing said."""
        self._opener, self._quiet = opener, len(self._paragraphs[-1][1])

    @property
    def opener(self) -> str:
        return "Then " if any(self._paragraphs[-1][1][self._quiet :]) else self._opener

    @property
    def latest(self) -> Words:
        """The last sentence of this paragraph or of the one before, if there is any."""
        sentences = (s for _, own in self._paragraphs[:-3:-1] for s in reversed(own) if s)
        return next(sentences, [])

    @property
    def noting(self) -> str:
        """The words before a fact that is stated in passing."""
        return "Also " if self.latest[:1] in (["Note that "], ["Also "]) else "Note that "

    @property
    def is_blank(self) -> bool:
        """Whether nothing stands under the first lead yet."""
        return self.length == 1 and not any(self._paragraphs[0][1])

    @property
    def length(self) -> int:
        """In paragraphs."""
        return len(self._paragraphs)

    def begin(self, lead: str = "") -> None:
        self._paragraphs.append((lead, []))
        self.expect("Now ")

    def write(self, *words: Part | Display) -> Words:
        """Add a sentence. It is returned, so that words may be put into it later."""
        self._paragraphs[-1][1].append(sentence := list(words))
        return sentence

    def insert(self, blocks: Iterable[Block]) -> None:
        """End the paragraph, and put these after it."""
        self._inserted[len(self._paragraphs) - 1] = list(blocks)
        self.begin()

    def blocks(self) -> Iterator[Block]:
        waiting = ""
        for place, (lead, sentences) in enumerate(self._paragraphs):
            if any(sentences):
                if waiting and lead:
                    yield Paragraph((), waiting)
                yield from _paragraph(lead or waiting, sentences)
                waiting = ""
            else:
                waiting = waiting or lead
            yield from self._inserted.get(place, ())


def _paragraph(lead: str, sentences: Sequence[Words]) -> Iterator[Block]:
    parts: list[Part] = []
    for sentence in filter(None, sentences):
        parts += [" "] if parts else []
        for word in sentence:
            if isinstance(word, Display) and _is_short(whole := _on_the_line(word)):
                parts.append(whole)
            elif isinstance(word, Display):
                if parts and isinstance(parts[-1], str):
                    parts[-1] = parts[-1].rstrip()
                yield from [Paragraph(tuple(parts), lead)] if parts or lead else []
                yield word
                parts, lead = [], ""
            elif parts or isinstance(word, Formula):
                parts.append(word)
            elif text := word.lstrip(".,: "):
                parts.append(text)
    if parts:
        yield Paragraph(tuple(parts), lead)


def is_inline(sentence: Words) -> bool:
    """Whether none of its formulas needs a line of its own."""
    return all(_is_short(_on_the_line(word)) for word in sentence if isinstance(word, Display))


def _is_short(formula: Formula) -> bool:
    """The sign of a cyclic sum or product is large, and counts double."""
    return len(formula.text) + 7 * len(re.findall(r"_cyc|_sym", formula.text)) <= _INLINE


def _on_the_line(display: Display) -> Formula:
    right = chain(display.summands)
    return related(display.left, "=", right) if display.left else right


def joined(formulas: Sequence[Formula]) -> list[Part]:
    """A, B and C; with no comma between formulas that have commas of their own."""
    comma = ", "
    if any(", " in formula.text for formula in formulas):
        comma = "; " if len(formulas) > 3 else " and "
    parts: list[Part] = [part for formula in formulas for part in (comma, formula)][1:]
    if len(formulas) > 1:
        parts[-2] = " and "
    return parts


def with_likewise(
    t: Typesetter, relations: Sequence[Relation]
) -> list[tuple[Relation, list[Part]]]:
    """The relations, where one stands for a whole orbit: each with the words that say so."""
    entries: dict[int, tuple[Relation, list[Part]]] = {i: (r, []) for i, r in enumerate(relations)}
    for orbit in t.orbits([r.difference for r in relations]):
        members = [relations[place] for place in orbit.places]
        if len({r.signs for r in members}) > 1 or len(t.expression(members[0].difference).text) < 4:
            continue
        words: list[Part] = [", and likewise cyclically"]
        if orbit.kind == "sym":
            words = [", and likewise for each permutation"]
        if orbit.cycles[0] != t.variables or (orbit.cycles[1:] and not t.definitions):
            words.append(" in " if orbit.kind == "cyc" else " of ")
            words += joined([listed([t.names[x] for x in names]) for names in orbit.cycles])
        entries[orbit.places[0]] = members[0], words
        for place in orbit.places[1:]:
            del entries[place]
    return list(entries.values())


def asserted(t: Typesetter, claims: Sequence[Relation | Compound]) -> Words:
    """The claims in as few words as will do: grouped, or one of them for its orbit."""
    formulas, relations = grouped(t, claims), [r for r in claims if isinstance(r, Relation)]
    if sum(len(formula.text) for formula in formulas) <= 36 or len(relations) < len(claims):
        return [*joined(formulas)]
    entries = with_likewise(t, relations)
    if len(entries) == 1:
        return [shown(t.relation(entries[0][0])), *entries[0][1]]
    alike: dict[tuple[Part, ...], list[Relation]] = {}
    for r, words in sorted(entries, key=lambda entry: not entry[1]):
        alike.setdefault(tuple(words), []).append(r)
    clauses: list[list[Part]] = [[*joined(grouped(t, rs)), *words] for words, rs in alike.items()]
    return [*[word for clause in clauses for word in ("; ", *clause)][1:]]


def sides(relation: Relation) -> str:
    """The relation's difference, in words."""
    first, second = ("right", "left") if relation.comparison[0] == "<" else ("left", "right")
    if getattr(relation, second) == ZERO:
        return f"the {first} side"
    return f"the {first} side minus the {second}"
