"""Conditions as JSON, and back. docs/conditions.md describes every key.

Nothing read here is trusted. The keys that state the result must be what the evidence gives.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from sonccert.evidence.conditions.checker import check_conditions
from sonccert.evidence.conditions.evidence import (
    Circuit,
    Conditions,
    Face,
    Family,
    Mixture,
    Part,
    Piece,
    Tally,
    Term,
)
from sonccert.evidence.conditions.formulas import NEVER, Clause, Formulas
from sonccert.formats.expressions import expression, relation, version_of
from sonccert.formats.fields import Field
from sonccert.formats.files import (
    header,
    one_key_a_line,
    read_header,
    require_version,
    unless_empty,
)
from sonccert.formats.polynomials.reader import read_graph
from sonccert.formats.polynomials.writer import graph_data
from sonccert.formats.proofs import proof_data, proof_version, read_proof
from sonccert.kernel.expressions import renamer
from sonccert.kernel.faults import require
from sonccert.kernel.rationals import rational_text
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Lemma
from sonccert.kernel.spelling import spell, spell_formula, spell_relation
from sonccert.limits import MAX_DEGREE, MAX_VARIABLES

_T = TypeVar("_T")
# The names that may stand bare for SymPy. Any other is written as a `Symbol`.
_SHORT_NAME = re.compile(
    r"(?!([EINOQS]|E1)$)([A-Za-z]|alpha|delta|epsilon|eta|theta|kappa|mu|nu|rho|sigma|tau|omega)"
    r"(_?[0-9]+|_[A-Za-z0-9]+)?"
)
# Those of them to which SymPy gives a meaning of its own. Older files have them bare.
SYMPY_FUNCTIONS = ("n_order",)


def fold(
    clauses: Sequence[Clause],
    leaf: Callable[[Relation], _T],
    join: Callable[[str, list[_T]], _T],
) -> _T:
    """The union of the clauses, by joins of "And" and "Or", with what they share said once."""

    def joined(operator: str, parts: list[_T]) -> _T:
        return parts[0] if len(parts) == 1 else join(operator, parts)

    def choices(clause: Sequence[Sequence[Relation]]) -> list[_T]:
        return [joined("Or", list(map(leaf, choice))) for choice in clause]

    if not (clauses := [clause for clause in dict.fromkeys(clauses) if NEVER not in clause]):
        return join("Or", [])
    shared = [choice for choice in clauses[0] if all(choice in clause for clause in clauses)]
    rests = [[choice for choice in clause if choice not in shared] for clause in clauses]
    cases = [joined("Or", [joined("And", choices(rest)) for rest in rests])] if all(rests) else []
    return joined("And", choices(shared) + cases)


def boolean_text(
    clauses: Sequence[Clause], parameters: Sequence[str], taken: Sequence[str] = SYMPY_FUNCTIONS
) -> str:
    """As SymPy reads it, whatever the names."""
    rename = renamer({name: f"p{i}" for i, name in enumerate(parameters)})
    names = [
        name if _SHORT_NAME.fullmatch(name) and name not in taken else f"Symbol({name!r})"
        for name in parameters
    ]

    def leaf(r: Relation) -> str:
        r = r.rewritten(rename)
        text = f"Eq({spell(r.left)}, 0)" if r.comparison == "=" else spell_relation(r)
        return re.sub(r"p([0-9]+)", lambda match: names[int(match[1])], text)

    def join(operator: str, parts: list[str]) -> str:
        return f"{operator}({', '.join(parts)})" if parts else str(operator == "And").lower()

    return fold(clauses, leaf, join)


def claims(formulas: Formulas, taken: Sequence[str] = SYMPY_FUNCTIONS) -> dict[str, Any]:
    parameters = formulas.family.parameters
    return {
        "status": formulas.status,
        "condition": boolean_text(formulas.sufficient, parameters, taken),
        "is_necessary": formulas.is_necessary,
        "necessary": boolean_text([formulas.necessary], parameters, taken),
    }


def conditions_json(formulas: Formulas) -> str:
    evidence, family, graph = formulas.evidence, formulas.family, formulas.evidence.graph
    data = header(_version(evidence), "conditions") | {
        "variables": family.variables,
        "params": family.parameters,
        "polynomial": spell(family.polynomial),
        "given": list(map(spell_relation, family.given)),
        **claims(formulas),
        **_covers_data(evidence),
        "faces": [face._asdict() for face in evidence.faces],
    }
    data |= unless_empty(
        lemmas=_lemmas_data(evidence),
        mixtures=list(map(_mixture_data, evidence.mixtures)),
        graph=graph and graph_data(graph),
        tally=evidence.tally and evidence.tally._asdict(),
        reason=evidence.reason,
        notes=evidence.notes,
    )
    return one_key_a_line(data)


def _version(evidence: Conditions) -> int:
    """The first version of the format that can hold it."""
    return 3 if evidence.mixtures else proof_version(*(lemma.proof for lemma in evidence.lemmas))


def _covers_data(evidence: Conditions) -> dict[str, Any]:
    return {
        "terms": [{"exponent": e, "coefficient": spell(c)} for e, c in evidence.terms],
        "covers": [list(map(_part_data, cover)) for cover in evidence.covers],
    }


def _lemmas_data(evidence: Conditions) -> list[dict[str, Any]]:
    return [
        {"claim": spell_formula(lemma.claim), "proof": proof_data(lemma.proof)}
        for lemma in evidence.lemmas
    ]


def _mixture_data(mixture: Mixture) -> dict[str, Any]:
    pieces, rest = mixture
    return {
        "pieces": [
            {"name": name, "polynomial": spell(polynomial), "proof": proof_data(proof)}
            for name, polynomial, proof in pieces
        ],
        "polynomial": spell(rest.family.polynomial),
        **_covers_data(rest),
        "lemmas": _lemmas_data(rest),
    }


def _part_data(part: Part) -> dict[str, Any]:
    return part.circuit._asdict() | {
        "shares": list(map(rational_text, part.shares)),
        "weight": rational_text(part.weight),
        **unless_empty(proportional=part.proportional),
    }


def check_saved(document: dict[str, Any]) -> Formulas:
    """The formulas of a saved result; `Fault` if it does not hold, or states other ones."""
    root = Field(document)
    evidence = _read(root)
    require_version(root, _version(evidence))
    stated = {key: root[key].text() for key in ("status", "condition", "necessary")}
    formulas = check_conditions(evidence)
    derived, older = claims(formulas), claims(formulas, taken=())
    for key, value in (stated | {"is_necessary": root["is_necessary"].flag()}).items():
        require(
            value in (derived[key], older[key]),
            f"{key!r} is not what the covers and the faces give",
        )
    return formulas


def _read(root: Field) -> Conditions:
    variables = read_header(root, ["conditions"])
    parameters = root["params"].each(Field.text)
    if len(parameters) > MAX_VARIABLES or not all(x and x.isprintable() for x in parameters):
        root["params"].refuse(f"must be at most {MAX_VARIABLES:,} printable names")

    family = Family(
        variables, parameters, expression(root["polynomial"]), root["given"].each(relation)
    )
    if version_of(*family.given) > 2:
        root["given"].refuse("can have no total quotient")
    evidence = _read_covers(root, family)

    def face(field: Field) -> Face:
        direction = _vector(family, field["direction"], 10**100)
        return Face(direction, _place(field["term"], evidence.terms))

    def tally(field: Field) -> Tally:
        return Tally(
            field["samples"].integer(), field["union"].integer(), field["covers"].integers()
        )

    def piece(field: Field) -> Piece:
        name, polynomial = field["name"].text(), expression(field["polynomial"])
        return Piece(name, polynomial, read_proof(field["proof"]))

    def mixture(field: Field) -> Mixture:
        pieces = field["pieces"].each(piece)
        own = family.with_names([name for name, _, _ in pieces], expression(field["polynomial"]))
        return Mixture(pieces, _read_covers(field, own))

    return replace(
        evidence,
        faces=root["faces"].each(face),
        graph=root.optional("graph", lambda field: read_graph(field, 0, partial(_vector, family))),
        tally=root.optional("tally", tally),
        mixtures=root.listed("mixtures", mixture),
    )


def _read_covers(root: Field, family: Family) -> Conditions:
    """The terms, the lemmas and the covers."""
    terms = root["terms"].each(
        lambda term: Term(_vector(family, term["exponent"]), expression(term["coefficient"]))
    )

    def part(field: Field) -> Part:
        outer = field["outer"].each(lambda place: _place(place, terms))
        circuit = Circuit(_place(field["inner"], terms), outer)
        proportional = bool(field.optional("proportional", Field.flag))
        return Part(
            circuit, field["shares"].each(Field.rational), field["weight"].rational(), proportional
        )

    def lemma(field: Field) -> Lemma:
        return Lemma(relation(field["claim"]), read_proof(field["proof"]))

    lemmas = root.listed("lemmas", lemma)
    return Conditions(family, terms, lemmas, root["covers"].each(lambda cover: cover.each(part)))


def _vector(family: Family, field: Field, limit: int = 2 * MAX_DEGREE) -> tuple[int, ...]:
    entries = field.integers(len(family.variables))
    if any(abs(k) > limit for k in entries):
        field.refuse("has an entry that is too large")
    return entries


def _place(field: Field, terms: Sequence[Term]) -> int:
    if not 0 <= field.integer() < len(terms):
        field.refuse("must be the place of a term, counted from 0")
    return field.integer()
