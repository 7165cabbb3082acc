"""A clause as polynomial pieces: the cases of its hypotheses, and of its abs, min and max."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import assert_never

from sonccert.algebra.signomials import Monomial
from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.cones import as_polynomials
from sonccert.evidence.unknowns.family import Clause, Family
from sonccert.kernel.expressions import ONE, add, from_polynomial, multiply, power, variable
from sonccert.kernel.formulas import Formula, conjunction, conjuncts, disjunction
from sonccert.kernel.relations import NONZERO, NULL, POSITIVE, Relation
from sonccert.kernel.rules import Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.prover.statements.reductions.absolute import by_cases, known_values
from sonccert.relaxations.lifting import lift
from sonccert.relaxations.polynomials import in_polynomials
from sonccert.relaxations.unknowns.pieces import Piece

_MAX_CASES = 64


@dataclass(frozen=True)
class Cut:
    """`assemble` takes a proof of each piece, and proves the first case of the hypotheses."""

    clause: Clause
    pieces: list[Piece]
    assemble: Callable[[Iterator[Proof]], Proof]


def alternatives(given: Sequence[Formula]) -> list[tuple[Relation, ...]]:
    """The first few conjunctions of relations, of which one holds wherever the formulas do."""
    parts = [part for formula in given for part in conjuncts(formula)]
    cases = itertools.product(*map(_alternatives, parts))
    return [tuple(itertools.chain(*case)) for case in itertools.islice(cases, _MAX_CASES)]


def _alternatives(f: Formula) -> list[tuple[Relation, ...]]:
    """Of a formula that is no conjunction."""
    if isinstance(f, Relation):
        return [(f,)]
    first = f.operands[0] if f.operands else f
    options: Sequence[Formula]
    match f.connective:
        case "iff":
            options = [conjunction(f.operands), disjunction(f.operands).negated]
        case "not" if not isinstance(first, Relation) and first.connective == "iff":
            left, right = first.operands
            options = [conjunction([left, right.negated]), conjunction([left.negated, right])]
        case "not" | "and" | "or" | "implies":
            options = [failure.negated for failure in conjuncts(f.negated)]
        case _:
            assert_never(f.connective)
    return [case for option in options for case in alternatives([option])]


def cut(family: Family, clause: Clause, deadline: Deadline) -> Cut:
    """The unknowns are lifted as if they were variables. OverflowError if that is too much."""
    goal = clause.goal
    if family.cone != "any" and (plain := as_polynomials(clause)):
        factors = [*map(variable, family.unknowns), ONE]
        parts = zip(factors, map(from_polynomial, plain.parts), strict=True)
        goal = Relation(add(map(multiply, parts)), ">=")
    names = (
        *clause.variables,
        *(name for name in family.unknowns if name in goal.difference.variables),
    )
    pieces: list[Piece] = []

    def split(sequent: Sequent) -> Callable[[Iterator[Proof]], Proof]:
        deadline.check()
        if len(pieces) >= _MAX_CASES:
            raise OverflowError("a claim has too many cases")
        ways = itertools.chain(known_values(sequent, deadline), by_cases(sequent, deadline))
        if (way := next(ways, None)) is None:
            pieces.append(_piece(sequent, family.unknowns, deadline))
            return next
        branches = [split(premise) for premise in way.premises if isinstance(premise, Sequent)]
        return lambda proofs: way.assemble(*(branch(proofs) for branch in branches))

    cases = [
        split(Sequent(names, tuple(dict.fromkeys(c)), goal)) for c in alternatives(clause.given)
    ]
    return Cut(clause, pieces, cases[0] if cases else next)


def _piece(sequent: Sequent, unknowns: Sequence[str], deadline: Deadline) -> Piece:
    """What is not 0 has a positive square, which helps a strict goal or a multiplier."""
    squares = [Relation(power(r.difference, 2), ">") for r in sequent.facts if r.signs == NONZERO]
    wider = sequent.knowing(*(r for r in squares if r.left.operands[0].size < 4))
    program = in_polynomials(lift(wider, sequent.goal.difference, deadline), deadline)
    places = {
        sequent.variables.index(x): k for k, x in enumerate(unknowns) if x in sequent.variables
    }
    parts: list[dict[Monomial, Fraction]] = [{} for _ in range(len(unknowns) + 1)]
    for monomial, coefficient in program.objective.items():
        place = next((places[i] for i, _ in monomial if i in places), len(unknowns))
        parts[place][tuple(factor for factor in monomial if factor[0] not in places)] = coefficient
    positive = []
    if any(fact.signs == POSITIVE for fact in wider.facts):
        evidence = Evidence(sequent, [c.expression for c in program.constraints])
        positive = [c for c in program.constraints if evidence.signs(c.expression) == POSITIVE]
    program = replace(program, objective={})
    return Piece(program, tuple(parts), tuple(positive), sequent.goal.signs == NULL)
