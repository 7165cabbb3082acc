"""The order of the steps, when each runs, and its share of the time left."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from sonccert.algebra.rounding import shorten
from sonccert.deadline import SECONDS_TO_FINISH, Deadline, OutOfTime, report
from sonccert.evidence.polynomials.certificate import Certificate, Command
from sonccert.evidence.polynomials.checker import check
from sonccert.kernel.circuits import Domain
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rationals import height
from sonccert.prover.polynomials import circuits
from sonccert.prover.polynomials.renaming import reordered
from sonccert.prover.polynomials.search import Knowledge, Request
from sonccert.prover.steps import OUT_OF_TIME, Step, run
from sonccert.solvers.isolation import isolated


def _explain_squares(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    if state.sos_unknown() and {"own squares", "other squares"} & set(state.late):
        yield state.claiming(reason=OUT_OF_TIME)


def _advise(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    known = state.certificate
    if known.mixture is not None:
        return
    if known.is_sonc is False and known.is_sos is False:
        yield state.claiming(
            reason="It may well be nonnegative: prove also tries multipliers."
            if known.command == "classify"
            else "No multiplier was found that gives it circuits or squares."
        )
    elif known.is_sonc is None and "circuits" in state.late:
        yield state.claiming(reason=OUT_OF_TIME)
    elif known.is_sonc is None:
        unknown = "Whether it is SONC is not known: it is too near that cone's boundary."
        yield state.claiming(reason=_joined(unknown, known.reason))


def _margin(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    """f > 0 from f >= ε, for an ε under the bound or under the lowest value found."""
    if state.lowest is not None:
        margins = [shorten(state.lowest / divisor, 0.4) for divisor in (2, 100, 10**5)]
    else:
        assert state.bound is not None
        margins = [shorten(state.bound.value * Fraction(2, 3), Fraction(49, 100))]
    for margin in margins:
        for shifted in run(NONNEGATIVE, state.claiming(strict=False, bound=margin), deadline):
            if shifted.certificate.status == "proved":
                state = shifted.claiming(strict=True)
                yield state
        if not state.undecided():
            return
    yield state.claiming(reason="The two sides may come arbitrarily close: try >= in place of >.")


def _bound_squares(state: Knowledge, deadline: Deadline) -> Iterator[Knowledge]:
    if state.request.squares or state.request.lift:
        for better in run(SQUARES, state.claiming(reason=None), deadline):
            reason = _joined(state.certificate.reason, better.certificate.reason)
            yield better.claiming(reason=reason)


# Steps named by text load NumPy, which the proof of one circuit does without.
_HERE = "sonccert.prover.polynomials"
OTHER_SQUARES: list[Step[Knowledge]] = [
    Step("mediated set", circuits.mediated_set),
    Step("binomials", f"{_HERE}.squares:binomials", Knowledge.sos_unknown),
    Step("chosen graph", f"{_HERE}.squares:chosen_graph", Knowledge.sos_unknown, 0.7),
    Step("repeated factors", f"{_HERE}.squares:factors", Knowledge.sos_unknown),
    Step("Gram matrix", f"{_HERE}.squares:gram_matrix", Knowledge.sos_unknown),
    Step("faces", f"{_HERE}.squares:faces", Knowledge.sos_unknown),
    Step("large Gram matrix", f"{_HERE}.squares:large_gram_matrix", Knowledge.sos_unknown),
    Step("likely term", f"{_HERE}.large_hulls:likely_term", Knowledge.unlisted),
    Step("sampled graph", f"{_HERE}.large_hulls:sampled_graph", Knowledge.may_have_graph, 0.9),
    Step("shrinking hull", f"{_HERE}.large_hulls:shrinking_hull", Knowledge.unlisted, 0.6),
    Step("eroded set", f"{_HERE}.large_hulls:eroded_set", Knowledge.unlisted),
]
_others = partial(run, OTHER_SQUARES)
SQUARES: list[Step[Knowledge]] = [
    Step("own squares", circuits.own_squares, Knowledge.lifts, 0.3),
    Step("own squares", circuits.own_squares, lambda s: not s.lifts(), 0.7),
    Step("other squares", _others, lambda s: s.sos_unknown() and s.lifts(), 0.3),
    Step("other squares", _others, lambda s: s.sos_unknown() and not s.lifts(), 0.9),
    Step("own squares", circuits.own_squares, lambda s: s.sos_unknown() and s.was_hasty, 0.9),
    Step("explanation", _explain_squares),
    Step("lift", circuits.lift, lambda s: s.lifts() and s.certificate.squares is None),
]
NONNEGATIVE: list[Step[Knowledge]] = [
    Step("origin", circuits.at_origin),
    Step("circuits", circuits.split, Knowledge.undecided, 0.8),
    Step("plain point", f"{_HERE}.refutations:plain_point", Knowledge.undecided, 0.5),
    Step("separation", f"{_HERE}.refutations:separation", Knowledge.undecided, 0.5),
    Step("squares", partial(run, SQUARES), Knowledge.sos_unknown),
    Step("near point", f"{_HERE}.refutations:near_point", Knowledge.undecided, 0.5),
    Step("mixture", f"{_HERE}.squares:mixture", Knowledge.is_in_neither_cone, 0.5, at_most=20),
    Step("advice", _advise, lambda s: s.certificate.status != "disproved"),
    Step(
        "any point",
        f"{_HERE}.refutations:any_point",
        Knowledge.seeks_counterexample,
        0.9,
        at_most=10,
    ),
]
POSITIVE: list[Step[Knowledge]] = [
    Step("origin", circuits.at_origin),
    Step("bound", f"{_HERE}.bounds:optimise", Knowledge.undecided, 0.4),
    Step("zero", f"{_HERE}.bounds:zero", Knowledge.undecided),
    Step("margin", _margin, Knowledge.undecided),
]
BOUND: list[Step[Knowledge]] = [
    Step("bound", f"{_HERE}.bounds:optimise"),
    Step("lowest point", f"{_HERE}.bounds:certify", lambda s: s.bound),
    Step("squares", _bound_squares, lambda s: s.bound),
    Step("no bound", f"{_HERE}.bounds:no_bound", Knowledge.undecided),
]


def settle(
    f: Polynomial, command: Command, domain: Domain, strict: bool, request: Request
) -> Certificate:
    """The best certificate for f that is found in time and passes the checker."""
    steps, bound = (BOUND, None) if command == "bound" else (NONNEGATIVE, Fraction(0))
    # A huge polynomial takes seconds to put in order, and again to check and to write.
    handling, left = _seconds_to_handle(f), request.deadline.remaining
    if handling > left + SECONDS_TO_FINISH:
        return Certificate(f, command, domain, strict, bound=bound, reason=OUT_OF_TIME)
    request = replace(request, deadline=request.deadline.leaving(min(3 * handling, left / 2)))
    f, restore = reordered(f)
    found = [Knowledge(Certificate(f, command, domain, strict, bound=bound), request)]
    try:
        with isolated():
            for state in run(POSITIVE if strict else steps, found[0], request.deadline):
                found.append(state)
        late = "any point" in found[-1].late
    except OutOfTime:
        late = True
    note = OUT_OF_TIME if late and OUT_OF_TIME not in (found[-1].certificate.reason or "") else None
    report("checking the evidence")
    # The first certificate claims nothing, so one always passes.
    while True:
        certificate = restore(found.pop().certificate)
        try:
            check(certificate)
        except (Fault, TooLarge) as fault:
            note = f"More evidence was found, but did not pass the checker: {fault}."
        else:
            return replace(certificate, reason=_joined(certificate.reason, note))


def _seconds_to_handle(f: Polynomial) -> float:
    """About the time for one pass over the terms, their exponents and their digits."""
    bits = sum(map(height, f.terms.values()))
    return 1e-6 * (len(f.terms) * (15 + len(f.variables) / 5) + bits / 100)


def _joined(*sentences: str | None) -> str | None:
    return " ".join(filter(None, sentences)) or None
