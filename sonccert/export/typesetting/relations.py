"""Lists of relations, written as people write them: a, b, c > 0 and 0 <= x < 1."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import (
    Formula,
    bracketed,
    chain,
    listed,
    prefixed,
    related,
    written,
)
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import Comparison, Relation

_MIRRORED: dict[Comparison, Comparison] = {">=": "<=", "<=": ">=", ">": "<", "<": ">"}


def mirrored(r: Relation) -> Relation:
    return Relation(r.right, _MIRRORED.get(r.comparison, r.comparison), r.left)


def constant_last(r: Relation) -> Relation:
    return mirrored(r) if r.right.variables and not r.left.variables else r


def _continues(first: Relation, second: Relation) -> bool:
    """Whether the two read as one chain, which runs one way and not through a constant."""
    directions = {first.comparison[0], second.comparison[0]}
    is_shared = first.right == second.left and bool(first.right.variables)
    return is_shared and (directions in ({"<"}, {">"}, {"="}))


def _chains(relations: Iterable[Relation]) -> list[list[Relation]]:
    chains: list[list[Relation]] = []
    for r in relations:
        if chains and _continues(chains[-1][-1], r):
            chains[-1].append(r)
        else:
            chains.append([r])
    return chains


def _chain(t: Typesetter, links: Sequence[Relation]) -> Formula:
    rest = (prefixed(written(f" {r.comparison} "), t.expression(r.right)) for r in links)
    return chain([t.expression(links[0].left), *rest])


def _in_runs(
    t: Typesetter,
    claims: Iterable[Relation | Compound],
    write: Callable[[Typesetter, list[Relation]], list[Formula]],
) -> list[Formula]:
    """Each run of relations by `write`. A formula with connectives has brackets, unless alone."""
    claims, formulas = list(claims), list[Formula]()
    for _, same_kind in groupby(claims, type):
        run = list(same_kind)
        formulas += write(t, [r for r in run if isinstance(r, Relation)])
        compounds = (t.formula(f) for f in run if isinstance(f, Compound))
        formulas += map(bracketed, compounds) if claims[1:] else compounds
    return formulas


def chained(t: Typesetter, claims: Iterable[Relation | Compound]) -> list[Formula]:
    """The claims as they stand, with each relation that continues the last joined to it."""
    return _in_runs(t, claims, lambda t, run: [_chain(t, links) for links in _chains(run)])


def grouped(t: Typesetter, claims: Iterable[Relation | Compound]) -> list[Formula]:
    """As `chained`, and neighbours that bound single names alike are said once.

    >>> from sonccert.kernel.spelling import read_relation
    >>> relations = map(read_relation, ["0 < a", "b > 0", "a >= c", "c > 1", "a == 2", "b == 2"])
    >>> [formula.text for formula in grouped(Typesetter("abc"), relations)]
    ['a, b > 0', 'a >= c > 1', 'a = b = 2']
    """
    return _in_runs(t, dict.fromkeys(claims), _grouped)


def _grouped(t: Typesetter, relations: list[Relation]) -> list[Formula]:
    def bound(links: list[Relation]) -> object:
        r = constant_last(links[0])
        is_plain = r.left.kind == "variable" or r.comparison == "!="
        return (r.comparison, r.right) if is_plain and len(links) == 1 else links

    formulas = []
    for _, (first, *others) in groupby(_chains(relations), bound):
        alike = [constant_last(links[0]) for links in (first, *others)]
        if not others:
            formulas.append(_chain(t, first if first[1:] else alike))
        elif alike[0].comparison == "=":
            ends = [*(r.left for r in alike[1:]), alike[0].right]
            formulas.append(_chain(t, [Relation(alike[0].left, "=", end) for end in ends]))
        else:
            lefts = listed([t.expression(r.left) for r in alike])
            formulas.append(related(lefts, alike[0].comparison, t.expression(alike[0].right)))
    return formulas
