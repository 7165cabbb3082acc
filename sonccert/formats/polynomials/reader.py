"""A certificate from its JSON form. Nothing read here is trusted: it goes to the checker next."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar, get_args

from sonccert.algebra.linear import barycentric
from sonccert.evidence.polynomials.certificate import (
    Certificate,
    Command,
    Cut,
    Descent,
    Eroded,
    Evaluation,
    Level,
    Mixture,
    Moments,
    NotSos,
    Obstruction,
    Point,
    Separation,
    Unmediated,
)
from sonccert.formats.fields import Field
from sonccert.formats.files import FORMAT, require_version
from sonccert.formats.polynomials.writer import version
from sonccert.kernel.circuits import Circuit, CircuitGraph, Domain, Square, is_outer
from sonccert.kernel.faults import Budget, limit_powers
from sonccert.kernel.polynomial import Exponent, Polynomial, collect
from sonccert.kernel.rules import Status
from sonccert.limits import MAX_ENTRIES, MAX_PROOF_DEGREE, MAX_VARIABLES

_T = TypeVar("_T")


def read_certificate(document: dict[str, Any]) -> Certificate:
    """Keys that the format leaves optional may be absent, and unknown keys are passed over."""
    top = Field(document)
    certificate = reader_for(top).certificate(top)
    require_version(top, version(certificate))
    return certificate


def reader_for(top: Field) -> "CertificateReader":
    """The reader for a file's variables and domain, once its format is known to be ours."""
    top["format"].choice([FORMAT])
    if top["version"].integer() not in (1, 2, 3):
        top["version"].refuse("is not 1, 2 or 3; a newer sonccert may be able to read it")
    if len(top["variables"].of(list)) > MAX_VARIABLES:
        top["variables"].refuse(f"has more than {MAX_VARIABLES:,} entries")
    names = top["variables"].each(Field.text)
    if len(set(names)) != len(names) or not all(name and name.isprintable() for name in names):
        top["variables"].refuse("must be different, printable names")
    return CertificateReader(names, top["domain"].choice(get_args(Domain)))


def _bounded(field: Field) -> int:
    if abs(field.integer()) > MAX_PROOF_DEGREE:
        field.refuse(f"is larger than {MAX_PROOF_DEGREE:,}")
    return field.integer()


def read_graph(field: Field, circuit: int, vector: Callable[[Field], Exponent]) -> CircuitGraph:
    rows = (map(vector, row.items(3)) for row in field["children"].items())
    children = tuple((vertex, left, right) for vertex, left, right in rows)
    return CircuitGraph(circuit, children, field["weights"].each(Field.rational))


def _level(field: Field) -> Level:
    cuts = field["cuts"].each(
        lambda cut: Cut(cut["normal"].integers(), cut.optional("mirror", Field.integers))
    )
    return Level(cuts, field["lower"].integers(), field["upper"].integers())


class CertificateReader:
    def __init__(self, names: tuple[str, ...], domain: Domain) -> None:
        self.names = names
        self.domain = domain
        self.index = {name: i for i, name in enumerate(names)}
        self.entries = 0
        self.budget = Budget("finding barycentric coordinates")
        self.exponents: dict[Exponent, Exponent] = {}

    def certificate(self, top: Field) -> Certificate:
        f = Polynomial(self.names, collect(self.terms(top["polynomial"])))
        if any(min(exponent, default=0) < 0 for exponent in f.terms):
            top["polynomial"].refuse("has a negative exponent")
        bound = top.optional("bound", Field.rational)
        strict = bool(top.optional("strict", Field.flag))
        command = top.optional("command", lambda field: field.choice(get_args(Command)))
        if command is None and not top.get("descent") and (strict or not bound):
            command, bound = "prove", bound or Fraction(0)
        circuits = top.optional("circuits", lambda field: field.each(self.circuit))
        if circuits is not None and (field := top.get("barycentric")):
            circuits = tuple(
                replace(circuit, weights=weights.each(Field.rational))
                for circuit, weights in zip(circuits, field.items(len(circuits)), strict=True)
            )
        return Certificate(
            polynomial=f,
            command=command or "bound",
            domain=self.domain,
            strict=strict,
            status=top["status"].choice(get_args(Status)),
            bound=bound,
            is_sonc=top.optional("is_sonc", Field.flag),
            is_sos=top.optional("is_sos", Field.flag),
            circuits=circuits,
            power=self.power(top),
            squares=top.optional("squares", lambda field: field.each(self.square)),
            graphs=top.listed("mediated_graphs", self.graph),
            counterexample=top.optional(
                "counterexample", lambda k: self.evaluation(f, k, top.get("counterexample_value"))
            ),
            lowest=top.optional("lowest", lambda k: self.evaluation(f, k["point"], k.get("value"))),
            descent=top.optional("descent", self.descent),
            not_sonc=top.optional("not_sonc", self.separation),
            not_sos=top.optional("not_sos", self.not_sos),
            reason=top.optional("reason", Field.text),
            # Earlier versions pass over this key, as over any that they do not know.
            mixture=top.optional("sos_plus_sonc", self.mixture)
            if top["version"].value > 2
            else None,
        )

    def power(self, top: Field) -> int:
        power = top.optional("power", _bounded)
        return 1 if power is None else power

    def mixture(self, field: Field) -> Mixture:
        over_the_reals = CertificateReader(self.names, "real")
        circuits = field["circuits"].each(over_the_reals.circuit)
        return Mixture(circuits, field["squares"].each(self.square))

    def monomial(self, field: Field) -> Exponent:
        powers = [0] * len(self.names)
        for name in field.of(dict):
            if name not in self.index:
                field.refuse(f"has {name[:40]!r}, which is not among the variables")
            powers[self.index[name]] = _bounded(field[name])
        self.entries += len(powers)
        if self.entries > MAX_ENTRIES:
            field.refuse(f"is past the limit of {MAX_ENTRIES:,} monomials times variables")
        exponent = tuple(powers)
        return self.exponents.setdefault(exponent, exponent)

    def vector(self, field: Field) -> tuple[int, ...]:
        return field.integers(len(self.names))

    def point(self, field: Field) -> Point:
        return field.by_name(self.names, Field.rational)

    def terms(self, field: Field) -> list[tuple[Exponent, Fraction]]:
        return [(self.monomial(t["monomial"]), t["coefficient"].rational()) for t in field.items()]

    def by_monomial(
        self, field: Field, key: str, read: Callable[[Field], _T]
    ) -> dict[Exponent, _T]:
        entries = {self.monomial(entry["monomial"]): read(entry[key]) for entry in field.items()}
        if len(entries) != len(field.value):
            field.refuse("has a monomial twice")
        return entries

    def circuit(self, field: Field) -> Circuit:
        """The terms sorted into outer and inner. If they are no circuit, the checker will say."""
        terms = list(collect(self.terms(field)).items())
        if not 1 < len(terms) <= len(self.names) + 2:
            return Circuit(tuple(terms))
        i = next((i for i, term in enumerate(terms) if not is_outer(*term, self.domain)), None)
        if i is None:
            # In the one affine relation among a circuit's exponents, the inner has its own sign.
            i = len(terms) - 1
            relation = self.barycentric(terms, i)
            if relation and min(relation) < 0:
                i = relation.index(max(relation))
        return Circuit((*terms[:i], *terms[i + 1 :]), terms[i], self.barycentric(terms, i))

    def barycentric(self, terms: list[tuple[Exponent, Fraction]], i: int) -> tuple[Fraction, ...]:
        others = [exponent for exponent, _ in terms]
        inner = others.pop(i)
        bits = sum(max(map(abs, exponent)).bit_length() for exponent in others)
        self.budget.spend(len(terms) ** 3 * (bits + 64) // 4_000_000)
        return tuple(barycentric(others, inner) or ())

    def square(self, field: Field) -> Square:
        terms = field["terms"].items()
        return Square(
            field["weight"].number(),
            tuple((self.monomial(t["monomial"]), t["coefficient"].number()) for t in terms),
        )

    def graph(self, field: Field) -> CircuitGraph:
        return read_graph(field, field["circuit"].integer(), self.vector)

    def evaluation(self, f: Polynomial, field: Field, value: Field | None) -> Evaluation:
        point = self.point(field)
        if value is not None:
            return Evaluation(point, value.rational())
        limit_powers([point], f.terms)
        return Evaluation(point, f(point))

    def descent(self, field: Field) -> Descent:
        return Descent(self.point(field["point"]), self.vector(field["direction"]))

    def separation(self, field: Field) -> Separation:
        return Separation(
            self.vector(field["direction"]),
            self.by_monomial(field["values"], "value", Field.rational),
            self.by_monomial(field["points"], "point", self.point),
            field["value"].rational(),
        )

    def not_sos(self, field: Field) -> NotSos:
        kind = field["kind"].choice(
            ["obstruction", "moments", "no_midpoint", "shrinking_hull", "eroded"]
        )
        if kind in ("obstruction", "moments"):
            return self.on_a_face(field, kind)
        exponent, forms = self.monomial(field["monomial"]), field["forms"].each(self.vector)
        if kind == "eroded":
            normals = field["normals"].each(lambda level: level.each(Field.integers))
            return Eroded(exponent, forms, normals)
        levels = field["levels"].each(_level)
        if kind == "no_midpoint":
            return Unmediated(exponent, forms, levels)
        rounds = field["rounds"].each(lambda directions: directions.each(self.vector))
        return Unmediated(exponent, forms, levels, rounds)

    def on_a_face(self, field: Field, kind: str) -> Obstruction | Moments:
        direction = self.vector(field["direction"])
        inequalities = tuple(
            (self.vector(entry["normal"]), entry["bound"].integer())
            for entry in field["inequalities"].items()
        )
        if kind == "obstruction":
            return Obstruction(direction, inequalities, self.monomial(field["monomial"]))
        basis = field["basis"].each(self.monomial)
        values = self.by_monomial(field["values"], "value", Field.rational)
        return Moments(direction, inequalities, basis, values, field["value"].rational())
