"""The union of several covers: the condition of each, and then the circuit numbers in them."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from sonccert.evidence.conditions.evidence import Conditions, kind
from sonccert.evidence.conditions.formulas import Choice, Clause, Demand, Formulas
from sonccert.export.explanation.conditions.names import Names
from sonccert.export.explanation.document import Block, Display, Part, all_of, counted, listing, say
from sonccert.export.explanation.statements.cases import tightened
from sonccert.export.explanation.statements.prose import joined
from sonccert.export.typesetting.connectives import connected
from sonccert.export.typesetting.formula import Formula, bracketed, chain, listed, prefixed, related
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.expressions import ONE, add, scaled, variable
from sonccert.kernel.relations import Relation

# In characters: a longer condition is given by the names of its circuit numbers.
_LONGEST_CLAUSE = 144
# A brief text shows every one of so many covers. Of more, it shows fewer than that: as many as
# certify this part of what all of them do.
_FEW_COVERS, _ENOUGH = 4, 0.95
# Of more circuit numbers than this, it gives the values alone.
_FEW_NUMBERS = 8


def _shown_covers(evidence: Conditions, brief: bool) -> list[int]:
    """The places of all; or in brief, of those that matter."""
    gains = evidence.gains
    if not brief or len(evidence.covers) <= _FEW_COVERS or not (gains and gains.covers):
        return list(range(len(evidence.covers)))
    places, certified = [], 0
    for place, gain in gains.covers[: _FEW_COVERS - 1]:
        if certified < _ENOUGH * gains.union:
            places.append(place)
            certified += gain
    return places


def percentage(count: int, total: int) -> str:
    return f"{100 * count / max(total, 1):.2f}%"


class CoverWriter:
    """For all the covers; or if `brief`, for those at the `places` that matter."""

    def __init__(self, formulas: Formulas, brief: bool) -> None:
        self.formulas, self.brief = formulas, brief
        self.places = _shown_covers(formulas.evidence, brief)
        covers = [formulas.evidence.covers[place] for place in self.places]
        self.demands = list(map(formulas.demands, covers))
        self.names = Names(formulas, covers)
        self.t = self.names.typesetter

    def monomial(self, term: int) -> Formula:
        exponent = self.formulas.terms[term].exponent
        return self.t.expression(scaled(1, self.formulas.family.powers(exponent)))

    def choices(self, clause: Sequence[Choice]) -> list[Formula]:
        """Plain relations are grouped, and each choice between cases stands in brackets."""
        choices = [list(map(self.names.relation, choice)) for choice in clause]
        plain = tightened([choice[0] for choice in choices if len(choice) == 1])
        if self.names.factors:
            plain.sort(key=lambda r: (r.left.kind != "variable", r.comparison))
        cases = [connected("or", list(map(self.t.relation, c))) for c in choices if len(c) > 1]
        return grouped(self.t, plain) + (cases if len(clause) == 1 else list(map(bracketed, cases)))

    def all_of(self, clause: Sequence[Choice]) -> Display:
        return all_of(self.choices(clause))

    def union(self, claim: tuple[Part, ...], lead: str) -> Iterator[Block]:
        clauses = list(map(self._named, self.demands))
        shared = [choice for choice in clauses[0] if all(choice in other for other in clauses)]
        opening = "{claim} if" + ("" if shared else " one of the following holds.")
        yield say(opening, lead, "verdict", claim=claim)
        if shared:
            yield self.all_of(shared)
        if clauses[1:]:
            if shared:
                yield say("and one of the following holds.")
            for place, clause in zip(self.places, clauses, strict=True):
                rest = self.choices([choice for choice in clause if choice not in shared])
                yield say("{all}.", self._heading(place), all=tuple(joined(rest)) or "Nothing more")
        if self._has_named_numbers:
            is_listed = self.brief and len(self.names.numbers) > _FEW_NUMBERS
            yield from self._numbers_in_brief() if is_listed else self._numbers()
        yield from self._left_out()

    def _heading(self, place: int) -> str:
        evidence = self.formulas.evidence
        facts = [kind(evidence.covers[place])]
        if evidence.tally:
            facts.append(percentage(evidence.tally.covers[place], evidence.tally.samples))
        return f"Cover {place + 1} ({', '.join(facts)})"

    def _left_out(self) -> Iterator[Block]:
        evidence, gains = self.formulas.evidence, self.formulas.evidence.gains
        if gains is None or not (others := len(evidence.covers) - len(self.places)):
            return
        own = sum(gain for place, gain in gains.covers if place in self.places)
        samples = "samples" if evidence.tally else "random parameters"
        yield say(
            f"This holds at {percentage(own, gains.samples)} of {gains.samples:,} {samples} that "
            f"meet the hypotheses. {counted(others, 'more cover')}, which the full output lists, "
            f"raise that to {percentage(gains.union, gains.samples)}.",
            "Other covers",
        )

    @cached_property
    def _has_named_numbers(self) -> bool:
        if not any(len(d.circuits) > 1 for demands in self.demands for d in demands):
            return False
        clause = self.formulas.clause(self.demands[0])
        return len(self.demands) > 1 or len(chain(self.choices(clause)).text) > _LONGEST_CLAUSE

    def _named(self, demands: Sequence[Demand]) -> Clause:
        """The clause, with names for its circuit numbers if that is shorter."""
        formulas, names = self.formulas, self.names
        if not self._has_named_numbers:
            return formulas.clause(demands)
        joint = [demand for demand in demands if demand.proportional]
        alone = [demand for demand in demands if demand.circuits and not demand.proportional]
        replaced = {choice for own in (joint, alone) for choice in formulas.clause(own)}
        choices = [choice for choice in formulas.clause(demands) if choice not in replaced]
        quotients = []
        for demand in (demand for demand in demands if demand.circuits):
            total = add(scaled(w, [variable(names.numbers[k])]) for k, w in sorted(demand.circuits))
            name = names.takings.get(demand.term)
            taken = variable(name) if name else formulas.taken(demand.term)
            if demand.proportional:
                quotients.append(formulas.quotient(demand.term, taken, total))
            elif formulas.clause([demand]):
                choices.append((Relation(taken, "<=", total),))
        if quotients:
            choices.append((Relation(add(quotients), "<=", ONE),))
        return tuple(choices)

    def _numbers(self) -> Iterator[Block]:
        t, names, formulas = self.t, self.names, self.formulas
        for inner in dict.fromkeys(circuit.inner for circuit in names.numbers):
            if name := names.takings.get(inner):
                yield say("The term in {inner} takes", inner=self.monomial(inner))
                taken = names.abridged(formulas.taken(inner))
                yield Display(t.names[name], t.summands(taken))
            words = "The circuit numbers around {inner}, by their outer terms, are"
            yield say(words, inner=self.monomial(inner))
            for circuit in (k for k in names.numbers if k.inner == inner):
                outer = bracketed(listed(list(map(self.monomial, circuit.outer))))
                value = t.expression(names.abridged(formulas.number(circuit).expression))
                equation = related(prefixed(t.names[names.theta], outer), "=", value)
                yield Display(t.names[names.numbers[circuit]], (equation,))

    def _numbers_in_brief(self) -> Iterator[Block]:
        t, names, formulas = self.t, self.names, self.formulas
        values = {name: formulas.taken(term) for term, name in names.takings.items()}
        values |= {name: formulas.number(k).expression for k, name in names.numbers.items()}
        takings = "What the inner terms take, and the circuit numbers, are"
        yield say(takings if names.takings else "The circuit numbers are")
        yield listing(t.equations({x: names.abridged(e) for x, e in values.items()}))
