"""Any answer of `prove`, `classify` or `lower_bound` as a document."""

from collections.abc import Sequence

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.explanation.certificate import explain_certificate
from sonccert.export.explanation.document import Block
from sonccert.export.typesetting.decimals import Decimals
from sonccert.kernel.rules import Verdict


def explain(
    found: Certificate | Verdict,
    brief: bool = False,
    notes: Sequence[str] = (),
    decimals: Decimals | None = None,
) -> list[Block]:
    """The question as read, the verdict and the evidence.

    If `brief`, only what proves the verdict. The `notes`, on how the input was read, always stay.
    The question has its `decimals` as they were typed.
    """
    if isinstance(found, Certificate):
        return explain_certificate(found, brief, notes, decimals)
    # Not at the top, since one polynomial needs none of it.
    from sonccert.export.explanation.statements.verdict import explain_verdict

    return explain_verdict(found, brief, notes, decimals)
