"""What a checked proof of f >= 0 says of the points at which f = 0.

Its last identity writes a multiple of f as a sum of nonnegative terms, so there each term is 0. A
product is 0 where a factor is. A factor that a lemma gave is 0 only where the terms of that lemma's
proof are, and AM-GM is an equation only where its terms are in proportion to their weights.

The answer is a formula in "and" and "or" alone. A part that is left out counts as true, which makes
the formula weaker and never wrong.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import pairwise
from typing import assert_never

from sonccert.kernel.explicit import CheckedProof, CheckedRule, Reasons
from sonccert.kernel.expressions import Expression, renamer, rewriter, scaled
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.formulas import Compound, Connective, Formula
from sonccert.kernel.relations import ANY, NONNEGATIVE, NULL, POSITIVE, Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Permutation,
    Symmetry,
    Unfolding,
)
from sonccert.kernel.sequent import cycle

ALWAYS, NEVER = Compound("and", ()), Compound("or", ())
_MAX_SIZE = 200_000
# For a fact that a step gave: what holds where its difference is 0.
_Origins = dict[Relation, Callable[[], Formula]]


def vanishing(proof: CheckedProof) -> Formula:
    """A formula that holds wherever the sequent's facts do and its goal's difference is 0.

    It has no defined names.
    """
    return _vanishing(proof, {}, has_all_facts=True)


def _vanishing(proof: CheckedProof, origins: _Origins, has_all_facts: bool) -> Formula:
    """An origin holds at the points that met the facts and formulas known when it was made.

    A symmetry moves the point, and only the present facts are known to hold at its image. So the
    origins go along only if the sequent still `has_all_facts` that it had, and knows no formula.
    """
    origins = dict(origins)
    for place, checked in enumerate(proof):
        rule, resolve = checked.rule, checked.sequent.definitions.resolve
        movable = origins if has_all_facts and not checked.sequent.formulas else {}
        match rule:
            case Lemma(claim, _, images):
                if isinstance(claim, Relation):
                    earlier = dict(movable if images else origins)
                    own = cache(partial(_vanishing, checked.proofs[0], earlier, has_all_facts))
                    origins[claim] = own
                    for image in images:
                        origins[claim.rewritten(renamer(image))] = partial(_moved, own, image)
            case MeanInequality():
                origins[Relation(rule.expression, ">=")] = partial(_in_proportion, rule, resolve)
            case Unfolding():
                rewrite = rewriter({rule.expression: rule.values[rule.choice]})
                origins = {fact.rewritten(rewrite): zeros for fact, zeros in origins.items()}
                has_all_facts = False
            case Forgetting():
                has_all_facts = False
            case Definition():
                pass
            case Symmetry():
                if_ordered = _vanishing(proof[place + 1 :], movable, has_all_facts=True)
                return _in_some_order(checked, rule, if_ordered)
            case Contradiction(suppose):
                return ALWAYS if suppose else NEVER
            case Cases(relation):
                holds = relation.rewritten(resolve)
                zeros = [_vanishing(branch, origins, has_all_facts) for branch in checked.proofs]
                return any_of([all_of([holds, zeros[0]]), all_of([holds.negated, zeros[1]])])
            case Identity(total):
                return _zeros(resolve(total), checked.reasons, origins)
            case Deduction() | Decomposition():
                return ALWAYS
            case _:
                assert_never(rule)
    raise AssertionError("a proof has an ending")


def _zeros(e: Expression, reasons: Reasons, origins: _Origins) -> Formula:
    """What holds where the expression is 0."""
    signs = reasons.signs[e]
    if 0 not in signs:
        return NEVER
    if signs == NULL:
        return ALWAYS
    by_lemmas = [origins[fact]() for fact, _ in reasons.matches.get(e, ()) if fact in origins]
    return all_of([*by_lemmas, _zeros_as_written(e, reasons, origins)])


def _zeros_as_written(e: Expression, reasons: Reasons, origins: _Origins) -> Formula:
    operands = (_zeros(operand, reasons, origins) for operand in e.operands)
    match e.kind:
        case "sum":
            signs = frozenset[int]().union(*(reasons.signs[term] for term in e.operands))
            has_one_sign = signs <= NONNEGATIVE or signs <= ANY - POSITIVE
            return all_of(operands) if has_one_sign else Relation(e, "=")
        case "product" | "total_quotient":
            return any_of(operands)
        case "negative" | "abs" | "power" | "quotient":
            return next(operands)
        case "constant" | "variable" | "min" | "max":
            return Relation(e, "=")
    assert_never(e.kind)


def _in_proportion(mean: MeanInequality, resolve: Callable[[Expression], Expression]) -> Formula:
    """The arithmetic and the geometric mean of the t_j/λ_j agree only if all of those do."""
    pairs = zip(mean.outer, mean.weights, strict=True)
    shares = [scaled(1 / weight, [resolve(term)]) for term, weight in pairs]
    return all_of(Relation(left, "=", right) for left, right in pairwise(shares))


def _moved(zeros: Callable[[], Formula], permutation: Permutation) -> Formula:
    return zeros().rewritten(renamer(permutation))


def _in_some_order(checked: CheckedRule, symmetry: Symmetry, if_ordered: Formula) -> Formula:
    """Some power of the permutation takes the point to one that is in order, and keeps f = 0."""
    sequent = checked.sequent
    order = sequent.after(symmetry).facts[len(sequent.facts) :]
    resolved = [fact.rewritten(sequent.definitions.resolve) for fact in order]
    images = [all_of([*resolved, if_ordered])]
    for _ in cycle(symmetry.permutation, symmetry.name):
        images.append(images[-1].rewritten(renamer(symmetry.permutation)))
    return any_of(images)


def all_of(parts: Iterable[Formula]) -> Formula:
    return _joined("and", parts, decisive=NEVER)


def any_of(parts: Iterable[Formula]) -> Formula:
    return _joined("or", parts, decisive=ALWAYS)


def _joined(connective: Connective, parts: Iterable[Formula], decisive: Formula) -> Formula:
    """With no part twice, and none that has the same connective."""
    operands: dict[Formula, None] = {}
    for part in parts:
        if part == decisive:
            return decisive
        if isinstance(part, Compound) and part.connective == connective:
            operands |= dict.fromkeys(part.operands)
        else:
            operands[part] = None
    if len(operands) == 1:
        return next(iter(operands))
    if (joined := Compound(connective, tuple(operands))).size > _MAX_SIZE:
        raise TooLarge("the proof has too many terms to tell when they all vanish")
    return joined
