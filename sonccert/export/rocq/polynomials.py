"""The former entry point, for callers that have not moved to `files`."""

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.formal.answers import Answer
from sonccert.export.rocq.files import rocq_file


def certificate_rocq(certificate: Certificate) -> str:
    return rocq_file([Answer(certificate)])
