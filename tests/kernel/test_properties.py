"""Whatever passes the checker is true at every sample point, however it was tampered with."""

import json
import random
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest

from sonccert.errors import InputError
from sonccert.evidence.leaves import spelt_out
from sonccert.formats.statements import read_verdict, verdict_json
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.expressions import add, constant, scaled
from sonccert.kernel.faults import Fault
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import Relation
from tests.evidence.documents import changed, places
from tests.independent_rules import confirm_rules
from tests.kernel.oracle import VALUES, witness
from tests.kernel.random_proofs import COMPARISONS, accepted
from tests.kernel.samples import SAMPLES

RULES = {"lemma", "definition", "circuit", "symmetry", "unfolding", "contradiction"}
RULES |= {"identity", "cases", "deduction", "forgetting"}
FEW_VALUES = [VALUES[i] for i in (0, 1, 2, 3, 5)]
EDITS = [(" + ", " - "), (" - ", " + "), (">=", "<="), (">=", ">"), ("==", "!="), ("!=", "==")]
EDITS += [("a", "b"), ("x", "y"), ("max", "min"), ("min", "max"), ("/", "*")]


def passes(verdict):
    with suppress(Fault):
        check_verdict(verdict)
        return True
    return False


def variations(f):
    if isinstance(f, Relation):
        yield from (replace(f, comparison=c) for c in COMPARISONS)
        for shift in (Fraction(1, 10**6), Fraction(-1, 10**6), 5):
            yield replace(f, left=add([f.left, constant(shift)]))
            yield replace(f, right=scaled(1 + shift, [f.right]))
        return
    if len(f.operands) == 2:
        yield from (Compound(c, f.operands) for c in ("and", "or", "implies", "iff"))
    for i, part in enumerate(f.operands):
        for other in variations(part):
            yield Compound(f.connective, (*f.operands[:i], other, *f.operands[i + 1 :]))


def near_misses(statement):
    """The statement with a goal shifted, scaled or compared otherwise, or a hypothesis weaker."""
    for i, goal in enumerate(statement.goals):
        for other in variations(goal):
            yield replace(statement, goals=(*statement.goals[:i], other, *statement.goals[i + 1 :]))
    for i, fact in enumerate(statement.given):
        if isinstance(fact, Relation):
            others = [Relation(fact.left, c, fact.right) for c in (">=", "<=", "!=")]
        else:
            others = variations(fact)
        for weaker in ([], *([other] for other in others)):
            yield replace(
                statement, given=(*statement.given[:i], *weaker, *statement.given[i + 1 :])
            )


def tamperings(document):
    """The document with one thing changed in its proof, and the rule in which that was."""
    for path, value in places(document):
        if path[:1] != ("proof",) or path[-1] == "rule":
            continue
        if isinstance(value, bool):
            others = [not value]
        elif isinstance(value, int):
            others = [value + 1, value - 1]
        elif isinstance(value, str):
            others = [value.replace(old, new, 1) for old, new in EDITS if old in value]
            others += [re.sub(r"\d+", lambda n: str(int(n[0]) + 1), value, count=1), f"-{value}"]
        elif isinstance(value, list):
            others = [value[:i] + value[i + 1 :] for i in range(len(value))] + [value[::-1]]
        else:
            others = [value | {"holds": value["fails"]}] if "fails" in (value or ()) else []
        for other in others:
            if other != value:
                yield changed(document, path, other), rule_at(document, path)


def rule_at(document, path):
    rule = None
    for key in path:
        document = document[key]
        rule = document.get("rule", rule) if isinstance(document, dict) else rule
    return rule


@pytest.fixture(scope="module")
def tampered():
    """For each sample, the verdicts that can still be read after tampering, with the rule."""
    found = {name: [] for name in SAMPLES}
    for name, verdict in SAMPLES.items():
        for document, rule in tamperings(json.loads(verdict_json(verdict))):
            with suppress(InputError):
                found[name].append((read_verdict(document), rule))
    return found


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_passes_and_is_true(name):
    check_verdict(SAMPLES[name])
    assert witness(SAMPLES[name].statement, FEW_VALUES) is None


@pytest.mark.parametrize("name", SAMPLES)
def test_the_independent_checker_accepts_a_sample_and_no_false_neighbour(name):
    verdict = replace(SAMPLES[name], proofs=tuple(map(spelt_out, SAMPLES[name].proofs)))
    confirm_rules(json.loads(verdict_json(verdict)))
    false = next(s for s in near_misses(verdict.statement) if witness(s, FEW_VALUES) is not None)
    with pytest.raises(AssertionError):
        confirm_rules(json.loads(verdict_json(replace(verdict, statement=false))))


def test_tampering_with_any_rule_is_noticed(tampered):
    """Some changes leave a valid proof, such as the order of two steps. Most do not."""
    attempts = [attempt for found in tampered.values() for attempt in found]
    refused = Counter(rule for verdict, rule in attempts if not passes(verdict))
    assert set(refused) >= RULES | {"decomposition"}
    assert refused.total() > 0.8 * len(attempts)


@pytest.mark.parametrize("name", SAMPLES)
def test_no_proof_of_a_sample_proves_a_false_neighbour(name, tampered):
    verdict, rng = SAMPLES[name], random.Random(name)
    false = [s for s in near_misses(verdict.statement) if witness(s, FEW_VALUES) is not None]
    assert false
    for statement in false:
        for other in (verdict, *(v for v, _ in rng.choices(tampered[name], k=2))):
            assert not passes(replace(other, statement=statement))


def test_random_proofs_that_pass_are_of_true_statements():
    used = set()
    for verdict in accepted(seed=0, attempts=700):
        assert witness(verdict.statement) is None, verdict_json(verdict)
        used.update(re.findall(r'"rule": "(\w+)"', verdict_json(verdict)))
    assert used == RULES
