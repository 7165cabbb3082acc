"""Statements, proofs and verdicts as JSON, and back. docs/format.md describes every key.

Nothing read here is trusted: it goes to the checker next.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar, get_args

from sonccert.errors import InputError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.formats.fields import Field
from sonccert.formats.polynomials.writer import write_json
from sonccert.kernel.expressions import ONE, Expression
from sonccert.kernel.radicals import Number, number_text
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Definition,
    Ending,
    Identity,
    Lemma,
    MeanInequality,
    Permutation,
    Proof,
    Status,
    Step,
    Symmetry,
    Unfolding,
    Verdict,
)
from sonccert.kernel.spelling import read_expression, read_relation, spell, spell_relation
from sonccert.kernel.statement import Statement
from sonccert.limits import MAX_VARIABLES

HEADER = {"format": "sonccert", "version": 2}
_NAMES = {kind: kind.__name__.lower() for kind in (*get_args(Step), *get_args(Ending))}
_NAMES[MeanInequality] = "circuit"
_T = TypeVar("_T")


def verdict_json(verdict: Verdict, known: Certificate | None = None) -> str:
    """`known` is what else was shown of a goal that is one polynomial. It keeps its keys."""
    statement, point = verdict.statement, verdict.counterexample
    data = HEADER | {
        "command": "prove",
        "variables": list(statement.variables),
        "goal": list(map(spell_relation, statement.goals)),
        "given": list(map(spell_relation, statement.given)),
        "status": verdict.status,
        "bound": "0",
        "proof": list(map(proof_data, verdict.proofs)) or None,
        "counterexample": None if point is None else point_data(statement.variables, point),
    }
    if known is not None:
        data = json.loads(write_json(replace(known, reason=None))) | data
    optional = {"reason": verdict.reason, "notes": list(verdict.notes)}
    return json.dumps(data | {key: value for key, value in optional.items() if value}, indent=1)


def point_data(variables: Sequence[str], point: Sequence[Number]) -> dict[str, str]:
    return dict(zip(variables, map(number_text, point), strict=True))


def proof_data(proof: Proof) -> list[dict[str, Any]]:
    """The steps, and last the ending."""
    return [_rule_data(rule) for rule in (*proof.steps, proof.ending)]


def _rule_data(rule: Step | Identity | Cases) -> dict[str, Any]:
    data: dict[str, Any]
    match rule:
        case Lemma(claim, proof, images):
            data = {"claim": spell_relation(claim), "proof": proof_data(proof)}
            data |= {"images": list(map(dict, images))} if images else {}
        case Definition(name, value):
            data = {"name": name, "value": spell(value)}
        case MeanInequality(outer, inner, weights, power):
            data = {"outer": list(map(spell, outer)), "inner": spell(inner)}
            data |= {"weights": list(map(number_text, weights)), "power": power}
        case Symmetry(permutation, name, greatest):
            data = {"permutation": dict(permutation), "name": name, "greatest": greatest}
        case Unfolding(expression, choice):
            data = {"expression": spell(expression), "choice": choice}
        case Contradiction(suppose):
            data = {"suppose": suppose}
        case Identity(total, multiplier):
            data = {"multiplier": spell(multiplier), "total": spell(total)}
        case Cases(relation, holds, fails):
            data = {"relation": spell_relation(relation)}
            data |= {"holds": proof_data(holds), "fails": proof_data(fails)}
    return {"rule": _NAMES[type(rule)], **data}


def read_verdict(document: dict[str, Any]) -> Verdict:
    root = Field(document, "the file")
    variables = read_header(root, ["prove"])
    statement = Statement(variables, root["goal"].each(relation), root["given"].each(relation))
    if not statement.goals:
        root["goal"].refuse("is empty")
    if root.optional("bound", Field.rational):
        root["bound"].refuse("must be 0")
    return Verdict(
        statement,
        root["status"].choice(get_args(Status)),
        root.optional("proof", lambda links: links.each(read_proof)) or (),
        root.optional("counterexample", lambda point: read_point(point, variables)),
        root.optional("reason", _text),
        root.optional("notes", lambda notes: notes.each(_text)) or (),
    )


def read_header(root: Field, commands: Sequence[str]) -> tuple[str, ...]:
    """The variables of a file of version 2 that one of the commands wrote."""
    root["format"].choice(["sonccert"])
    if root["version"].of(int) != 2:
        root["version"].refuse("must be 2 for a statement; a later one needs a later sonccert")
    root["command"].choice(commands)
    variables = root["variables"].each(_text)
    if len(set(variables)) < len(variables) or len(variables) > MAX_VARIABLES or "" in variables:
        root["variables"].refuse(f"must be at most {MAX_VARIABLES:,} different names")
    return variables


def read_point(field: Field, variables: Sequence[str]) -> tuple[Number, ...]:
    if set(field.of(dict)) != set(variables):
        field.refuse("must have one value for each variable")
    return tuple(field[name].number() for name in variables)


def read_proof(field: Field) -> Proof:
    if not (rules := list(field.items())):
        field.refuse("is empty")
    try:
        return Proof(tuple(map(_step, rules[:-1])), _ending(rules[-1]))
    except RecursionError:
        raise InputError("not a saved result: the proof is nested too deeply") from None


def _step(field: Field) -> Step:
    names = [_NAMES[kind] for kind in get_args(Step)]
    match field["rule"].choice(names):
        case "lemma":
            images = field.optional("images", lambda images: images.each(_permutation))
            return Lemma(relation(field["claim"]), read_proof(field["proof"]), images or ())
        case "definition":
            return Definition(_text(field["name"]), expression(field["value"]))
        case "circuit":
            return MeanInequality(
                field["outer"].each(expression),
                expression(field["inner"]),
                field["weights"].each(Field.rational),
                field["power"].of(int),
            )
        case "symmetry":
            permutation = _permutation(field["permutation"])
            return Symmetry(permutation, _text(field["name"]), field["greatest"].of(bool))
        case "unfolding":
            return Unfolding(expression(field["expression"]), field["choice"].of(int))
    return Contradiction(field["suppose"].of(bool))


def _ending(field: Field) -> Identity | Cases:
    if field["rule"].choice(["identity", "cases"]) == "identity":
        return Identity(expression(field["total"]), field.optional("multiplier", expression) or ONE)
    return Cases(
        relation(field["relation"]), read_proof(field["holds"]), read_proof(field["fails"])
    )


def _text(field: Field) -> str:
    return field.of(str)


def _permutation(field: Field) -> Permutation:
    return {name: _text(field[name]) for name in field.of(dict)}


def _spelt(field: Field, read: Callable[[str], _T]) -> _T:
    if not (text := _text(field)).isprintable():
        field.refuse("must be printable")
    try:
        return read(text)
    except InputError as error:
        field.refuse(str(error))
    except RecursionError:
        field.refuse("is nested too deeply")


def expression(field: Field) -> Expression:
    return _spelt(field, read_expression)


def relation(field: Field) -> Relation:
    return _spelt(field, read_relation)
