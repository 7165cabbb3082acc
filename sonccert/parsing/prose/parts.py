"""Which equations name a part of the claim, and are substituted.

To substitute a part says the same as to assume its equation, unless a domain restricts it.
"""

from collections import Counter
from collections.abc import Collection

from sonccert.parsing.lexical.alphabet import spelled_out
from sonccert.parsing.lexical.source import Source, brief, two_readings
from sonccert.parsing.prose.definitions import Definition, as_definition, mentions
from sonccert.parsing.prose.nodes import Proposition, words_in
from sonccert.parsing.prose.outline import Outline, Supposed
from sonccert.parsing.prose.trailing import SECOND_CLAIM


class Parts:
    """`variables` are names that are known to be none."""

    def __init__(
        self, source: Source, outline: Outline, variables: Collection[str], restricted: bool
    ) -> None:
        self.source, self.outline = source, outline
        self.variables, self.restricted = variables, restricted
        supposed = [hypothesis.node for hypothesis in outline.given]
        self.found = {node: d for node in supposed if (d := as_definition(node))}
        self.counts = Counter(definition.name.text for definition in self.found.values())
        terms = (t for x in supposed for t in (x.terms[1:] if x in self.found else x.terms))
        self.used = words_in([*terms, *outline.goals])

    def split(self, notes: list[str]) -> tuple[list[Definition], list[Proposition]]:
        """The parts that are used, and the hypotheses that are left."""
        parts, given = [], []
        for supposed in self.outline.given:
            node, part = supposed.node, self.found.get(supposed.node)
            if part is None or not self.is_part(supposed, part):
                given.append(node)
                continue
            name = brief(part.name.text)
            if not mentions(self.used, part.name.text):
                notes.append(f"{name} is defined, but not used.")
            else:
                parts.append(part)
                if self.restricted and not part.parameters:
                    notes.append(f"{name} is read as a name for a formula, outside the domain.")
            del node.members[0], node.signs[0]
            given += [node] if node.signs else []
        names = {part.name.text for part in parts}
        for part in parts:
            if clash := names.intersection(part.parameters):
                cause = f"{min(clash)} names both a part and an argument"
                raise self.source.error(part.name.start, cause)
        return parts, given

    def is_part(self, supposed: Supposed, part: Definition) -> bool:
        name, task, start = part.name.text, self.outline.task, supposed.node.start
        stands_alone = supposed.node is supposed.clause.node and not supposed.role
        is_scripted = supposed.leads and stands_alone and task != "then"
        if name in part.body.words or self.counts[name] > 1:
            if part.certain or (is_scripted and not task):
                cause = f"{brief(name)} is defined twice, or in terms of itself"
                raise self.source.error(start, cause + ": for an equation write ==")
            return False
        if name in self.variables or spelled_out(name) in self.variables:
            return False
        if part.certain:
            return True
        if is_scripted and not task and not mentions(self.used, name):
            if as_definition(goal := self.outline.goals[0]):
                raise self.source.error(goal.start, SECOND_CLAIM)
            return False
        is_said = supposed.role == "let" or (supposed.role == "where" and not self.restricted)
        if not (is_scripted or is_said) or supposed.node.signs[1:] or not mentions(self.used, name):
            return False
        is_letters = len(name) > 1 and name.isalpha() and name.isascii()
        is_product = is_letters and all(mentions(self.used - {name}, letter) for letter in name)
        if is_product and is_scripted and not self.source.is_latex:
            remedy = "write := for a new name, or give an equation with --given"
            cause = two_readings(f"{name} = ...", "a definition", "an equation", remedy)
            raise self.source.error(start, cause)
        return not (is_product or (is_letters and self.source.is_latex))
