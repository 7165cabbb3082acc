"""Formulas and scripts as text of Rocq."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, assert_never

from sonccert.export.formal import script
from sonccert.export.formal.notation import FormalNotation, Level, wrapped
from sonccert.kernel.expressions import Expression
from sonccert.kernel.rationals import rational_text

# Rocq holds exponents in unary, and hides larger ones than this from its own tactics.
_UNARY = 4999
_DEEPEST = 20
# The standard library's names for lemmas that a script cites.
STANDARD = {"rfl": "eq_refl", "both_of": "conj", "first_of": "proj1", "second_of": "proj2"}
STANDARD |= {"by_left": "or_introl", "by_right": "or_intror", "truth": "I"}


class RocqNotation(FormalNotation):
    words: ClassVar[Mapping[str, str]] = {
        "!=": "<>",
        "not": "~",
        "and": "/\\",
        "or": "\\/",
        "implies": "->",
        "iff": "<->",
        "abs": "Rabs",
        "min": "Rmin",
        "max": "Rmax",
    }
    separator = "; "

    def for_all(self, names: Sequence[str], body: str) -> str:
        return f"forall {' '.join(names)} : R, {body}"

    def exponent(self, n: int) -> str:
        return str(n) if n <= _UNARY else f"(N.to_nat {rational_text(n)})"

    def _inverse(self, e: Expression) -> tuple[str, Level]:
        return "/" + self._at(Level.POWER, e), Level.PREFIX


def lines(steps: script.Script, depth: int = 1) -> Iterator[str]:
    margin = min(depth, _DEEPEST)
    for step in steps:
        sentence, subproofs = _sentence(step)
        if sentence:
            yield wrapped(sentence + ".", margin)
        for subproof in subproofs:
            yield wrapped("{", margin)
            yield from lines(subproof, depth + 1)
            yield wrapped("}", margin)


def _sentence(step: script.Step) -> tuple[str, Sequence[script.Script]]:
    """The sentence, and the proofs of the goals that it opens."""
    match step:
        case script.Have(name, claim, proof) | script.Suffices(name, claim, proof):
            head = f"{'assert' if isinstance(step, script.Have) else 'enough'} ({name} : {claim})"
            if isinstance(proof[0], script.Tactic):
                return f"{head} by ({_tactic(proof[0])})", ()
            return head, [proof]
        case script.Restate(claim, has_new_atoms):
            return f"change ({claim})" if has_new_atoms else "", ()
        case script.Introduce(names, afresh):
            return f"{'clear. ' if afresh else ''}intros {' '.join(names)}", ()
        case script.Apply(lemma, branches):
            holes = ["_"] * (len(branches) or 1)
            return f"refine {_term(script.call(lemma.head, *lemma.arguments, *holes))}", branches
        case _:
            return _tactic(step), ()


def _tactic(tactic: script.Tactic) -> str:
    match tactic:
        case script.Exact(term):
            return f"exact {_term(term)}"
        case script.By(name, numbers, hypotheses):
            return " ".join([name, *numbers, *map(_tuple, hypotheses)])
        case script.ByMeans():
            weights = ", ".join(map(rational_text, tactic.weights))
            divisors = "; ".join(map(rational_text, tactic.divisors))
            return (
                f"by_am_gm {tactic.power}%positive ({weights})%positive {_tuple(tactic.facts)} "
                f"{_tuple(tactic.conditions)} "
                f"({rational_text(tactic.scale)}, [{divisors}], {tactic.bits}%N)%positive"
            )
    assert_never(tactic)


def _term(term: script.Term) -> str:
    if isinstance(term, str):
        return STANDARD.get(term, term)
    return f"({' '.join(map(_term, (term.head, *term.arguments)))})"


def _tuple(names: Sequence[str]) -> str:
    """Hypotheses as one argument of a tactic."""
    return f"({', '.join(names)})" if len(names) > 1 else names[0] if names else "tt"
