"""An objective with no bound: values that are polynomials in t, whose coefficients are unknowns."""

from collections.abc import Sequence
from fractions import Fraction

from sonccert.algebra.affine import Form
from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.evidence import Escape, Solution
from sonccert.evidence.unknowns.family import Family
from sonccert.evidence.unknowns.linear import put_in
from sonccert.kernel.expressions import (
    Expression,
    add,
    constant,
    from_number,
    multiply,
    power,
    scaled,
    variable,
)
from sonccert.kernel.relations import Relation
from sonccert.prover.unknowns.proofs import holds, settle_claim


class Escapes:
    """`family` asks for coefficients with which the objective falls at least as fast as t."""

    def __init__(self, original: Family, objective: Form, degree: int) -> None:
        self.original = original
        taken = {
            *original.unknowns,
            *(name for claim in original.claims for name in claim.variables),
        }
        self.parameter = next(
            name
            for name in ("t", "s", "T", *(f"t{k}" for k in range(len(taken))))
            if name not in taken
        )
        prefix = "_" * (1 + max(map(len, taken)))
        names = [
            [f"{prefix}{i}_{k}" for k in range(degree + 1)] for i in range(len(original.unknowns))
        ]
        t = variable(self.parameter)
        self.templates = [
            add(
                multiply([variable(name), power(t, k)] if k else [variable(name)])
                for k, name in enumerate(own)
            )
            for own in names
        ]
        slopes = [_slope(objective, [own[k] for own in names]) for k in range(1, degree + 1)]
        self.family = Family(
            unknowns=tuple(name for own in names for name in own),
            claims=tuple(
                original.with_values(c, self.templates, self.parameter) for c in original.all_claims
            ),
            constraints=tuple(Relation(e, "<=", constant(-(k == 0))) for k, e in enumerate(slopes)),
        )

    def escape(self, solution: Solution, deadline: Deadline) -> Escape | None:
        named = dict(zip(self.family.unknowns, map(from_number, solution.values), strict=True))
        values, proofs = [put_in(template, named) for template in self.templates], []
        for typed, own in zip(self.original.all_claims, solution.proofs, strict=True):
            claim = self.original.with_values(typed, values, self.parameter)
            proofs.append(own if holds(claim, own) else settle_claim(claim, deadline).proofs)
        return Escape(self.parameter, tuple(values), tuple(proofs)) if all(proofs) else None


def _slope(objective: Sequence[Fraction], names: Sequence[str]) -> Expression:
    return add(scaled(c, [variable(name)]) for c, name in zip(objective, names, strict=False) if c)
