"""A classified circuit with radicals as JSON: a polynomial's keys, in version 3."""

from typing import Any, get_args

from sonccert.evidence.polynomials.certificate import Moments
from sonccert.evidence.polynomials.radical_circuit import RadicalCertificate, radical_circuit
from sonccert.formats.fields import Field
from sonccert.formats.polynomials.reader import reader_for
from sonccert.formats.polynomials.writer import FORMAT, CertificateWriter, laid_out
from sonccert.kernel.faults import require
from sonccert.kernel.polynomial import term_order
from sonccert.kernel.rules import Status


def write_radical_certificate(c: RadicalCertificate) -> str:
    f, writer = c.circuit, CertificateWriter(c.circuit.variables)
    order = sorted(f.terms, key=term_order, reverse=True)
    fixed = {
        "format": FORMAT,
        "version": 3,
        "command": "classify",
        "coefficients": "radical",
        "variables": list(f.variables),
        "domain": f.domain,
        "polynomial": writer.terms((e, f.terms[e]) for e in order),
        "status": c.status,
        "is_sonc": c.is_sonc,
        "is_sos": c.is_sos,
        "power": c.power,
        "squares": None if c.squares is None else list(map(writer.square, c.squares)),
        "counterexample": None if c.counterexample is None else writer.point(c.counterexample),
    }
    optional = {
        "mediated_graphs": list(map(writer.graph, c.graphs)),
        "not_sos": c.not_sos and writer.not_sos(c.not_sos),
        "reason": c.reason,
    }
    return laid_out(fixed | {key: value for key, value in optional.items() if value})


def read_radical_certificate(document: dict[str, Any]) -> RadicalCertificate:
    """Fault if the polynomial is no circuit, or the answers are not those of the evidence."""
    top = Field(document, "the file")
    reader = reader_for(top)
    if top["version"].value != 3:
        top["version"].refuse("must be 3 for coefficients with radicals")
    top["command"].choice(["classify"])
    listed = list(top["polynomial"].items())
    terms = {reader.monomial(term["monomial"]): term["coefficient"].number() for term in listed}
    if len(terms) < len(listed):
        top["polynomial"].refuse("has a monomial twice")
    not_sos = top.optional("not_sos", reader.not_sos)
    if isinstance(not_sos, Moments):
        top["not_sos"].refuse("cannot be moments here")
    c = RadicalCertificate(
        circuit=radical_circuit(reader.names, reader.domain, terms),
        status=top["status"].choice(get_args(Status)),
        power=reader.power(top),
        squares=top.optional("squares", lambda field: field.each(reader.square)),
        graphs=top.optional("mediated_graphs", lambda field: field.each(reader.graph)) or (),
        counterexample=top.optional("counterexample", reader.point),
        not_sos=not_sos,
        reason=top.optional("reason", lambda field: field.of(str)),
    )
    for key, answer in (("is_sonc", c.is_sonc), ("is_sos", c.is_sos)):
        claimed = top.optional(key, lambda field: field.of(bool))
        require(claimed in (None, answer), f"the answer under {key!r} has no evidence")
    return c
