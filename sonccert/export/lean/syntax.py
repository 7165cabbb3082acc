"""Formulas and scripts as text of Lean."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import ClassVar, assert_never

from sonccert.algebra.greek import GREEK_NAMES
from sonccert.export.formal import script
from sonccert.export.formal.notation import FormalNotation, Level, wrapped
from sonccert.kernel.expressions import Expression
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.relations import Relation

# Core Lean's names for lemmas that a script cites. The laws of roots are the theorem's hypotheses.
STANDARD = {"both_of": "And.intro", "first_of": "And.left", "second_of": "And.right"}
STANDARD |= {"by_left": "Or.inl", "by_right": "Or.inr", "either_way": "Or.elim"}
STANDARD |= {"truth": "trivial", "falsehood": "not_false", "contradict": "absurd"}
STANDARD |= {"by_denial": "Classical.byContradiction"}
STANDARD |= {"sqrt_root": "sqrt_root sqrt_law", "rpow_root": "rpow_root rpow_law"}
# A letter with an index or primes. λ, Π and Σ are keywords, and Mathlib makes one of π.
_NO_KEYWORD = re.compile(r"[A-Za-zα-κμ-ορ-ωΑ-ΟΡΤ-Ω]([_0-9][A-Za-z0-9_]*)?'*")


def quoted(name: str) -> str:
    """Any word may be a keyword, of Lean or of a library; between guillemets it is a name."""
    return name if _NO_KEYWORD.fullmatch(name) or name in GREEK_NAMES else f"«{name}»"


class LeanNotation(FormalNotation):
    """For statements about the type `field`."""

    words: ClassVar[Mapping[str, str]] = {
        ">=": "≥",
        "<=": "≤",
        "!=": "≠",
        "not": "¬",
        "and": "∧",
        "or": "∨",
        "implies": "→",
        "iff": "↔",
    }
    separator = ", "

    def __init__(
        self,
        field: str,
        name: Callable[[str], str],
        resolve: Callable[[Expression], Expression] | None = None,
    ) -> None:
        super().__init__(lambda variable: quoted(name(variable)), resolve)
        self.field = field

    def for_all(self, names: Sequence[str], body: str) -> str:
        return f"∀ {' '.join(names)} : {self.field}, {body}"

    def relation(self, r: Relation) -> str:
        """Lean would compare bare numerals as natural numbers."""
        if r.left.variables or r.right.variables:
            return super().relation(r)
        left, right = self.text(r.left), self.text(r.right)
        return f"({left} : {self.field}) {self.word(r.comparison)} {right}"

    def _inverse(self, e: Expression) -> tuple[str, Level]:
        return self._at(Level.ATOM, e) + "⁻¹", Level.POWER


class ProofNotation(LeanNotation):
    """Within a proof, the theory's own brackets read each relation and each number."""

    def relation(self, r: Relation) -> str:
        return f"⌜{FormalNotation.relation(self, r)}⌝"

    def argument(self, e: Expression) -> str:
        return f"⌜{self.text(e)}⌝"


class RealNotation(LeanNotation):
    words: ClassVar[Mapping[str, str]] = {**LeanNotation.words, "sqrt": "Real.sqrt"}

    def _call(self, function: str, *arguments: Expression) -> tuple[str, Level]:
        if function != "rpow":
            return super()._call(function, *arguments)
        base, exponent = arguments
        return f"({self.text(base)} : ℝ)^({self.text(exponent)} : ℝ)", Level.POWER


def lines(steps: script.Script, depth: int = 1) -> Iterator[str]:
    for step in steps:
        match step:
            case script.Have(name, claim, (script.Exact(term),)):
                yield wrapped(f"have {name} : {claim} := {_term(term)}", depth)
            case script.Suffices(name, claim, (script.Exact(term),)):
                yield wrapped(f"suffices {name} : {claim} from {_term(term)}", depth)
            case script.Have(name, claim, proof):
                yield from _with_proof(f"have {name} : {claim} := by", proof, depth)
            case script.Suffices(name, claim, proof):
                yield from _with_proof(f"suffices {name} : {claim} by", proof, depth)
            case script.Restate(claim, has_new_atoms):
                yield wrapped("as_sums", depth)
                if has_new_atoms:
                    yield wrapped(f"show {claim}", depth)
            case script.Introduce(names):
                yield wrapped(f"intro {' '.join(names)}", depth)
            case script.Apply(lemma, branches):
                yield wrapped(f"refine {_term(lemma)}{' ?_' * (len(branches) or 1)}", depth)
                for branch in branches:
                    text = "\n".join(lines(branch, depth + 1))
                    yield "  " * depth + "· " + text.lstrip()
            case _:
                yield wrapped(_tactic(step), depth)


def _with_proof(head: str, proof: script.Script, depth: int) -> list[str]:
    inner = list(lines(proof, depth + 1))
    if len(inner) == 1 and "\n" not in (joined := wrapped(f"{head} {inner[0].strip()}", depth)):
        return [joined]
    return [wrapped(head, depth), *inner]


def _tactic(tactic: script.Tactic) -> str:
    match tactic:
        case script.Exact(term):
            return f"exact {_term(term)}"
        case script.By(name, numbers, hypotheses):
            return " ".join([name, *numbers, *map(_list, hypotheses)])
        case script.ByMeans():
            weights = _list(map(rational_text, tactic.weights))
            known = " ".join(map(_list, (tactic.facts, tactic.conditions, tactic.roots)))
            hints = f"{rational_text(tactic.scale)} {_list(map(rational_text, tactic.divisors))}"
            return f"by_am_gm {tactic.power} {weights} {known} {hints} {tactic.bits}"
    assert_never(tactic)


def _term(term: script.Term) -> str:
    if isinstance(term, str):
        return STANDARD.get(term, term)
    arguments = (_term(x) if isinstance(x, str) else f"({_term(x)})" for x in term.arguments)
    return " ".join([_term(term.head), *arguments])


def _list(terms: Iterable[script.Term]) -> str:
    return f"[{', '.join(map(_term, terms))}]"
