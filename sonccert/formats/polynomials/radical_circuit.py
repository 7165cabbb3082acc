"""A classified circuit with radicals as JSON: a polynomial's keys, in version 3."""

from typing import Any, get_args

from sonccert.evidence.polynomials.certificate import Moments
from sonccert.evidence.polynomials.radical_circuit import RadicalCertificate, radical_circuit
from sonccert.formats.expressions import point_data
from sonccert.formats.fields import Field
from sonccert.formats.files import header, unless_empty
from sonccert.formats.polynomials.reader import reader_for
from sonccert.formats.polynomials.writer import CertificateWriter, laid_out
from sonccert.kernel.faults import require
from sonccert.kernel.rules import Status


def write_radical_certificate(c: RadicalCertificate) -> str:
    f, writer = c.circuit, CertificateWriter(c.circuit.variables)
    point = c.counterexample
    data = header(3, "classify") | {
        "coefficients": "radical",
        "variables": f.variables,
        "domain": f.domain,
        "polynomial": writer.polynomial(f.terms),
        "status": c.status,
        "is_sonc": c.is_sonc,
        "is_sos": c.is_sos,
        "power": c.power,
        "squares": c.squares and writer.squares(c.squares),
        "counterexample": None if point is None else point_data(f.variables, point),
    }
    data |= unless_empty(
        mediated_graphs=writer.graphs(c.graphs),
        not_sos=c.not_sos and writer.not_sos(c.not_sos),
        reason=c.reason,
    )
    return laid_out(data)


def read_radical_certificate(document: dict[str, Any]) -> RadicalCertificate:
    """Fault if the polynomial is no circuit, or the answers are not those of the evidence."""
    top = Field(document)
    reader = reader_for(top)
    if top["version"].value != 3:
        top["version"].refuse("must be 3 for coefficients with radicals")
    top["command"].choice(["classify"])
    terms = reader.by_monomial(top["polynomial"], "coefficient", Field.number)
    not_sos = top.optional("not_sos", reader.not_sos)
    if isinstance(not_sos, Moments):
        top["not_sos"].refuse("cannot be moments here")
    c = RadicalCertificate(
        circuit=radical_circuit(reader.names, reader.domain, terms),
        status=top["status"].choice(get_args(Status)),
        power=reader.power(top),
        squares=top.optional("squares", lambda field: field.each(reader.square)),
        graphs=top.listed("mediated_graphs", reader.graph),
        counterexample=top.optional("counterexample", reader.point),
        not_sos=not_sos,
        reason=top.optional("reason", Field.text),
    )
    for key, answer in (("is_sonc", c.is_sonc), ("is_sos", c.is_sos)):
        claimed = top.optional(key, Field.flag)
        require(claimed in (None, answer), f"the answer under {key!r} has no evidence")
    return c
