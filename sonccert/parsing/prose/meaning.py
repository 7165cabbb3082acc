"""A plan to a reading: the names of all its formulas are settled at once, and each is parsed."""

import itertools
import re
from collections.abc import Collection, Sequence
from typing import cast

from sonccert.deadline import Deadline
from sonccert.kernel import formulas
from sonccert.kernel.expressions import ZERO, Expression, variable
from sonccert.kernel.formulas import Connective, Formula
from sonccert.kernel.polynomial import variable_order
from sonccert.kernel.relations import NONNEGATIVE, Comparison, Relation
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.formulas.bars import pair_bars
from sonccert.parsing.formulas.cycles import default_cycle, is_run
from sonccert.parsing.formulas.functions import DEFINED, Parser, Part
from sonccert.parsing.formulas.names import resolve_names
from sonccert.parsing.formulas.words import doubtful_names
from sonccert.parsing.lexical.alphabet import spelled_out, stem
from sonccert.parsing.lexical.scanner import SPACE, Token, kinds
from sonccert.parsing.lexical.source import brief
from sonccert.parsing.lexical.syntax import END, FUNCTION, MATRIX
from sonccert.parsing.prose import qualities
from sonccert.parsing.prose.cases import bounds_contradict
from sonccert.parsing.prose.definitions import as_definition, mentions
from sonccert.parsing.prose.nodes import Proposition, words_in
from sonccert.parsing.prose.pieces import Piece, quote
from sonccert.parsing.prose.plan import Plan
from sonccert.parsing.reading import Reading, connected, flattened
from sonccert.parsing.trees import variables_of

_IDLE = {"real", "constant", "vector"}


class Meaning:
    """`known` are the variables of the parts of the question that are not text."""

    def __init__(
        self, plan: Plan, listed: Sequence[str] | None, known: Collection[str], deadline: Deadline
    ) -> None:
        self.plan, self.listed, self.known = plan, listed, known
        self.drop_name()
        nodes = plan.goals + plan.given
        self.terms = list(dict.fromkeys(term for node in nodes for term in node.terms))
        bodies = [part.body for part in plan.definitions]
        spans, self.parser, names = self.parser_of(self.terms + bodies, deadline)
        self.parser.listed, self.parser.notes = listed, plan.notes
        for name, parameters, body, _ in plan.definitions:
            part = Part(list(map(spelled_out, parameters)), *spans[body])
            self.parser.parts[spelled_out(name.text)] = part
        if any(t.kind in "us" and t.text.startswith(("sum", "prod")) for t in self.parser.tokens):
            self.parser.cycle = self.cycle(names - self.parser.parts.keys())
        self.values = {term: self.parser.formula(spans[term][0]) for term in self.terms}
        self.reading = Reading(notes=plan.notes, sense=plan.sense, asks_equality=plan.asks_equality)

    def drop_name(self) -> None:
        """`f = ...` gives the goal a name, but `x = 0` and `xy = x + y` are equations."""
        plan = self.plan
        if not plan.goals or (named := as_definition(goal := plan.goals[0])) is None:
            return
        name, is_whole = named.name.text, len(goal.signs) == 1
        terms = (term for node in plan.goals + plan.given for term in node.terms)
        words = words_in(term for term in terms if term is not goal.terms[0])
        words.update(plan.listed, (part.name.text for part in plan.definitions))
        is_product = all(mentions(words, letter) for letter in name)
        is_used = is_product or name in words or spelled_out(name) in words
        is_short = re.fullmatch("-?[nwv]", kinds(named.body.tokens[:3])) is not None
        is_trivial = is_short and name[0] not in "fghpqFGHPQ"
        is_equation = is_whole and (plan.is_told or is_trivial or len(plan.goals) > 1)
        if named.parameters and is_whole and plan.is_told:
            raise plan.source.error(goal.start, "this defines a function, and claims nothing of it")
        if (named.certain and name not in words) or not (is_used or is_equation):
            if is_whole and not (named.certain or plan.sense) and name in "abcxyz":
                plan.notes.append(f"{name} is read as a name for the formula. An equation has ==.")
            plan.hints += named.parameters
            del goal.members[0], goal.signs[0]

    def parser_of(
        self, terms: list[Piece], deadline: Deadline
    ) -> tuple[dict[Piece, tuple[int, int]], Parser, set[str]]:
        """The span of each term among the parser's tokens, the parser, and all names."""
        plan, terms = self.plan, list(dict.fromkeys(terms))
        atoms = (atom for node in plan.goals + plan.given for atom in node.atoms())
        compared = {term for atom in atoms for member in atom.members[:-1] for term in member}
        tokens = []
        for term in terms:
            tokens += term.tokens
            tokens.append(Token(">" if term in compared else END, "", term.end, SPACE))
        functions = {d.name.text for d in plan.definitions if d.parameters}
        for match in re.finditer(r"[wv]\(", kinds(tokens)) if functions else ():
            if (token := tokens[match.start()]).text in functions:
                called = DEFINED + spelled_out(token.text)
                tokens[match.start()] = token._replace(kind=FUNCTION, text=called)
        defined = [name for d in plan.definitions for name in (d.name.text, *d.parameters)]
        every = None if self.listed is None else [*self.listed, *map(spelled_out, defined)]
        # In `xy, yz > 0` the entries may be products.
        letters = {token.text for token in tokens if len(token.text) == 1}
        is_typeset = plan.source.is_latex
        declared = [x for x in plan.hints if len(x) == 1 or not (is_typeset or letters >= set(x))]
        hints = [*declared, *defined, *self.known]
        tokens, names = resolve_names(plan.source, pair_bars(plan.source, tokens), every, hints)
        ends = [match.end() for match in re.finditer("[>e]", kinds(tokens))]
        spans = dict(zip(terms, itertools.pairwise([0, *ends]), strict=True))
        return spans, Parser(plan.source, tokens, Expansion(deadline)), names

    def cycle(self, names: set[str]) -> list[str] | None:
        """All variables or else, beside parameters, the one list of three or more."""
        plan = self.plan
        words = words_in(plan.given)
        introduced = {*map(spelled_out, [*plan.hints, *words]), *self.known}
        atoms = [atom for node in plan.given for atom in node.atoms()]
        if any("triangle" in atom.qualities and not atom.members[0] for atom in atoms):
            names |= set("abc")
        names.update(map(spelled_out, plan.hints), self.known)
        if cycle := default_cycle(names, self.listed, introduced):
            return cycle
        members = (member for atom in atoms for member in atom.members if len(member) > 1)
        lists = {tuple(spelled_out(term.name) for term in member) for member in members}
        if len(lists) == 1 and len(only := lists.pop()) > 2 and is_run(only) and not self.listed:
            return list(only)
        return None

    def read(self) -> Reading:
        plan, reading = self.plan, self.reading
        # A name that is only declared to be real is no variable of the claim.
        said = (x for x in plan.given if x.kind != "described" or {*x.qualities} - _IDLE)
        used = (self.values[term] for node in (*plan.goals, *said) for term in node.terms)
        names = self.parser.cancelled.union(*(e.variables for e in used))
        if plan.over and (free := [x for x in names if not {x, stem(x)} & set(plan.over)]):
            plan.notes.append(f"The optimum is taken over {brief(', '.join(sorted(free)))} too.")
        reading.names, reading.source, reading.places = names, plan.source, self.parser.places
        reading.unknowns = (spelled_out(plan.unknown),) if plan.unknown else ()
        reading.has_radicals = self.parser.has_radicals
        ranges: list[Formula] = []
        for node in plan.given:
            parts = flattened(self.formula(node, is_supposed=True))
            reading.given += parts
            ranges += parts if node in plan.ranges else []
        if bounds_contradict(ranges):
            cause = "these ranges exclude each other: if they are cases, join them by 'or'"
            raise plan.source.error(min(node.start for node in plan.ranges), cause)
        for node in plan.goals:
            reading.goals += flattened(self.formula(node, is_supposed=False))
        reading.pass_over(*plan.unread, *doubtful_names(plan.source.text, names, self.listed))
        return reading

    def formula(self, node: Proposition, is_supposed: bool, is_whole: bool = True) -> Formula:
        if node.kind == "described":
            return formulas.conjunction(self.described(node, is_supposed and is_whole))
        if node.kind == "chain":
            if not (node.signs or is_whole):
                raise self.plan.source.error(node.start, "a comparison is needed here")
            return formulas.conjunction(self.links(node, is_whole and not is_supposed))
        operands = [self.formula(x, is_supposed, is_whole=False) for x in node.operands]
        return connected(cast(Connective, node.kind), operands)

    def links(self, node: Proposition, is_goal: bool) -> list[Formula]:
        """Within a chain of inequalities that is claimed, an equation is two of them."""
        members = [[self.values[term] for term in member] for member in node.members]
        if not node.signs:
            return [Relation(e, ">=", ZERO) for e in members[0]]
        equal = [">=", "<="] if is_goal and not node.is_equation else ["="]
        links: list[Formula] = []
        for sign, (lefts, rights) in zip(node.signs, itertools.pairwise(members), strict=True):
            signs = [sign] if sign[0] in "<>!" else equal
            for left, right, each in itertools.product(lefts, rights, signs):
                links.append(Relation(left, cast(Comparison, each), right))
        return links

    def described(self, node: Proposition, may_skip: bool) -> list[Formula]:
        """What cannot be said in full is passed over in a hypothesis, and else refused."""
        numbers = [self.values[term] for term in node.members[0]] or self.all_variables(node)
        value = self.values[node.members[1][0]] if node.members[1:] else None
        said: list[Formula] = []
        is_complete = True
        if {"triangle", "acute"} & set(node.qualities):
            # A letter that nothing brings in may be the area or a radius.
            known = words_in(self.plan.given) | variables_of(numbers)
            is_complete = self.reading.names <= set(map(spelled_out, known))
        if "vector" in node.qualities and any(x.name in self.reading.names for x in numbers):
            raise self.plan.source.error(node.start, MATRIX + ", or its names as in (x, y)")
        for quality in node.qualities:
            facts = (r for r in self.reading.given + said if isinstance(r, Relation))
            signed = {r.difference for r in facts if r.signs <= NONNEGATIVE}
            meant = qualities.meaning(quality, numbers, value, signed.issuperset(numbers))
            is_complete &= meant is not None and quality not in qualities.PARTLY_READ
            said += meant or []
        passage = quote(self.plan.source, node.start, node.end, 80)
        if not may_skip and not (is_complete and said and node.members[0]):
            cause = f"'{passage}' is not read as a claim: write a comparison"
            raise self.plan.source.error(node.start, cause)
        self.plan.unread += [] if is_complete else [passage or "whole or rational numbers"]
        return said

    def all_variables(self, node: Proposition) -> list[Expression]:
        """What a quality with no subject speaks of. A triangle has the sides a, b and c."""
        reading, hints = self.reading, self.plan.hints
        every = self.listed or sorted(reading.names.union(self.known), key=variable_order)
        if {"triangle", "acute"} & set(node.qualities):
            every = list("abc") if reading.names & set("abc") else []
            reading.names.update(every)
            return list(map(variable, every))
        described = (x for x in self.plan.given if x.kind == "described" and x.qualities)
        own = {spelled_out(word) for other in described for word in other.words}
        every = [name for name in every if name not in own] or every
        if set() < set(hints) < set(every) and set(node.qualities) - {"real", "unclear"}:
            others = brief(", ".join(name for name in every if name not in hints))
            self.plan.notes.append(f"A sign with no names is read as holding for {others} too.")
        return [variable(name) for name in every if name != self.plan.unknown]
