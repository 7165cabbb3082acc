"""Any answer of `prove`, `classify` or `lower_bound` as a document."""

from collections.abc import Sequence

from sonccert.evidence.polynomials.certificate import Certificate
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
    # A command that answers one kind of question does not wait for the words of the other.
    if isinstance(found, Verdict):
        from sonccert.export.explanation.statements.verdict import explain_verdict

        return explain_verdict(found, brief, notes, decimals)
    from sonccert.export.explanation.certificate import explain_certificate

    return explain_certificate(found, brief, notes, decimals)
