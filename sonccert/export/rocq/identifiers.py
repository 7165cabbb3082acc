"""Identifiers of Rocq for users' names, which stay text, and fresh ones for hypotheses."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from sonccert.algebra.greek import TEX_GREEK

# Words that cannot name a variable in a statement, or that a reader would take for Rocq's own.
_WORDS = (
    "Admitted Axiom CoFixpoint Definition Fixpoint Hypothesis I IF N O Parameter Proof Prop Qed R "
    "S SProp Set Theorem Type Variable admit as at by cofix discriminated else end eqn exists "
    "exists2 fix for forall fun if in is let match mod of return struct then using where with"
)


class Identifiers:
    """Distinct identifiers: the user's own, where Rocq allows them and they are not `reserved`."""

    def __init__(self, variables: Iterable[str], reserved: Iterable[str] = ()) -> None:
        self._taken = {*_WORDS.split(), *reserved}
        self._counts: defaultdict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))
        self._names: dict[str, str] = {}
        variables = list(variables)
        for name in (*filter(self._is_free, variables), *variables):
            self.of(name)
        self.comments = [
            f"(* {self.of(name)} stands for the variable {_in_comment(name)}. *)"
            for name in variables
            if self.of(name) != name
        ]

    def _is_free(self, name: str) -> bool:
        return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)) and name not in self._taken

    def of(self, name: str) -> str:
        if name not in self._names:
            spelled = unicodedata.normalize("NFKD", "".join(TEX_GREEK.get(c, c) for c in name))
            identifier = re.sub(r"[^A-Za-z0-9_]", "", spelled)
            identifier = identifier if identifier[:1].isalpha() else "x" + identifier
            while identifier in self._taken:
                identifier += "_"
            self._taken.add(identifier)
            self._names[name] = identifier
        return self._names[name]

    def fresh(self, stem: str) -> str:
        identifier = next(filter(self._is_free, (f"{stem}{i}" for i in self._counts[stem])))
        self._taken.add(identifier)
        return identifier


def _in_comment(name: str) -> str:
    """The name without the quotes, brackets and stars that could end a comment."""
    return "".join(c if c.isalnum() or c == "_" else f"<{ord(c):04X}>" for c in name)
