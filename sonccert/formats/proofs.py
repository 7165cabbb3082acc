"""Proofs as JSON, and back. docs/format.md describes every key."""

from typing import Any, assert_never

from sonccert.errors import InputError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.evidence.walks import all_rules, mentioned
from sonccert.formats.expressions import expression, formula, relation, version_of
from sonccert.formats.fields import Field
from sonccert.formats.files import FORMAT, unless_empty
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.polynomials.writer import certificate_data
from sonccert.kernel.expressions import ONE
from sonccert.kernel.formulas import Compound
from sonccert.kernel.radicals import number_text
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Ending,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Permutation,
    Proof,
    Step,
    Symmetry,
    Unfolding,
)
from sonccert.kernel.spelling import spell, spell_formula

_STEPS = ("lemma", "definition", "circuit", "symmetry", "unfolding", "forgetting", "contradiction")
_ENDINGS = ("identity", "cases", "decomposition", "deduction")
# A decomposition is written with these keys of version 1.
_LEAF_KEYS = (
    *("variables", "domain", "polynomial", "circuits", "barycentric"),
    *("power", "squares", "mediated_graphs"),
)


def proof_version(*proofs: Proof) -> int:
    """The first version of the format that can hold them."""
    rules = list(all_rules(*proofs))
    if any(isinstance(rule, Forgetting | Deduction | Decomposition) for rule in rules):
        return 3
    claims = (rule.claim for rule in rules if isinstance(rule, Lemma))
    return version_of(*claims, *(e for rule in rules for e in mentioned(rule)))


def proof_data(proof: Proof) -> list[dict[str, Any]]:
    """The steps, and last the ending."""
    return [_rule_data(rule) for rule in (*proof.steps, proof.ending)]


def _rule_data(rule: Step | Ending) -> dict[str, Any]:
    match rule:
        case Lemma(claim, proof, images):
            data = {"rule": "lemma", "claim": spell_formula(claim), "proof": proof_data(proof)}
            return data | unless_empty(images=list(map(dict, images)))
        case Definition(name, value):
            return {"rule": "definition", "name": name, "value": spell(value)}
        case MeanInequality(outer, inner, weights, power):
            return {
                "rule": "circuit",
                "outer": list(map(spell, outer)),
                "inner": spell(inner),
                "weights": list(map(number_text, weights)),
                "power": power,
            }
        case Symmetry(permutation, name, greatest):
            moves = dict(permutation)
            return {"rule": "symmetry", "permutation": moves, "name": name, "greatest": greatest}
        case Unfolding(piecewise, choice):
            return {"rule": "unfolding", "expression": spell(piecewise), "choice": choice}
        case Forgetting(facts):
            return {"rule": "forgetting", "facts": list(map(spell_formula, facts))}
        case Contradiction(suppose):
            return {"rule": "contradiction", "suppose": suppose}
        case Identity(total, multiplier):
            return {"rule": "identity", "multiplier": spell(multiplier), "total": spell(total)}
        case Decomposition():
            return {"rule": "decomposition", **_leaf_data(rule)}
        case Deduction(premise):
            return {"rule": "deduction", "premise": spell_formula(premise)}
        case Cases(split, holds, fails):
            branches = {"holds": proof_data(holds), "fails": proof_data(fails)}
            return {"rule": "cases", "relation": spell_formula(split), **branches}
    assert_never(rule)


def _leaf_data(leaf: Decomposition) -> dict[str, Any]:
    certificate = Certificate(
        leaf.polynomial,
        domain=leaf.domain,
        circuits=leaf.circuits,
        power=leaf.power,
        squares=leaf.squares,
        graphs=leaf.graphs,
    )
    saved = certificate_data(certificate)
    own = {"bases": list(map(spell, leaf.bases)), "margin": number_text(leaf.margin)}
    return own | {key: saved[key] for key in _LEAF_KEYS if key in saved}


def read_proof(field: Field) -> Proof:
    if not (rules := list(field.items())):
        field.refuse("is empty")
    try:
        return Proof(tuple(map(_step, rules[:-1])), _ending(rules[-1]))
    except RecursionError:
        raise InputError("not a saved result: the proof is nested too deeply") from None


def _step(field: Field) -> Step:
    match field["rule"].choice(_STEPS):
        case "lemma":
            images = field.listed("images", _permutation)
            return Lemma(formula(field["claim"]), read_proof(field["proof"]), images)
        case "definition":
            return Definition(field["name"].text(), expression(field["value"]))
        case "circuit":
            return MeanInequality(
                field["outer"].each(expression),
                expression(field["inner"]),
                field["weights"].each(Field.rational),
                field["power"].integer(),
            )
        case "symmetry":
            permutation = _permutation(field["permutation"])
            return Symmetry(permutation, field["name"].text(), field["greatest"].flag())
        case "unfolding":
            return Unfolding(expression(field["expression"]), field["choice"].integer())
        case "forgetting":
            return Forgetting(field["facts"].each(relation))
    return Contradiction(field["suppose"].flag())


def _ending(field: Field) -> Ending:
    match field["rule"].choice(_ENDINGS):
        case "identity":
            multiplier = field.optional("multiplier", expression) or ONE
            return Identity(expression(field["total"]), multiplier)
        case "cases":
            holds, fails = read_proof(field["holds"]), read_proof(field["fails"])
            return Cases(relation(field["relation"]), holds, fails)
        case "decomposition":
            return _leaf(field)
    if not isinstance(premise := formula(field["premise"]), Compound):
        field["premise"].refuse("must have a connective")
    return Deduction(premise)


def _leaf(field: Field) -> Decomposition:
    saved = {key: value for key, value in field.of(dict).items() if key in _LEAF_KEYS}
    try:
        found = read_certificate(saved | {"format": FORMAT, "version": 1, "status": "proved"})
    except InputError as error:
        raise InputError(f"{error}, in {field.place}") from None
    return Decomposition(
        polynomial=found.polynomial,
        bases=field["bases"].each(expression),
        domain=found.domain,
        circuits=found.circuits,
        squares=found.squares,
        power=found.power,
        graphs=found.graphs,
        margin=field["margin"].rational(),
    )


def _permutation(field: Field) -> Permutation:
    return {name: field[name].text() for name in field.of(dict)}
