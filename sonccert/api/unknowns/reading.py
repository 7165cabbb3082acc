"""The arguments of `find` as a family: its unknowns, their constraints, and its claims."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.evidence.unknowns.family import Cone, Family, Sense, names_in
from sonccert.kernel.expressions import ZERO, Expression, variable
from sonccert.kernel.formulas import Formula, conjuncts
from sonccert.kernel.relations import Relation
from sonccert.kernel.spelling import printed
from sonccert.kernel.statement import Claim, make_claim
from sonccert.parsing import read_objective, read_with_unknowns
from sonccert.parsing.inputs import hypotheses, listed_names
from sonccert.parsing.questions import Question


@dataclass
class FamilyReading:
    """A family, and what was read beside it: see `Question`. `symbols` are the caller's."""

    family: Family
    symbols: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()
    rational: bool = False


def read_family(
    claims: object,
    unknowns: object,
    given: object,
    objectives: Mapping[Sense, object],
    cone: Cone,
    deadline: Deadline,
) -> FamilyReading:
    """`objectives` has the one that was given, if any."""
    entries, shared = list(_entries(claims)), hypotheses(given, assumptions_hold=True)
    objects = [*(x for goal, own in entries for x in (goal, *own)), *shared, *objectives.values()]
    reader = _Reader(unknowns, objects, deadline)
    on_variables = [entry for entry in shared if not reader.takes_as_constraints(entry)]
    problems = [reader.problem(goal, [*own, *on_variables]) for goal, own in entries]
    sense, objective = reader.objective(problems, objectives)
    if not reader.unknowns:
        raise InputError(
            'find needs unknowns: name them, as in --unknowns "a,b", or use a template'
        )
    read = tuple(map(reader.claim, problems))
    family = Family(tuple(reader.unknowns), read, tuple(reader.constraints), sense, objective, cone)
    used = names_in(*(clause.goal for clause in family.clauses))
    if used.isdisjoint(family.unknowns):
        raise InputError(f"no claim has the unknown {family.unknowns[0]}: check the spelling")
    notes = [note for problem in problems for note in problem.notes]
    if idle := [name for name in family.unknowns if name not in used]:
        notes.append(f"No claim or constraint has {', '.join(idle)}.")
    return FamilyReading(
        family=family,
        symbols=reader.symbols,
        notes=tuple(dict.fromkeys(notes)),
        unread=tuple(words for problem in problems for words in problem.unread),
        rational=any(problem.rational for problem in problems),
    )


def _entries(claims: object) -> Iterator[tuple[object, list[Any]]]:
    """Each claim, and its own hypotheses."""
    listed = claims if isinstance(claims, list | tuple) else [claims]
    if not listed:
        raise InputError("find needs at least one claim")
    for entry in listed:
        if isinstance(entry, Mapping):
            if "goal" not in entry or not entry.keys() <= {"goal", "given"}:
                raise InputError(
                    "a claim with hypotheses has the keys 'goal' and 'given', and no other"
                )
            entry = entry["goal"], entry.get("given")
        if not isinstance(entry, list | tuple):
            entry = entry, None
        if len(entry) != 2:
            raise InputError(
                "a claim with hypotheses is a pair: the goal, and a list of hypotheses"
            )
        yield entry[0], hypotheses(entry[1], assumptions_hold=True)


class _Reader:
    def __init__(self, unknowns: object, objects: list[object], deadline: Deadline) -> None:
        self.deadline = deadline
        self.symbols: dict[str, Any] = {}
        self.constraints: dict[Relation, None] = {}
        is_written = all(isinstance(o, str) for o in objects)
        self.unknowns = listed_names(unknowns, self.symbols, written=is_written) or []
        if not is_written and "sympy" in sys.modules:
            from sonccert.api.unknowns.templates import unknowns_in

            fresh = listed_names(unknowns_in(objects), self.symbols, written=False) or []
            self.unknowns += (name for name in fresh if name not in self.unknowns)

    def _remember(self, question: Question) -> None:
        """The caller's symbols for the unknowns, so that the values can be put in for them."""
        for name, symbol in zip(question.variables, question.symbols or (), strict=False):
            if name in self.unknowns:
                self.symbols.setdefault(name, symbol)

    def problem(self, goal: Any, given: list[Any]) -> Question:
        if getattr(goal, "is_Matrix", False):
            from sonccert.api.unknowns.templates import quadratic_form

            taken = {word for o in given for word in re.findall(r"\w+", str(o))}
            matrix = goal.as_explicit() if hasattr(goal, "as_explicit") else goal
            goal = quadratic_form(matrix, {*taken, *self.unknowns})
        problem = read_with_unknowns(
            goal, unknowns=self.unknowns, given=given, deadline=self.deadline
        )
        self._remember(problem)
        return problem

    def takes_as_constraints(self, hypothesis: object) -> bool:
        """Whether it speaks of the unknowns alone."""
        given = self.problem("1 >= 0", [hypothesis]).claim.given
        if is_constraint := bool(names_in(*given)) and names_in(*given) <= set(self.unknowns):
            self._constrain(given)
        return is_constraint

    def _constrain(self, formulas: Iterable[Formula]) -> None:
        for part in (part for formula in formulas for part in conjuncts(formula)):
            if not isinstance(part, Relation):
                raise InputError(
                    f"a constraint on the unknowns can have no alternatives: {printed(part)}"
                )
            self.constraints[part] = None

    def objective(
        self, problems: list[Question], objectives: Mapping[Sense, object]
    ) -> tuple[Sense | None, Expression]:
        asking = [problem for problem in problems if problem.unknowns]
        if len(asking) + len(objectives) > 1:
            raise InputError(
                "find takes one objective: minimize, maximize, or a text that asks for a constant"
            )
        for problem in asking:
            self.unknowns += (name for name in problem.unknowns if name not in self.unknowns)
            return problem.sense, variable(problem.unknowns[0]) if problem.sense else ZERO
        for sense, source in objectives.items():
            read = read_objective(source, parameters=self.unknowns, deadline=self.deadline)
            if read.sense not in (None, sense) or read.statement.goals[0].right != ZERO:
                raise InputError(
                    f"{sense} takes a linear function of the unknowns, and nothing else"
                )
            self._remember(read)
            self._constrain(read.given)
            return sense, read.expression
        return None, ZERO

    def claim(self, problem: Question) -> Claim:
        """Without the unknowns among its variables, and without the constraints on them."""
        claim, unknowns, given = problem.claim, set(self.unknowns), []
        for hypothesis in claim.given:
            if names_in(hypothesis) and names_in(hypothesis) <= unknowns:
                self._constrain([hypothesis])
            else:
                given.append(hypothesis)
        return make_claim((x for x in claim.variables if x not in unknowns), claim.goals, given)
