"""A script that is being written, and the hypotheses that the assistant has at a place in it."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass

from sonccert.export.formal.identifiers import Identifiers
from sonccert.export.formal.notation import FormalNotation
from sonccert.export.formal.script import Exact, Have, Restate, Script, Step, Tactic, Term
from sonccert.export.signs import SIGNS, comparison, opposite
from sonccert.kernel.expressions import Expression, subtract
from sonccert.kernel.formulas import Formula, sides
from sonccert.kernel.relations import Comparison, Relation, Signs
from sonccert.kernel.sequent import Definitions
from sonccert.kernel.statement import Claim

# The theories' name for each comparison.
COMPARED: dict[Comparison, str] = {">=": "AtLeast", ">": "Above", "<=": "AtMost", "<": "Below"}
COMPARED |= {"=": "Equal", "!=": "Unequal"}


def comparisons(e: Expression, signs: Signs) -> list[Relation]:
    """Relations to 0 which together say that e has one of the signs."""
    if not signs:
        return [Relation(e, ">"), Relation(e, "<")]
    return [Relation(e, sign)] if (sign := comparison(signs)) else []


@dataclass(frozen=True)
class Dialect:
    """An assistant's names, and its notation for proofs, given how to write out defined names.

    Unless it `has_roots`, each root that a proof takes becomes a hypothesis of the theorem.
    """

    identifiers: Identifiers
    notation: Callable[[Callable[[Expression], Expression]], FormalNotation]
    has_roots: bool


class Scope:
    """Each fact of the sequent is a hypothesis here, and so is what it takes to be defined."""

    def __init__(self, dialect: Dialect) -> None:
        self.dialect, self.fresh = dialect, dialect.identifiers.fresh
        self._steps: list[Step] = []
        self.forget()
        self.define(Definitions())

    @property
    def script(self) -> Script:
        return tuple(self._steps)

    def define(self, definitions: Definitions) -> None:
        self.definitions, self.notation = definitions, self.dialect.notation(definitions.resolve)

    def forget(self) -> None:
        self._names: dict[str, str] = {}
        self._signs: dict[str, tuple[tuple[str, Signs], ...]] = {}

    def say(self, step: Step) -> None:
        self._steps.append(step)

    def branch(self) -> "Scope":
        """A new script, which starts from the hypotheses here."""
        inner = copy(self)
        inner._names, inner._signs, inner._steps = dict(self._names), dict(self._signs), []
        return inner

    def restate(self, claim: Claim, premises: Sequence[Formula], holds: bool) -> None:
        atoms = self.notation.atoms(sides(*premises, *claim.goals))
        renamed = (e.kind == "total_quotient" or self.notation.is_vast(e) for e in atoms)
        self.say(Restate(self.notation.theorem(claim, premises, holds), has_new_atoms=any(renamed)))

    def name_of(self, formula: Formula) -> str | None:
        return self._names.get(self.notation.formula(formula))

    def hypothesis(self, formula: Formula) -> str:
        return self._names[self.notation.formula(formula)]

    def about(self, e: Expression) -> tuple[tuple[str, Signs], ...]:
        """The hypotheses whose difference is written as e is, with the signs that they allow."""
        return self._signs.get(self.notation.text(e), ())

    def assume(self, formula: Formula) -> str:
        """Note a hypothesis that the assistant is given. Returns its name."""
        name = self._names[self.notation.formula(formula)] = self.fresh("H")
        if isinstance(formula, Relation):
            left, right, signs = formula.left, formula.right, SIGNS[formula.comparison]
            both_ways = (subtract(left, right), signs), (subtract(right, left), opposite(signs))
            for e, own in both_ways:
                self._signs[self.notation.text(e)] = (*self.about(e), (name, own))
        return name

    def establish(self, formula: Formula, proof: Tactic | Script) -> str:
        """The name of a hypothesis that states the formula. The proof serves if there is none."""
        if (name := self.name_of(formula)) is None:
            name, script = self.assume(formula), proof if isinstance(proof, tuple) else (proof,)
            self.say(Have(name, self.notation.formula(formula), script))
        return name

    def cite(self, formula: Formula, term: Term) -> str:
        return self.establish(formula, Exact(term))
