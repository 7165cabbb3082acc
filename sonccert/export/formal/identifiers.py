"""Identifiers for users' names, which stay text, and fresh ones for hypotheses."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from sonccert.algebra.greek import TEX_GREEK


class Identifiers:
    """Distinct identifiers: the user's own, where they are `allowed` and not `reserved`.

    `renamed` has a sentence for each variable that gets another.
    """

    def __init__(self, variables: Iterable[str], allowed: str, reserved: Iterable[str]) -> None:
        self._allowed, self._taken = re.compile(allowed), set(reserved)
        self._counts: defaultdict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))
        self._names: dict[str, str] = {}
        variables = list(variables)
        for name in (*filter(self._is_free, variables), *variables):
            self.of(name)
        self.renamed = [
            f"{self.of(name)} stands for the variable {in_comment(name)}."
            for name in variables
            if self.of(name) != name
        ]

    def _is_free(self, name: str) -> bool:
        return bool(self._allowed.fullmatch(name)) and name not in self._taken

    def of(self, name: str) -> str:
        if name not in self._names:
            self._names[name] = self.like(name)
        return self._names[name]

    def like(self, name: str) -> str:
        """A new identifier, as close to the name as it can be."""
        if not self._allowed.fullmatch(name):
            spelled = unicodedata.normalize("NFKD", "".join(TEX_GREEK.get(c, c) for c in name))
            name = re.sub(r"[^A-Za-z0-9_]", "", spelled)
            name = name if name[:1].isalpha() else "x" + name
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def fresh(self, stem: str) -> str:
        return self.like(next(filter(self._is_free, (f"{stem}{i}" for i in self._counts[stem]))))

    def fresh_variable(self, stem: str) -> str:
        """The name for a new variable, which none in a claim or a proof can have."""
        identifier = self.fresh(stem)
        self._names[f"\0{identifier}"] = identifier
        return f"\0{identifier}"


def in_comment(name: str) -> str:
    """The name without the signs that could end a comment."""
    return "".join(c if c.isalnum() or c in "_.'" else f"<{ord(c):04X}>" for c in name)
