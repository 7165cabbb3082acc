"""A theorem's goals and hypotheses, under one outer "for all"."""

import itertools
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, cast

from sonccert.deadline import Deadline
from sonccert.kernel import formulas
from sonccert.kernel.expressions import ZERO
from sonccert.kernel.formulas import Formula, conjuncts
from sonccert.kernel.relations import FALSE, Comparison, Relation
from sonccert.parsing.assistants.dialects import Dialect, Type
from sonccert.parsing.assistants.inference import infer_types, leaves, own_type
from sonccert.parsing.assistants.nodes import (
    Binding,
    Hypothesis,
    Local,
    Node,
    Theorem,
    statements,
    walk,
)
from sonccert.parsing.assistants.values import Values
from sonccert.parsing.lexical.alphabet import spelled_out
from sonccert.parsing.lexical.source import PlacedError, Source, brief
from sonccert.parsing.lexical.syntax import ONLY_ALL
from sonccert.parsing.reading import Binder, Reading, connected, flattened
from sonccert.parsing.totals import Totals

# Whether a proposition is claimed, supposed, or both, as on either side of an equivalence.
Polarity = Literal[1, -1, 0]

_CONVENTIONS = {
    "quotient": "As in {}, x/0 is 0.",
    "root": "As in {}, the square root of a negative number is 0: it is read as sqrt(max(x, 0)).",
    "rpow": "As in {}, x^y is |x|^y*cos(pi*y) for x < 0.",
    "Rpower": "As in {}, Rpower x y is 1 for x <= 0.",
}


def read_theorem(
    source: Source, dialect: Dialect, theorem: Theorem, deadline: Deadline
) -> tuple[Reading, list[Binder]]:
    """The reading, and the binders in order. Their places are those in the reading's `given`."""
    infer_types(theorem)
    introduced, goal = _introduce(theorem.goal)
    bindings = theorem.bindings + introduced
    supposed = statements(bindings)
    names = _names(_variables(*supposed, goal))

    def propositions(totals: Totals) -> _Propositions:
        return _Propositions(Values(source, dialect, names, totals, deadline), theorem.numerals)

    # The hypotheses are read first to learn which denominators and radicands they keep safe. Those
    # that then have plain quotients and roots may keep further ones safe.
    facts: list[Relation] = []
    for _ in range(2):
        trial, learnt = propositions(Totals(facts)), []
        for node in supposed:
            with suppress(PlacedError):
                learnt += conjuncts(trial.formula(node, -1))
        facts = [fact for fact in learnt if isinstance(fact, Relation)]
        if not trial.values.totals.used:
            break
    reader = propositions(totals := Totals(facts))
    reading, binders = Reading(language=dialect.language, source=source), []
    binders += [Binder(x.name, variable=names[x]) for x in theorem.section if x in names]
    for k, binding in enumerate(bindings):
        in_signature = k < len(theorem.bindings)
        if isinstance(binding, Local):
            name = names.get(binding, binding.name)
            binders.append(Binder(binding.name, variable=name, in_signature=in_signature))
            continue
        before = len(reading.given)
        reading.given += flattened(reader.formula(binding.statement, -1))
        places = tuple(range(before, len(reading.given)))
        binders.append(Binder(binding.name, given=places, in_signature=in_signature))
    reading.goals = flattened(reader.formula(goal, 1))
    reading.names = set(names.values())
    reading.rational = any(local.type == Type.RATIONAL for local in names)
    reading.notes = theorem.notes + reader.values.notes + list(_notes_on_names(names, theorem))
    reading.notes += [_CONVENTIONS[key].format(dialect.title) for key in sorted(totals.used)]
    return reading, binders


def _introduce(goal: Node) -> tuple[list[Binding], Node]:
    """What `intro` would take from the goal, and what it would leave."""
    bindings: list[Binding] = []
    while goal.kind in ("forall", "implies", "brackets") or (
        goal.kind == "typed" and goal.type == Type.REAL
    ):
        bindings += [*goal.bindings, *(Hypothesis(None, node) for node in goal.operands[:-1])]
        goal = goal.operands[-1]
    return bindings, goal


def _variables(*nodes: Node) -> list[Local]:
    """Those that are used, also through definitions, in the order in which they were bound."""
    found: set[Local] = set()
    waiting = list(nodes)
    while waiting:
        fresh = {node.local for node in walk(waiting.pop()) if node.local} - found
        found |= fresh
        waiting += [local.value for local in fresh if local.value]
    found -= {parameter for local in found for parameter in local.parameters}
    numbers = (x for x in found if x.value is None and x.type and x.type > Type.INTEGER)
    return sorted(numbers, key=lambda local: local.start)


def _names(variables: list[Local]) -> dict[Local, str]:
    """As plain text spells them. Of two that would share a name, the later gets a prime."""
    names: dict[Local, str] = {}
    written = {_plain_name(local.name) for local in variables}
    for local in variables:
        name = _plain_name(local.name)
        if name in names.values():
            while name in written:
                name += "'"
        names[local] = name
        written.add(name)
    return names


def _plain_name(name: str) -> str:
    stem = name.rstrip("₀₁₂₃₄₅₆₇₈₉")
    index = unicodedata.normalize("NFKC", name[len(stem) :])
    return spelled_out(stem) + ("_" + index if index else "")


def _notes_on_names(names: dict[Local, str], theorem: Theorem) -> Iterator[str]:
    declared = {local.name for local in names if local.is_declared}
    for local, name in names.items():
        if name != _plain_name(local.name):
            yield f"{brief(local.name)} is bound twice. The later one is called {brief(name)} here."
        elif not local.is_declared and (declared or not theorem.variables):
            is_product = set(local.name) <= declared
            remedy = f" For the product write {'*'.join(local.name)}." if is_product else ""
            yield f"{brief(name)} is not declared, so it is one more variable.{remedy}"


class _Propositions:
    def __init__(self, values: Values, numerals: Type | None) -> None:
        self.values, self.numerals = values, numerals

    def formula(self, node: Node, polarity: Polarity) -> Formula:
        opposite: Polarity = -polarity
        match node.kind:
            case "comparison":
                return self.comparison(node)
            case "True" | "False":
                return FALSE if node.kind == "False" else Relation(ZERO, ">=")
            case "brackets":
                return self.formula(node.operands[0], polarity)
            case "typed":
                return _Propositions(self.values, node.type).formula(node.operands[0], polarity)
            case "not":
                return formulas.negation(self.formula(node.operands[0], opposite))
            case "and" | "or":
                return connected(node.kind, [self.formula(x, polarity) for x in node.operands])
            case "iff":
                return connected("iff", [self.formula(x, 0) for x in node.operands])
            case "implies":
                premises = [self.formula(x, opposite) for x in node.operands[:-1]]
                return connected("implies", [*premises, self.formula(node.operands[-1], polarity)])
            case "forall" | "exists":
                return self.quantified(node, polarity)
        raise self.values.error(node, "a comparison is needed here")

    def quantified(self, node: Node, polarity: Polarity) -> Formula:
        """A claimed "for all" and a supposed "exists" move out to the "for all" of the claim."""
        if node.kind == "exists" and polarity != -1:
            raise self.values.error(node, ONLY_ALL)
        if node.kind == "forall" and polarity != 1:
            cause = "a 'for all' within a hypothesis, a negation or an equivalence is not read"
            raise self.values.error(node, cause)
        bounds = [self.formula(bound, -1) for bound in statements(node.bindings)]
        body = self.formula(node.operands[0], polarity)
        if node.kind == "exists":
            return formulas.conjunction([*bounds, body])
        return connected("implies", [*bounds, body])

    def comparison(self, node: Node) -> Formula:
        of = own_type(*node.operands) or self.numerals or _default_type(node)
        is_leibniz = self.values.dialect.language == "rocq" and {"=", "!="} & set(node.operators)
        if of == Type.RATIONAL and is_leibniz:
            raise self.values.error(node, "on Q, Rocq's = tells 1/2 from 2/4: write ==")
        members = itertools.pairwise(self.values.value(x, of) for x in node.operands)
        signs = (cast(Comparison, sign.replace("==", "=")) for sign in node.operators)
        links = zip(members, signs, strict=True)
        return formulas.conjunction(Relation(left, sign, right) for (left, right), sign in links)


def _default_type(comparison: Node) -> Type:
    """The type of a comparison of bare numerals."""
    parts = list(leaves(comparison.operands))
    if any(x.kind == "^" and own_type(x.operands[1]) == Type.REAL for x in parts):
        return Type.REAL
    return Type.INTEGER if any(x.kind == "negative" for x in parts) else Type.NATURAL
