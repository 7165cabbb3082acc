"""`verify`: check a saved result, trusting nothing in it. No solver is loaded."""

from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any

from sonccert.deadline import OutOfTime
from sonccert.errors import InputError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.evidence.polynomials.checker import check
from sonccert.export.text import polynomial_text
from sonccert.formats.fields import load
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rationals import rational_text

# By kind of file: the function that raises Fault, or says what the file shows.
_CHECKS = {
    "polynomial": "sonccert.api.verify:_polynomial",
    "radical circuit": "sonccert.api.verify_radical_circuit:verify_radical_circuit",
    "conditions": "sonccert.api.verify_conditions:verify_conditions",
    "statement": "sonccert.api.verify_statements:verify_statement",
    "unknowns": "sonccert.api.unknowns.verify:verify_unknowns",
    "optimum": "sonccert.api.verify_minima:verify_optimum",
}
# By kind of file: the claims that its check covers. A reader would believe the others too.
_BY_CIRCUITS = "polynomial domain strict is_sonc is_sos circuits squares not_sonc not_sos lowest"
_KEYS = {
    "polynomial": f"{_BY_CIRCUITS} bound counterexample counterexample_value descent",
    "radical circuit": "polynomial domain is_sonc is_sos squares not_sos counterexample",
    "conditions": "polynomial given params condition necessary is_necessary covers mixtures",
    "statement": "goal given bound proof counterexample isolated_counterexample equality",
    "theorems": "results",
    "unknowns": "claims given objective finding values value gap optimum bound proof other_side"
    " exact escape",
    "optimum": "objective given bound proof finding gap lowest curve",
}
# A batch may have written the result once more, for people to read; a tally has no evidence.
_NEVER_CHECKED = "text latex rocq lean tally"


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
    kind = _kind(document)
    if kind == "graphs":
        return _graphs(document)
    if kind == "theorems":
        return _theorems(document)
    try:
        summary = resolve_name(_CHECKS[kind])(document)
    except Fault as error:
        return Verification(False, f"Does not hold: {error}.")
    except ZeroDivisionError:
        return Verification(False, "Does not hold: a denominator is 0 everywhere.")
    except RecursionError:
        raise TooLarge("an expression is nested too deeply to check") from None
    except OverflowError as error:
        raise TooLarge(f"a number is too large to check: {error}") from None
    texts = _unchecked(document, kind)
    if kind == "optimum" and not (document.get("lowest") or {}).get("exact", True):
        texts.append("that the point is feasible, on which the gap rests")
    if kind == "unknowns" and document.get("escape") and document.get("cone", "any") != "any":
        texts.append("that the values stay within the cone")
    return _holding([summary], texts)


def _kind(document: dict[str, Any]) -> str:
    """Version 1 passes over unknown keys, so there none of them tells the kind."""
    if "graphs" in document and "polynomial" not in document:
        return "graphs"
    if document.get("version") == 1 and isinstance(document.get("polynomial"), list):
        return "polynomial"
    if document.get("coefficients") == "radical" and document.get("version") == 3:
        return "radical circuit"
    if "results" in document and document.get("version") != 2:
        return "theorems"
    if document.get("command") == "find":
        return "unknowns"
    if "objective" in document:
        return "optimum"
    if "goal" in document:
        return "statement"
    return "conditions" if document.get("command") == "conditions" else "polynomial"


def _unchecked(document: dict[str, Any], kind: str) -> list[str]:
    checked = _KEYS[kind].split()
    if kind == "statement" and "polynomial" in document:
        checked += _BY_CIRCUITS.split()
    if document.get("version") in (1, 2) and kind == "statement":
        checked.remove("isolated_counterexample")
    if document.get("counterexample") is None and kind == "polynomial":
        checked.remove("counterexample_value")
    if kind == "polynomial" and document.get("version") == 3:
        checked.append("sos_plus_sonc")
    claims = set(" ".join([_NEVER_CHECKED, "sos_plus_sonc", *_KEYS.values()]).split()).difference(
        checked
    )
    keys = [key for key, value in document.items() if key in claims and value is not None]
    return [f"what stands under {key!r}" for key in keys]


def _holding(lines: list[str], unchecked: list[str]) -> Verification:
    message = "\n".join(lines + [f"Not checked: {claim}." for claim in unchecked])
    return Verification(True, message, tuple(unchecked))


def _polynomial(document: dict[str, Any]) -> str:
    certificate = read_certificate(document)
    check(certificate)
    return _summary(certificate)


def _theorems(document: dict[str, Any]) -> Verification:
    from sonccert.formats.theorems import read_theorems

    status, results = read_theorems(document)
    parts, inner = [], []
    for place, (name, saved) in enumerate(results, 1):
        heading = f"No. {place}" if name is None else f"No. {place}, {name!r}"
        if saved["status"] == "error":
            parts.append(f"{heading}\nIt was not read, and has no verdict.")
            continue
        if _kind(saved) not in ("polynomial", "statement"):
            raise InputError(f"not a saved result: {heading} is no answer of `prove`")
        if not (verification := _verified(saved)):
            return Verification(False, f"{heading}\n{verification.message}")
        parts.append(f"{heading}\n{verification.message}")
        inner += [f"in {heading}, {claim}" for claim in verification.unchecked]
    statuses = {saved["status"] for _, saved in results}
    worst = "disproved" if "disproved" in statuses else "undecided"
    if status != ("proved" if statuses == {"proved"} else worst):
        return Verification(False, "Does not hold: the status is not the worst of its theorems'.")
    whole = _holding(["\n\n".join(parts)], _unchecked(document, "theorems"))
    return replace(whole, unchecked=(*inner, *whole.unchecked))


def _graphs(document: dict[str, Any]) -> Verification:
    from sonccert.api.verify_graphs import verify_graphs

    try:
        findings = verify_graphs(document)
    except InputError as error:
        return Verification(False, f"Does not hold: {error}.")
    except OutOfTime as error:
        raise InputError(f"the result cannot be checked: {error}") from None
    return _holding([f"Verified: {claim}." for claim in findings.confirmed], findings.unchecked)


def _summary(c: Certificate) -> str:
    """What was checked, in full: a file can hold and yet not say what its reader thinks."""
    relation = "> 0" if c.strict else f">= {rational_text(c.bound or 0)}"
    claims = {
        "proved": f"f {relation} at all {c.domain} points",
        "disproved": f"f is unbounded below on the {c.domain} points"
        if c.descent
        else f"f {relation} is false: it fails at a {c.domain} point",
        "undecided": "the result is undecided, and gives no verdict on the sign of f",
    }
    lines = [f"f = {polynomial_text(c.polynomial)}", f"Verified: {claims[c.status]}."]
    return "\n".join(lines + memberships(c))


def memberships(c: Certificate, lead: str = "") -> list[str]:
    subject = "f" if c.domain == "real" else "f(x^2)"
    if c.bound:
        subject += f" {'-' if c.bound > 0 else '+'} {rational_text(abs(c.bound))}"
    answers = [
        f"{'' if answer else 'not '}{cone}"
        for cone, answer in (("SONC", c.is_sonc), ("SOS", c.is_sos))
        if answer is not None
    ]
    if c.mixture is not None:
        answers.append("in SOS + SONC")
    if answers and c.status != "disproved":
        return [f"Verified: {lead}{subject} is {' and '.join(answers)}."]
    return []
