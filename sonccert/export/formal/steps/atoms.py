"""The theories' lemmas on inverses, roots and piecewise operations, applied to atoms."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from sonccert.export.formal.notation import is_inverse
from sonccert.export.formal.script import Term, call
from sonccert.export.formal.steps.scope import COMPARED, Scope
from sonccert.kernel.expressions import ZERO, Expression, power
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Unfolding

# Proves an evident relation, and returns the name of the hypothesis.
Show = Callable[[Relation], str]
# For an operand of one min or max, by its place: the place of one in another, and how they compare.
Link = Callable[[int], tuple[int, Term]]


def as_root(atom: Expression) -> tuple[Expression, Fraction]:
    """The base and the exponent. |e| is the square root of e²."""
    if atom.kind == "abs":
        return power(atom.operands[0], 2), Fraction(1, 2)
    return atom.operands[0], atom.number


def root_law(atom: Expression, show: Show) -> Term:
    """The atom is not negative, and its power q is the power p of its base."""
    if atom.kind == "abs":
        return "abs_root"
    defined = show(Relation(atom.operands[0], ">="))
    if 2 * atom.number == 1:
        return call("sqrt_root", defined)
    return call("rpow_root", *map(rational_text, atom.number.as_integer_ratio()), defined)


def sign_of(scope: Scope, show: Show, claim: Relation, known: Sequence[Sequence[Relation]]) -> str:
    """The hypothesis that an atom has a sign, from those that are `known` of its arguments."""
    atom = claim.left
    law: Term = f"{atom.kind}_sign"
    if is_inverse(atom):
        law = "inverse_sign"
    elif atom.is_root:
        law = call("root_sign", root_law(atom, show))
    elif atom.kind == "power":
        law = call("vast_sign", scope.notation.exponent(int(atom.number)))
    first, second = (_signs_known(scope, relations) for relations in [*known, ()][:2])
    return scope.cite(
        claim, call("sign_from", COMPARED[claim.comparison], law, first, second, "rfl")
    )


def _signs_known(scope: Scope, relations: Sequence[Relation]) -> Term:
    names = list(map(scope.hypothesis, relations))
    if len(relations) == 1:
        return call("known_sign", COMPARED[relations[0].comparison], *names)
    return call("no_sign", *names) if relations else "any_sign"


def same_extremum(atom: Expression, other: Expression, there: Link, back: Link) -> Term:
    """atom = other. `there` links the other's operands to the atom's, and `back` the reverse."""
    kind, own, others = atom.kind, len(atom.operands), len(other.operands)
    return call(
        f"{kind}_same",
        _reaches_all(kind, others, lambda j: _reaches(kind, own, *there(j))),
        _reaches_all(kind, own, lambda i: _reaches(kind, others, *back(i))),
    )


def _reaches(kind: str, count: int, place: int, proof: Term) -> Term:
    """A min of so many is at most what its operand at the place is at most; a max, at least."""
    if place:
        proof = call(f"{kind}_by_right", proof)
    for _ in range(max(count, 2) - 1 - place):
        proof = call(f"{kind}_by_left", proof)
    return proof


def _reaches_all(kind: str, count: int, proof_for: Callable[[int], Term]) -> Term:
    """What is at most each of so many operands is at most their min; for a max, at least."""
    proof = proof_for(0)
    for place in range(1, count) or [0]:
        proof = call(f"{kind}_of_both", proof, proof_for(place))
    return proof


def needs(step: Unfolding) -> tuple[Relation, ...]:
    """The hypotheses from which `unfolded` starts."""
    if step.expression.kind == "abs":
        return (Relation(step.expression.operands[0], "<=" if step.choice else ">="),)
    return step.needs


def unfolded(scope: Scope, step: Unfolding) -> Expression:
    """The value, with no sign folded, which a new hypothesis equates with the piecewise atom."""
    atom, choice = step.expression, step.choice
    known: list[Term] = list(map(scope.hypothesis, needs(step)))
    if atom.kind == "abs":
        value = Expression("negative", atom.operands) if choice else atom.operands[0]
        proof = call("abs_is_opposite" if choice else "abs_is_itself", *known)
    elif atom.kind == "total_quotient":
        value = ZERO if choice else Expression("quotient", atom.operands)
        proof = call("quotient_is_zero", *known) if choice else call("quotient_is_plain")
    else:
        kind, count, value = atom.kind, len(atom.operands), atom.operands[choice]
        known.insert(choice, call(f"{kind}_of_equal", "rfl"))
        there = _reaches(kind, count, choice, known[choice])
        proof = call(f"{kind}_same", there, _reaches_all(kind, count, known.__getitem__))
    scope.cite(Relation(atom, "=", value), proof)
    return value
