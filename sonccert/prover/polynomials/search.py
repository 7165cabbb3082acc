"""What the steps for a polynomial know, and hand on to each other."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from sonccert.deadline import Deadline
from sonccert.evidence.polynomials.certificate import Certificate, Evaluation, shifted, square_power
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Polynomial
from sonccert.prover.steps import State
from sonccert.sos.mediated.circuits import Squares, Style
from sonccert.sos.refutations.obstruction import Hull, Support
from sonccert.sos.squares import as_circuits, merge

if TYPE_CHECKING:
    from sonccert.sonc.bound import Bound
    from sonccert.sonc.estimate import Estimate


@dataclass(frozen=True)
class Request:
    style: Style = field(default_factory=Style)
    lift: bool = False
    squares: bool = True
    deadline: Deadline = field(default_factory=Deadline)
    # Whether to end with a long search for a counterexample.
    patient: bool = True


@dataclass(frozen=True)
class Knowledge(State):
    """The best certificate so far, and by-products that later steps start from."""

    certificate: Certificate
    request: Request
    estimate: "Estimate | None" = None
    bound: "Bound | None" = None
    hull: Hull | None = None
    support: Support | None = None
    # Whether the search for a circuit's own graph was cut short.
    was_hasty: bool = False
    lowest: Fraction | None = None

    def in_squares(self) -> Polynomial:
        """What is to be a sum of squares: on the orthant, in the squares of the variables."""
        return shifted(self.certificate, square_power(self.certificate.domain))

    def claiming(self, **evidence: Any) -> "Knowledge":
        return replace(self, certificate=replace(self.certificate, **evidence))

    def disproved(self, point: Evaluation) -> "Knowledge":
        member = False if point.value < 0 else None
        verdict = self.claiming(status="disproved", counterexample=point, reason=None)
        return verdict.claiming(is_sonc=member, is_sos=member, not_sonc=None, not_sos=None)

    def with_squares(self, found: Squares) -> "Knowledge":
        known = self.certificate
        if known.is_sonc is None and (circuits := as_circuits(found.squares, found.power)):
            known = replace(known, is_sonc=True, circuits=circuits)
        if found.power == square_power(known.domain):
            known = replace(known, is_sos=True)
        known = replace(known, power=found.power, squares=found.squares, graphs=found.graphs)
        return replace(self, certificate=replace(known, status="proved", reason=found.caveat))

    def with_plain_squares(self, squares: Iterable[Square]) -> "Knowledge":
        """Squares that need no lift, and come with no graphs."""
        return self.with_squares(Squares(square_power(self.certificate.domain), merge(squares)))

    def undecided(self) -> bool:
        return self.certificate.status == "undecided"

    def seeks_counterexample(self) -> bool:
        return self.undecided() and self.request.patient

    def sos_unknown(self) -> bool:
        return self.certificate.is_sos is None

    def unlisted(self) -> bool:
        """Whether SOS is asked and not known, and the mediated set was too large to list."""
        asked = self.certificate.command == "classify"
        return asked and self.sos_unknown() and self.support is None

    def is_in_neither_cone(self) -> bool:
        """Whether `classify` has two answers of no, and none yet on the sign."""
        known = self.certificate
        is_neither = known.is_sonc is False and known.is_sos is False
        return known.command == "classify" and self.undecided() and is_neither

    def may_have_graph(self) -> bool:
        """Whether binomial squares are possible, and the mediated set was too large to list."""
        return bool(self.certificate.is_sonc) and self.sos_unknown() and self.support is None

    def lifts(self) -> bool:
        return self.request.lift and self.certificate.circuits is not None
