"""One objective under one sequent's facts, and each relaxation as a function of that."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Literal

from sonccert import shares
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, power
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.relations import NONZERO, Relation
from sonccert.kernel.sequent import Sequent
from sonccert.relaxations.boxes.bernstein import bounds_by_bernstein
from sonccert.relaxations.boxes.branching import bounds_by_branching
from sonccert.relaxations.circuits.bound import bounds_by_circuits
from sonccert.relaxations.evident import evident_bound
from sonccert.relaxations.lifting import lift
from sonccert.relaxations.polynomials import in_polynomials, times_positive
from sonccert.relaxations.program import (
    TRIVIAL,
    Bound,
    Constraint,
    Progress,
    SignomialProgram,
    bounded_base,
)
from sonccert.relaxations.squares.hierarchy import bounds_by_squares
from sonccert.relaxations.unknowns.mixture import bounds_by_mixture

_Form = Literal["signomials", "polynomials", "powers", "strict"]


class Formulations:
    """The programs for f under the sequent's facts, each made when it is first needed."""

    def __init__(self, sequent: Sequent, f: Expression) -> None:
        self.sequent, self.f = sequent, f
        # Each is evidently positive.
        self.squares = [power(r.difference, 2) for r in sequent.facts if r.signs == NONZERO]
        self._programs: dict[_Form, SignomialProgram | None] = {}

    def program(self, form: _Form, deadline: Deadline) -> SignomialProgram:
        """OverflowError if it is too large."""
        if form not in self._programs:
            try:
                if form == "polynomials":
                    made = in_polynomials(self.program("signomials", deadline), deadline)
                elif form == "strict":
                    sequent = self.sequent.knowing(*(Relation(e, ">") for e in self.squares))
                    made = in_polynomials(lift(sequent, self.f, deadline), deadline)
                else:
                    made = lift(self.sequent, self.f, deadline, keep_powers=form == "powers")
                self._programs[form] = made
            except OverflowError:
                self._programs[form] = None
        if (program := self._programs[form]) is None:
            raise OverflowError("the problem is too large to multiply out")
        return program


Relaxation = Callable[[Formulations, Progress, Deadline], Iterable[Bound]]


def bounds(
    relaxation: Relaxation, formulations: Formulations, progress: Progress, deadline: Deadline
) -> Iterator[Bound]:
    """Its bounds, until it meets numbers that floating point cannot hold or too large a problem."""
    try:
        yield from relaxation(formulations, progress, deadline)
    except (ArithmeticError, ValueError, RecursionError, Fault, TooLarge):
        return


def as_written(
    formulations: Formulations, progress: Progress, deadline: Deadline
) -> Iterable[Bound]:
    return evident_bound(formulations.sequent, formulations.f, deadline)


@dataclass(frozen=True)
class Circuits:
    levels: Sequence[int]
    most_cones: int

    def __call__(
        self, formulations: Formulations, progress: Progress, deadline: Deadline
    ) -> Iterable[Bound]:
        program = formulations.program("signomials", deadline)
        return bounds_by_circuits(program, progress, deadline, self.levels, self.most_cones)


@dataclass(frozen=True)
class Bernstein:
    most_boxes: int

    def __call__(
        self, formulations: Formulations, progress: Progress, deadline: Deadline
    ) -> Iterable[Bound]:
        program = formulations.program("polynomials", deadline)
        return bounds_by_bernstein(program, progress, deadline, self.most_boxes)


@dataclass(frozen=True)
class Squares:
    """The relaxations that should take between so many seconds."""

    least: float
    most: float

    def __call__(
        self, formulations: Formulations, progress: Progress, deadline: Deadline
    ) -> Iterable[Bound]:
        program = formulations.program("polynomials", deadline)
        return bounds_by_squares(program, progress, deadline, (self.least, self.most))


@dataclass(frozen=True)
class StrictSquares:
    """Squares for m·(f - γ), where m is a product of what the facts say is positive.

    No bound on a closed set helps where f is low at a point that the facts exclude, as at the
    equilibrium inside a region of attraction. There m vanishes, and f does not count.
    """

    most: float

    def __call__(
        self, formulations: Formulations, progress: Progress, deadline: Deadline
    ) -> Iterator[Bound]:
        program = formulations.program("strict", deadline)
        strict = [c for c in program.constraints if c.strict]
        # The square of what is not 0 is no use as a constraint.
        others = (c for c in program.constraints if c.expression not in formulations.squares)
        program = replace(program, constraints=tuple(others))
        general = [c for c in strict if bounded_base(c) is None] or strict
        product = reduce(Constraint.times, general, TRIVIAL)
        for m in (product, product.times(product)) if general else ():
            multiplied = times_positive(program, m)
            share = shares.EACH_MULTIPLIER.of(deadline)
            yield from bounds_by_squares(multiplied, progress, share, (0, self.most))


@dataclass(frozen=True)
class Mixture:
    """Circuits of any degree, with squares of the degree that so many seconds allow."""

    seconds: float

    def __call__(
        self, formulations: Formulations, progress: Progress, deadline: Deadline
    ) -> Iterable[Bound]:
        program = formulations.program("polynomials", deadline)
        return bounds_by_mixture(program, progress, deadline, min(self.seconds, deadline.remaining))


@dataclass(frozen=True)
class Branching:
    all_or_nothing: bool = False

    def __call__(
        self, formulations: Formulations, progress: Progress, deadline: Deadline
    ) -> Iterable[Bound]:
        program = formulations.program("powers", deadline)
        return bounds_by_branching(program, progress, deadline, self.all_or_nothing)
