"""The family, its sufficient condition and the reason for it, and its necessary conditions."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from sonccert.evidence.conditions.evidence import Circuit, kind
from sonccert.evidence.conditions.formulas import NEVER, Choice, Clause, Demand, Formulas
from sonccert.export.explanation.conditions.squares import squares
from sonccert.export.explanation.document import Block, Display, Part, remarks, say, shown
from sonccert.export.explanation.statements.echo import assumed, scope
from sonccert.export.explanation.statements.prose import joined
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import (
    Formula,
    bracketed,
    chain,
    listed,
    prefixed,
    related,
    signed,
    written,
)
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.expressions import ONE, Expression, add, scaled, variable
from sonccert.kernel.relations import Relation
from sonccert.kernel.spelling import spell
from sonccert.kernel.statement import Statement

_AND = Formula("  and  ", r"\quad\text{and}\quad ", 3.7)
_OR = Formula(" or ", r"\;\text{ or }\;", 2.2)
# In characters: a longer union of conditions is given by the names of its circuit numbers.
_SHORT, _LONGEST_TAKING = 72, 16


def explain_conditions(formulas: Formulas, brief: bool = False) -> list[Block]:
    writer, evidence = _Writer(formulas), formulas.evidence
    if formulas.is_vacuous:
        defined = " and the conditions for being defined" if formulas.family.definedness else ""
        words = f"The hypotheses{defined} contradict each other, "
        words += "so this speaks of no parameters at all."
        return [*writer.question(), say(words, "Vacuous", "verdict"), *remarks(evidence.notes)]
    blocks = [*writer.question(), *writer.sufficient(), *writer.necessary()]
    blocks += remarks(evidence.notes, evidence.reason)
    return blocks if brief else [*blocks, *writer.reasons()]


class _Writer:
    def __init__(self, formulas: Formulas) -> None:
        self.formulas, self.family = formulas, formulas.family
        self.covers = [formulas.demands(cover) for cover in formulas.evidence.covers]
        names = self.family.parameters + self.family.variables
        self.theta = next(
            letter
            for letter in ("Θ", "Φ", "Ψ", "Θ" * max(map(len, names), default=0) + "Θ")
            if not any(name.startswith(letter) for name in names)
        )
        circuits = sorted({part.circuit for cover in formulas.evidence.covers for part in cover})
        self.names = {k: f"{self.theta}{i}" for i, k in enumerate(circuits, 1)}
        inner = sorted({circuit.inner for circuit in circuits})
        stem = next(
            s for s in ("m", "t", "w", self.theta + "m") if not any(x.startswith(s) for x in names)
        )
        # Names for what the inner terms take, where that is long.
        self.takings = {
            i: stem + str(place) * (len(inner) > 1)
            for place, i in enumerate(inner, 1)
            if len(spell(formulas.taken(i))) > _LONGEST_TAKING
        }
        self.t = Typesetter(names, [self.theta, *self.names.values(), *self.takings.values()])
        self.f = self.t.fresh("fgh")

    def monomial(self, term: int) -> Formula:
        return self.t.expression(scaled(1, self.family.powers(self.formulas.terms[term].exponent)))

    def choices(self, clause: Sequence[Choice]) -> list[Formula]:
        """Plain relations are grouped, and each choice between cases stands in brackets."""
        plain = grouped(self.t, [choice[0] for choice in clause if len(choice) == 1])
        cases = [
            chain([self.t.relation(c[0]), *(prefixed(_OR, self.t.relation(r)) for r in c[1:])])
            for c in clause
            if len(c) > 1
        ]
        return plain + (cases if len(clause) == 1 else list(map(bracketed, cases)))

    def all_of(self, clause: Sequence[Choice]) -> Display:
        first, *rest = self.choices(clause)
        return Display(None, (first, *(prefixed(_AND, formula) for formula in rest)))

    def question(self) -> Iterator[Block]:
        family = self.family
        own = tuple(r for r in family.given if not family.is_sign(r))
        signs = tuple(r for r in family.given if family.is_sign(r))
        about = Statement(family.parameters, (Relation(family.polynomial, ">="),), own)
        hypotheses = Statement(family.parameters, (), (*own, *assumed(about)))
        yield say("For all {all}, let", "Parameters", all=scope(self.t, hypotheses))
        yield Display(self.f, signed(self.t.summands(family.polynomial)))
        self.claim: tuple[Part, ...] = (related(self.f, ">=", written("0")),)
        if family.variables:
            self.claim += (" for all ", *scope(self.t, Statement(family.variables, (), signs)))

    def sufficient(self) -> Iterator[Block]:
        formulas, claim = self.formulas, self.claim
        if formulas.status == "disproved":
            yield say("For no such parameters is {claim}.", "Never", "verdict", claim=claim)
        elif formulas.status == "undecided":
            yield say("No condition was found for {claim}.", "Undecided", "verdict", claim=claim)
        elif () in formulas.sufficient:
            yield say("{claim}, whatever they are.", "Always", "verdict", claim=claim)
        elif formulas.is_necessary:
            yield say("{claim} if and only if", "Necessary and sufficient", "verdict", claim=claim)
            exact = filter(set(formulas.necessary).issuperset, formulas.sufficient)
            yield self.all_of(min(exact, key=len))
        else:
            yield from self.union()
        if (tally := formulas.evidence.tally) is not None:
            words = f"It holds at {self.rate(tally.union)} of the {tally.samples:,} samples"
            words += " that meet the hypotheses."
            yield say(words if tally.samples else "None of them meets the hypotheses.", "Samples")

    def rate(self, count: int) -> str:
        tally = self.formulas.evidence.tally
        return f"{100 * count / max(tally.samples, 1):.2f}%" if tally else ""

    @cached_property
    def is_named(self) -> bool:
        lengths = (len(chain(self.choices(c)).text) for c in self.formulas.sufficient if c)
        has_sums = any(len(d.circuits) > 1 for demands in self.covers for d in demands)
        return has_sums and (len(self.covers) > 1 or max(lengths, default=0) > 2 * _SHORT)

    def named(self, demands: Sequence[Demand]) -> Clause:
        """The clause, with names for its circuit numbers if that is shorter."""
        clause = self.formulas.clause(demands)
        if not self.is_named:
            return clause
        alone = {
            c
            for d in demands
            if d.circuits and not d.proportional
            for c in self.formulas.clause([d])
        }
        choices = [choice for choice in clause if choice not in alone]
        quotients = []
        for demand in demands:
            total = add(scaled(w, [variable(self.names[k])]) for k, w in sorted(demand.circuits))
            name = self.takings.get(demand.term)
            taken = variable(name) if name else self.formulas.taken(demand.term)
            if demand.proportional:
                quotients.append(self.formulas.quotient(demand.term, taken, total))
            elif demand.circuits and self.formulas.clause([demand]):
                choices.append((Relation(taken, "<=", total),))
        if quotients:
            joint = self.formulas.clause([demand for demand in demands if demand.proportional])
            choices = [choice for choice in choices if choice not in joint]
            choices.append((Relation(add(quotients), "<=", ONE),))
        return tuple(choices)

    def union(self) -> Iterator[Block]:
        clauses = list(map(self.named, self.covers))
        shared = [choice for choice in clauses[0] if all(choice in other for other in clauses)]
        opening = "{claim} if" + ("" if shared else " one of the following holds.")
        yield say(opening, "Sufficient", "verdict", claim=self.claim)
        if shared:
            yield self.all_of(shared)
        if clauses[1:]:
            yield from [say("and one of the following holds.")] if shared else []
            tally = self.formulas.evidence.tally
            for i, clause in enumerate(clauses):
                facts = [kind(self.formulas.evidence.covers[i])]
                facts += [self.rate(tally.covers[i])] if tally else []
                rest = self.choices([choice for choice in clause if choice not in shared])
                lead = f"Cover {i + 1} ({', '.join(facts)})"
                yield say("{all}.", lead, all=tuple(joined(rest)) or "Nothing more")
        if self.is_named:
            yield from self.numbers()

    def numbers(self) -> Iterator[Block]:
        letter = self.t.names[self.theta]
        for inner in dict.fromkeys(circuit.inner for circuit in self.names):
            if name := self.takings.get(inner):
                yield say("The term in {inner} takes", inner=self.monomial(inner))
                yield Display(
                    self.t.names[name], signed(self.t.summands(self.formulas.taken(inner)))
                )
            words = "The circuit numbers around {inner}, by their outer terms, are"
            yield say(words, inner=self.monomial(inner))
            for circuit in (k for k in self.names if k.inner == inner):
                of = prefixed(letter, bracketed(listed(list(map(self.monomial, circuit.outer)))))
                value = related(of, "=", self.t.expression(self.number(circuit)))
                yield Display(self.t.names[self.names[circuit]], (value,))

    def number(self, circuit: Circuit) -> Expression:
        return self.formulas.number(circuit).expression

    def necessary(self) -> Iterator[Block]:
        formulas = self.formulas
        if NEVER in formulas.necessary:
            term = next(d.term for d in formulas.face_demands if NEVER in formulas.clause([d]))
            words = "The face of the Newton polytope at {term} takes negative values."
            yield say(words, "Reason", term=self.monomial(term))
        elif formulas.necessary and not formulas.is_necessary:
            words = "The faces of the Newton polytope show that {claim} only if"
            yield say(words, "Necessary", claim=self.claim[0])
            yield self.all_of(formulas.necessary)

    def reasons(self) -> Iterator[Block]:
        formulas, evidence = self.formulas, self.formulas.evidence
        if formulas.status != "proved":
            return
        if evidence.lemmas:
            claims = tuple(joined(grouped(self.t, [lemma.claim for lemma in evidence.lemmas])))
            yield say(
                "The hypotheses imply {claims}; the JSON output has the proof.",
                "Signs",
                "aside",
                claims=claims,
            )
        if not self.names:
            yield say("Then each term of {f} is nonnegative.", "Why", f=self.f)
            return
        words = (
            "A circuit with outer coefficients $c_j >= 0$, and barycentric coordinates $λ_j$ for "
            "its inner exponent, is nonnegative exactly when its inner term takes no more than the "
            "circuit number ${theta} = Π (c_j/λ_j)^(λ_j)$."
        )
        if any(part.weight != 1 for cover in evidence.covers for part in cover):
            words += (
                " In a weighted cover the circuits share outer terms, which scales their circuit "
                "numbers; the JSON output has the shares."
            )
        if any(part.proportional for cover in evidence.covers for part in cover):
            words += (
                " In a proportional cover each inner term takes the part of the outer terms that it"
                " needs, and those parts add up to at most 1."
            )
        if formulas.is_necessary and () not in formulas.sufficient:
            words += " Each circuit here is a face of the Newton polytope, and so"
            words += " is nonnegative if {f} is."
        yield say(words, "Why", theta=self.t.names[self.theta], f=self.f)
        if evidence.graph is not None:
            yield from self.theorem(next(iter(self.names)))

    def theorem(self, circuit: Circuit) -> Iterator[Block]:
        theta = variable(self.theta)
        yield say(
            "The circuit has a mediated graph, so Theorem 3 of Blanco and Martínez-Antón applies. "
            "With",
            "Squares",
        )
        yield shown(self.t.relation(Relation(theta, "=", self.number(circuit))))
        is_square = self.formulas.squares[circuit.inner]
        words = "it gives the binomial squares" if is_square else "it gives, where ${theta} > 0$,"
        yield say(words, theta=self.t.names[self.theta])
        total = add(squares(self.formulas, theta))
        yield Display(self.f, signed(self.t.summands(total)), stacked=True)
