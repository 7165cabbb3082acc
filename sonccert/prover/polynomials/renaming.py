"""An order of the variables that does not depend on their names.

Searches in floating point and from seeded starts can end differently when their input is permuted.
So all work is done in this order, and the evidence is put back into the user's.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any, TypeVar

from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Descent,
    Eroded,
    Evaluation,
    Mixture,
    Moments,
    NotSos,
    Obstruction,
    Separation,
    Unmediated,
)
from sonccert.kernel.circuits import Circuit, Square
from sonccert.kernel.polynomial import Exponent, Polynomial, term_order

_T = TypeVar("_T")
# Beyond this much work, variables that look alike keep the order of their names.
_MAX_WORK = 200_000


def _ranks(keys: Sequence[Any]) -> list[int]:
    rank = {key: i for i, key in enumerate(sorted(set(keys)))}
    return [rank[key] for key in keys]


def canonical_order(f: Polynomial) -> list[int]:
    """Tell variables apart by the terms they occur in, those by their variables, and so on."""
    count = len(f.variables)
    terms = [[(i, power) for i, power in enumerate(exponent) if power] for exponent in f.terms]
    kinds = _ranks([c.as_integer_ratio() for c in f.terms.values()])
    colours, work = [0] * count, 0
    while len(set(colours)) < count and work < _MAX_WORK:
        work += sum(map(len, terms)) + count
        places: list[list[tuple[int, int]]] = [[] for _ in range(count)]
        for kind, term in zip(kinds, terms, strict=True):
            for i, power in term:
                places[i].append((-power, kind))
        finer = _ranks([(colours[i], *sorted(places[i])) for i in range(count)])
        if len(set(finer)) == count:
            colours = finer
            break
        shapes = (sorted((finer[i], power) for i, power in term) for term in terms)
        finer_kinds = _ranks([(kind, *shape) for kind, shape in zip(kinds, shapes, strict=True)])
        if finer == colours and finer_kinds == kinds:
            chosen = finer.index(min(c for c in finer if finer.count(c) > 1))
            finer = _ranks([(colour, i != chosen) for i, colour in enumerate(finer)])
        colours, kinds = finer, finer_kinds
    return sorted(range(count), key=colours.__getitem__)


def reordered(f: Polynomial) -> tuple[Polynomial, Callable[[Certificate], Certificate]]:
    """f in the canonical order, and the function that turns its certificates into those of f."""
    order = canonical_order(f)
    terms = {tuple(map(exponent.__getitem__, order)): c for exponent, c in f.terms.items()}
    ordered = {e: terms[e] for e in sorted(terms, key=term_order, reverse=True)}
    restorer = _Restorer(sorted(range(len(order)), key=order.__getitem__))
    return Polynomial(tuple(f.variables[i] for i in order), ordered), partial(
        restorer.certificate, f=f
    )


class _Restorer:
    def __init__(self, places: Sequence[int]) -> None:
        self.places = places
        self.exponent: Callable[[Exponent], Exponent] = cache(self.vector)

    def vector(self, entries: Sequence[_T]) -> tuple[_T, ...]:
        return tuple(map(entries.__getitem__, self.places))

    def terms(self, terms: Iterable[tuple[Exponent, _T]]) -> tuple[tuple[Exponent, _T], ...]:
        return tuple([(self.exponent(e), c) for e, c in terms])

    def certificate(self, c: Certificate, f: Polynomial) -> Certificate:
        graphs = tuple(
            replace(
                g,
                children=tuple(
                    (self.exponent(v), self.exponent(a), self.exponent(b)) for v, a, b in g.children
                ),
            )
            for g in c.graphs
        )
        return replace(
            c,
            polynomial=f,
            circuits=c.circuits and tuple(map(self.circuit, c.circuits)),
            squares=c.squares and tuple(map(self.square, c.squares)),
            graphs=graphs,
            counterexample=c.counterexample and self.evaluation(c.counterexample),
            lowest=c.lowest and self.evaluation(c.lowest),
            descent=c.descent
            and Descent(self.vector(c.descent.point), self.vector(c.descent.direction)),
            not_sonc=c.not_sonc and self.separation(c.not_sonc),
            not_sos=c.not_sos and self.not_sos(c.not_sos),
            mixture=c.mixture and self.mixture(c.mixture),
        )

    def circuit(self, k: Circuit) -> Circuit:
        return Circuit(self.terms(k.outer), k.inner and self.terms([k.inner])[0], k.weights)

    def mixture(self, m: Mixture) -> Mixture:
        return Mixture(tuple(map(self.circuit, m.circuits)), tuple(map(self.square, m.squares)))

    def square(self, square: Square) -> Square:
        """Rational terms go in the user's order, with the first one positive."""
        terms = self.terms(square.terms)
        plain = {e: c for e, c in terms if isinstance(c, Fraction)}
        if len(plain) == len(terms):
            order = sorted(plain, key=term_order, reverse=True)
            terms = tuple((e, plain[e] if plain[order[0]] > 0 else -plain[e]) for e in order)
        return Square(square.weight, terms)

    def evaluation(self, evaluation: Evaluation) -> Evaluation:
        return Evaluation(self.vector(evaluation.point), evaluation.value)

    def separation(self, s: Separation) -> Separation:
        points = {self.exponent(e): self.vector(t) for e, t in s.points.items()}
        return Separation(
            self.vector(s.direction), dict(self.terms(s.values.items())), points, s.value
        )

    def not_sos(self, evidence: NotSos) -> NotSos:
        if isinstance(evidence, Unmediated | Eroded):
            forms = tuple(map(self.vector, evidence.forms))
            return replace(evidence, exponent=self.exponent(evidence.exponent), forms=forms)
        direction = self.vector(evidence.direction)
        inequalities = tuple(
            (self.vector(normal), bound) for normal, bound in evidence.inequalities
        )
        if isinstance(evidence, Obstruction):
            return Obstruction(direction, inequalities, self.exponent(evidence.exponent))
        basis = tuple(sorted(map(self.exponent, evidence.basis), key=term_order))
        return Moments(
            direction,
            inequalities,
            basis,
            dict(self.terms(evidence.values.items())),
            evidence.value,
        )
