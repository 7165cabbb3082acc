"""`verify`: check a saved result, trusting nothing in it. No solver is loaded."""

from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any

from sonccert.api.verify.kinds import KINDS, kind_of, unchecked_claims
from sonccert.deadline import OutOfTime
from sonccert.errors import InputError
from sonccert.evidence.guard import guarded
from sonccert.formats.fields import load
from sonccert.kernel.faults import Fault


@dataclass(frozen=True)
class Verification:
    """True if the result holds. `message` says what it shows, or what is wrong with it.

    `unchecked` lists the claims that were neither confirmed nor refuted.
    """

    holds: bool
    message: str
    unchecked: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.holds


def verify(result: object) -> Verification:
    """Check a result, a graph or a cone representation, or the JSON text of one.

    Text that is no saved result, or is past a limit, raises InputError.

    >>> from sonccert import prove
    >>> saved = prove("x^2 + 1 >= 2*x").to_json()
    >>> bool(verify(saved)), bool(verify(saved.replace('"-2"', '"-3"')))
    (True, False)
    """
    text = result.to_json() if hasattr(result, "to_json") else result
    if not isinstance(text, str):
        raise InputError(f"verify takes a result or its JSON text, not {type(result).__name__}")
    return _verified(load(text))


def _verified(document: dict[str, Any]) -> Verification:
    kind = kind_of(document)
    if kind == "graphs":
        return _graphs(document)
    if kind == "theorems":
        return _theorems(document)
    try:
        with guarded("an expression"):
            summary = resolve_name(KINDS[kind].check)(document)
    except Fault as error:
        return Verification(False, f"Does not hold: {error}.")
    return _holding([summary], unchecked_claims(document, kind))


def _holding(lines: list[str], unchecked: list[str]) -> Verification:
    message = "\n".join(lines + [f"Not checked: {claim}." for claim in unchecked])
    return Verification(True, message, tuple(unchecked))


def _theorems(document: dict[str, Any]) -> Verification:
    from sonccert.formats.theorems import read_theorems

    status, results = read_theorems(document)
    parts, inner = [], []
    for place, (name, saved) in enumerate(results, 1):
        heading = f"No. {place}" if name is None else f"No. {place}, {name!r}"
        if saved["status"] == "error":
            parts.append(f"{heading}\nIt was not read, and has no verdict.")
            continue
        if kind_of(saved) not in ("polynomial", "statement"):
            raise InputError(f"not a saved result: {heading} is no answer of `prove`")
        if not (verification := _verified(saved)):
            return Verification(False, f"{heading}\n{verification.message}")
        parts.append(f"{heading}\n{verification.message}")
        inner += [f"in {heading}, {claim}" for claim in verification.unchecked]
    statuses = {saved["status"] for _, saved in results}
    worst = "disproved" if "disproved" in statuses else "undecided"
    if status != ("proved" if statuses == {"proved"} else worst):
        return Verification(False, "Does not hold: the status is not the worst of its theorems'.")
    whole = _holding(["\n\n".join(parts)], unchecked_claims(document, "theorems"))
    return replace(whole, unchecked=(*inner, *whole.unchecked))


def _graphs(document: dict[str, Any]) -> Verification:
    from sonccert.api.verify.graphs import verify_graphs

    try:
        findings = verify_graphs(document)
    except InputError as error:
        return Verification(False, f"Does not hold: {error}.")
    except OutOfTime as error:
        raise InputError(f"the result cannot be checked: {error}") from None
    return _holding([f"Verified: {claim}." for claim in findings.confirmed], findings.unchecked)
