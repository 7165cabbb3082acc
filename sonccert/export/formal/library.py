"""An assistant's lemmas and tactics, of which a file gets those that it uses."""

import re
from collections.abc import Iterable


class Library:
    """A paragraph is the unit, and may use only the paragraphs before it.

    The pattern `defines` finds the names that one declares, and `comment` what does not count.
    """

    def __init__(self, paragraphs: Iterable[str], defines: str, comment: str) -> None:
        self._comment = re.compile(comment, re.DOTALL)
        self.paragraphs = list(paragraphs)
        self._defined = [set(re.findall(defines, part, re.M)) for part in self.paragraphs]
        self.names = set[str]().union(*self._defined)

    def used_by(self, text: str) -> list[str]:
        wanted, found = self.words(text), []
        for paragraph, defined in zip(self.paragraphs[::-1], self._defined[::-1], strict=True):
            if wanted & defined:
                wanted |= self.words(paragraph)
                found.append(paragraph)
        return found[::-1]

    def words(self, text: str) -> set[str]:
        return set(re.findall(r"\w+", self._comment.sub("", text)))
