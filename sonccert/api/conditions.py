"""`conditions`, and what it returns. Formats other than text load on first use."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np

from sonccert.api.calls import verb
from sonccert.api.explained import Explained
from sonccert.api.options import Domain, Variables, check_choice
from sonccert.api.samples import as_points
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.evidence.conditions.evidence import Family
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.export.boolean import clauses_sympy
from sonccert.export.explanation.conditions.condition import explain_conditions
from sonccert.export.explanation.document import Block
from sonccert.export.typesetting.decimals import Decimals
from sonccert.formats.conditions import boolean_text, conditions_json
from sonccert.kernel.expressions import variable
from sonccert.kernel.relations import Comparison, Relation
from sonccert.kernel.rules import Status
from sonccert.parsing import read_objective
from sonccert.parsing.inputs import listed_names
from sonccert.prover.conditions.arrays import Arrays
from sonccert.prover.conditions.strategy import find_conditions
from sonccert.solvers.arrays import Flags
from sonccert.solvers.isolation import isolated
from sonccert.solvers.threads import use_one_thread

Covers = Literal["best", "pure"]
_SIGNS: dict[str, Comparison | None] = {"real": None, "nonnegative": ">=", "positive": ">"}


@dataclass(frozen=True, repr=False, eq=False)
class Condition(Explained):
    """A condition on parameters under which f >= 0, with evidence that has passed the checker.

    It is the union of the conditions of some covers, and speaks of the parameters that meet the
    hypotheses. Values of parameters are given as a mapping from names to arrays, as an array with
    a column for each parameter, or as the path of a CSV file.
    """

    _formulas: Formulas
    _symbols: dict[str, Any] = field(default_factory=dict)
    _decimals: Decimals = field(default_factory=dict)

    @property
    def params(self) -> tuple[str, ...]:
        return self._formulas.family.parameters

    @property
    def status(self) -> Status:
        """ "proved" with a condition, "disproved" if no parameters will do, else "undecided"."""
        return self._formulas.status

    @property
    def condition(self) -> str:
        """The sufficient condition, as text that SymPy reads."""
        return boolean_text(self._formulas.sufficient, self.params)

    @property
    def covers(self) -> tuple[str, ...]:
        """The condition of each cover, likewise; those that mix in squares come last."""
        return tuple(boolean_text([clause], self.params) for clause in self._formulas.sufficient)

    @property
    def necessary(self) -> str:
        """What the faces of the Newton polytope demand, likewise."""
        return boolean_text([self._formulas.necessary], self.params)

    @property
    def is_necessary(self) -> bool:
        """Whether it is proved that f >= 0 nowhere else."""
        return self._formulas.is_necessary

    @property
    def reason(self) -> str | None:
        """What is missing from the answer."""
        return self._formulas.evidence.reason

    def holds(self, values: object = None, /, **named: object) -> Flags:
        """Where the hypotheses and the condition hold. Close calls are decided exactly."""
        return np.asarray(self._by_cover(named if values is None else values).any(axis=0))

    __call__ = holds

    def rank(self, values: object = None, /, **named: object) -> list[tuple[int, float]]:
        """Each cover's place in `covers`, with the part of the points it certifies; best first."""
        met = self._by_cover(named if values is None else values)
        shares = [float(row.sum() / max(row.size, 1)) for row in met]
        return sorted(enumerate(shares), key=lambda pair: -pair[1])

    @cached_property
    def _arrays(self) -> Arrays:
        return Arrays(self._formulas)

    @isolated()
    def _by_cover(self, values: object) -> Flags:
        use_one_thread()
        points = as_points(values, self.params)
        met = self._arrays.certified(points.reshape(-1, len(self.params)))
        return met.reshape(len(met), *points.shape[:-1])

    def to_json(self) -> str:
        return conditions_json(self._formulas)

    def _document(self, brief: bool, on_paper: bool) -> Sequence[Block]:
        return explain_conditions(self._formulas, brief, self._decimals)

    def to_sympy(self) -> Any:
        """The sufficient condition as a Boolean expression, in the caller's own symbols."""
        return clauses_sympy(self._formulas.sufficient, self.params, self._symbols)

    @isolated()
    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """For two parameters, draw where the condition holds, where f is refuted, and the rest."""
        from sonccert.export.figures.regions import save_chart

        save_chart(self._formulas, path)

    def __repr__(self) -> str:
        text = self.condition if len(self.condition) < 70 else f"{len(self.covers)} covers"
        return f"<Condition {text}: is_necessary={self.is_necessary}>"


@verb
def conditions(
    f: object,
    params: str | Sequence[Any],
    *,
    given: object = (),
    domain: Domain | None = None,
    covers: Covers = "best",
    samples: object = None,
    vars: Variables = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Condition:
    """For which values of `params` is f >= 0? A sufficient condition, in circuit numbers.

    f is a polynomial in its other names, with polynomials or quotients in `params` as coefficients.
    `given` has hypotheses on the parameters; it and `domain` give the signs of the variables.
    With a `domain`, only the parameters keep the signs that their SymPy symbols assume.
    `covers` is "best" for a few good covers, weighted ones among them, or "pure" for all pure ones.
    `samples` are values of the parameters, to which the covers are fitted, and which rank them.

    >>> conditions("a*x^4 + b*y^4 + c - d*x*y", "a,b,c,d", given="a, b, c, d > 0")
    <Condition d**4 <= 64*a*b*c**2: is_necessary=True>
    """
    deadline = Deadline.after(time_limit)
    check_choice("domain", domain or "real", get_args(Domain))
    check_choice("covers", covers, get_args(Covers))
    symbols: dict[str, Any] = {}
    is_text = isinstance(f, str)
    if not (parameters := tuple(listed_names(params, symbols, is_text) or ())):
        raise InputError("conditions needs at least one parameter; with none, use prove")
    listed = listed_names(vars, symbols, is_text)
    names = None if listed is None else list(dict.fromkeys([*parameters, *listed]))
    assuming = parameters if domain else None
    objective = read_objective(
        f, given=given, variables=names, assuming=assuming, parameters=parameters, deadline=deadline
    )
    if objective.strict or objective.sense:
        raise InputError("conditions takes a polynomial, or an inequality with >= or <=")
    if absent := [name for name in parameters if name not in objective.variables]:
        raise InputError(
            f"the parameter {absent[0]} does not occur; the names that do are "
            f"{', '.join(objective.variables[:20]) or 'none'}"
        )
    variables = tuple(name for name in objective.variables if name not in parameters)
    signs = [Relation(variable(x), sign) for x in variables if (sign := _SIGNS[domain or "real"])]
    hypotheses = tuple(dict.fromkeys([*objective.given, *signs]))
    family = Family(variables, parameters, objective.expression, hypotheses)
    points = None
    if samples is not None:
        points = as_points(samples, parameters).reshape(-1, len(parameters))
    use_one_thread()
    formulas = find_conditions(family, covers == "pure", points, objective.notes, deadline)
    symbols |= zip(objective.variables, objective.symbols or (), strict=False)
    return Condition(formulas, symbols, objective.decimals)
