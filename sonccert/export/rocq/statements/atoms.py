"""Small lemmas on inverses, roots, abs, min and max, made as a proof needs them.

Each is linear in its atoms once the theory has given their cases, so `lra` decides it.
"""

from collections.abc import Sequence

from sonccert.export.rocq.statements.notation import Notation, is_inverse, on, operands
from sonccert.export.rocq.statements.scope import Scope, comparisons, listed, placeholders
from sonccert.kernel.expressions import Expression, negative
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.relations import Relation, Signs

# The operands of these lemmas are single letters, so only an atom can be a power.
_NOTATION = Notation(str, lambda e: e.number.denominator == 1)


def _stem(atom: Expression) -> str:
    if atom.kind != "power":
        return atom.kind
    if is_inverse(atom):
        return "inverse"
    return "sqrt" if 2 * atom.number == 1 else "rpow" if atom.is_root else "vast"


def _cases(atom: Expression) -> str:
    first, *rest = (x.name for x in atom.operands)
    if atom.kind in ("min", "max"):
        return f"({atom.kind}_cases [{'; '.join(rest)}] {first})"
    exponent = f" ({rational_text(atom.number)})" * (_stem(atom) == "rpow")
    return f"({_stem(atom)}_cases {first}{exponent})"


def _by_cases(*atoms: Expression) -> str:
    unfold = "cbn [fold_left fold_right]. " * (atoms[0].kind in ("min", "max"))
    return f"intros. generalize {' '.join(map(_cases, atoms))}. {unfold}lra"


def _applied(
    scope: Scope,
    stem: str,
    letters: Sequence[Expression],
    relations: Sequence[Relation],
    proof: str,
    hypotheses: Sequence[str],
) -> str:
    """The tactic that applies the lemma in which the last relation follows from the others."""
    claim = " -> ".join(map(_NOTATION.relation, relations))
    lemma = scope.file.lemma(stem, letters, claim, proof)
    return " ".join([f"exact ({lemma}", *"_" * len(letters), *hypotheses]) + ")"


def sign_of(scope: Scope, claim: Relation, signs: Sequence[Signs]) -> str:
    """The hypothesis that an atom has a sign. Those of its operands are hypotheses already."""
    atom, letters = claim.left, placeholders(len(signs))
    pattern, stem = on(atom, letters), _stem(atom)
    premises = [r for x, s in zip(letters, signs, strict=True) for r in comparisons(x, s)]
    known = [r for x, s in zip(operands(atom), signs, strict=True) for r in comparisons(x, s)]
    proof = _by_cases(pattern)
    if stem == "vast":
        names = [f"H{i}" for i in range(len(premises))]
        proof = f"{' '.join(['intros x', *names])}. unfold vast_power. by_signs {listed(names)}"
    relations = [*premises, Relation(pattern, claim.comparison)]
    hypotheses = list(map(scope.hypothesis, known))
    return scope.establish(
        claim, _applied(scope, f"{stem}_sign", letters, relations, proof, hypotheses)
    )


def same(
    scope: Scope, atom: Expression, other: Expression, equal: dict[tuple[int, int], str]
) -> str:
    """The hypothesis atom = other. `equal` proves, by their places, that operands are equal."""
    xs, ys = placeholders(len(operands(atom))), placeholders(len(operands(other)), "y")
    left, right = on(atom, xs), on(atom, ys)
    relations = [*(Relation(xs[i], "=", ys[j]) for i, j in equal), Relation(left, "=", right)]
    in_order = len(xs) == len(ys) and all(i == j for i, j in equal)
    proof = "congruence" if in_order else _by_cases(left, right)
    tactic = _applied(scope, f"same_{_stem(atom)}", xs + ys, relations, proof, [*equal.values()])
    return scope.establish(Relation(atom, "=", other), tactic)


def choices(atom: Expression, choice: int) -> tuple[Expression, list[Relation]]:
    """One of the values of an abs, min or max, and what shows that it takes that one."""
    if atom.kind == "abs":
        x = atom.operands[0]
        return (negative(x), [Relation(x, "<=")]) if choice else (x, [Relation(x, ">=")])
    others = list(atom.operands)
    chosen = others.pop(choice)
    return chosen, [Relation(chosen, "<=" if atom.kind == "min" else ">=", x) for x in others]


def unfolded(scope: Scope, atom: Expression, choice: int) -> Expression:
    """The value, which a new hypothesis equates with the atom. `choices` says what that takes."""
    letters = placeholders(len(atom.operands))
    pattern = on(atom, letters)
    value, premises = choices(pattern, choice)
    relations = [*premises, Relation(pattern, "=", value)]
    hypotheses = list(map(scope.hypothesis, choices(atom, choice)[1]))
    tactic = _applied(scope, f"{atom.kind}_is", letters, relations, _by_cases(pattern), hypotheses)
    if atom.kind == "abs" and choice:
        value = Expression("negative", atom.operands)
    else:
        value = atom.operands[choice]
    scope.establish(Relation(atom, "=", value), tactic)
    return value
