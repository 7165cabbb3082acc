"""A file that is being written, and the hypotheses that Rocq has at a place in its proof."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy

from sonccert.export.rocq.identifiers import Identifiers
from sonccert.export.rocq.statements import library
from sonccert.export.rocq.statements.notation import Notation, minus
from sonccert.export.rocq.terms import forall, wrapped
from sonccert.kernel.expressions import Expression, variable
from sonccert.kernel.faults import Budget
from sonccert.kernel.relations import (
    ANY,
    NONNEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Comparison,
    Relation,
    Signs,
)
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.workspace import Workspace

_SIGNS: dict[Comparison, Signs] = {">=": NONNEGATIVE, ">": POSITIVE, "=": NULL, "!=": NONZERO}
_SIGNS |= {"<=": ANY - POSITIVE, "<": ANY - NONNEGATIVE}
_COMPARISONS = {signs: comparison for comparison, signs in _SIGNS.items()}


def left_signs(relation: Relation) -> Signs:
    """The signs that the left side minus the right may have."""
    return _SIGNS[relation.comparison]


def opposite(signs: Signs) -> Signs:
    return frozenset(-s for s in signs)


def comparisons(e: Expression, signs: Signs) -> list[Relation]:
    """Relations to 0 which together say that e has one of the signs."""
    if not signs:
        return [Relation(e, ">"), Relation(e, "<")]
    return [] if signs == ANY else [Relation(e, _COMPARISONS[signs])]


def listed(names: Iterable[str]) -> str:
    """Hypotheses as one argument of a tactic."""
    names = list(dict.fromkeys(names))
    return f"({', '.join(names)})" if len(names) > 1 else names[0] if names else "tt"


def placeholders(count: int, letter: str = "x") -> list[Expression]:
    return [variable(f"{letter}{i}" if count > 1 else letter) for i in range(1, count + 1)]


class File:
    """One theorem, and the small lemmas that are made for it."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.identifiers = Identifiers(variables, library.reserved())
        # The proof has passed the checker, so its work is bounded.
        self.workspace = Workspace(Budget("writing the proof", 10**18))
        self.lines: list[str] = []
        self._lemmas: dict[tuple[str, str], str] = {}

    def lemma(self, stem: str, variables: Sequence[Expression], claim: str, proof: str) -> str:
        key = forall([x.name for x in variables]) + claim, proof
        if key not in self._lemmas:
            self._lemmas[key] = self.identifiers.fresh(stem + "_")
        return self._lemmas[key]

    def source(self, name: str, claim: str) -> str:
        parts = [
            f"{wrapped(f'Lemma {lemma} : {statement}.', 0)}\n{wrapped(f'Proof. {proof}. Qed.', 0)}"
            for (statement, proof), lemma in self._lemmas.items()
        ]
        theorem = [f"Theorem {name} :", wrapped(claim + "."), "Proof.", *self.lines, "Qed.\n"]
        parts.append("\n".join(self.identifiers.comments + theorem))
        return "\n\n".join([library.HEADER, *library.used_by("\n".join(parts)), *parts])


class Scope:
    """Each fact of the sequent is a hypothesis here, and so is what it takes to be defined."""

    def __init__(self, file: File, sequent: Sequent) -> None:
        self.file, self.depth = file, 1
        self.forget()
        self.sequent = sequent
        self.notation = self._notation()

    def _notation(self) -> Notation:
        resolve = self.sequent.definitions.resolve
        return Notation(self.file.identifiers.of, lambda e: resolve(e).is_vast)

    def forget(self) -> None:
        self._names: dict[str, str] = {}
        self._signs: dict[str, tuple[tuple[str, Signs], ...]] = {}

    def say(self, sentence: str) -> None:
        self.file.lines.append(wrapped(sentence + ".", self.depth))

    @contextmanager
    def subproof(self) -> Iterator["Scope"]:
        """The proof of Rocq's first goal, between braces."""
        inner = copy(self)
        inner._names, inner._signs = dict(self._names), dict(self._signs)
        inner.depth += 1
        self.file.lines.append(wrapped("{", self.depth))
        yield inner
        self.file.lines.append(wrapped("}", self.depth))

    def name_of(self, relation: Relation) -> str | None:
        return self._names.get(self.notation.relation(relation))

    def hypothesis(self, relation: Relation) -> str:
        return self._names[self.notation.relation(relation)]

    def about(self, e: Expression) -> tuple[tuple[str, Signs], ...]:
        """The hypotheses whose difference is written as e is, with the signs that they allow."""
        return self._signs.get(self.notation.text(e), ())

    def assume(self, relation: Relation, name: str = "") -> str:
        """Note a hypothesis that Rocq is given. Returns its name, which is fresh by default."""
        name = name or self.file.identifiers.fresh("H")
        self._names[self.notation.relation(relation)] = name
        for e, signs in (
            (minus(relation.left, relation.right), left_signs(relation)),
            (minus(relation.right, relation.left), opposite(left_signs(relation))),
        ):
            self._signs[self.notation.text(e)] = (*self.about(e), (name, signs))
        return name

    def establish(self, relation: Relation, tactic: str) -> str:
        if (name := self.name_of(relation)) is None:
            name = self.assume(relation)
            self.say(f"assert ({name} : {self.notation.relation(relation)}) by ({tactic})")
        return name

    def enter(self, sequent: Sequent) -> None:
        renamed = sequent.definitions is not self.sequent.definitions
        self.sequent = sequent
        if renamed:
            self.notation = self._notation()
