"""The kinds of saved file: how to tell them apart, and which of their keys a check covers."""

from typing import Any, NamedTuple


class Kind(NamedTuple):
    """`check` raises Fault, or says what the file shows.

    It covers the claims under `keys`, and from version 3 on those under `later_keys`.
    """

    check: str
    keys: str
    later_keys: str = ""


_BY_CIRCUITS = "polynomial domain strict is_sonc is_sos circuits squares not_sonc not_sos lowest"
KINDS = {
    "polynomial": Kind(
        "sonccert.api.verify.polynomials:verify_polynomial",
        f"{_BY_CIRCUITS} bound counterexample counterexample_value descent",
        later_keys="sos_plus_sonc",
    ),
    "radical circuit": Kind(
        "sonccert.api.verify.polynomials:verify_radical_circuit",
        "polynomial domain is_sonc is_sos squares not_sos counterexample",
    ),
    "conditions": Kind(
        "sonccert.api.verify.conditions:verify_conditions",
        "polynomial given params condition necessary is_necessary covers mixtures",
    ),
    "statement": Kind(
        "sonccert.api.verify.statements:verify_statement",
        "goal given bound proof counterexample equality",
        later_keys="isolated_counterexample",
    ),
    "unknowns": Kind(
        "sonccert.api.verify.unknowns:verify_unknowns",
        "claims given objective finding values value gap optimum bound proof"
        " other_side exact escape",
    ),
    "optimum": Kind(
        "sonccert.api.verify.minima:verify_optimum",
        "objective given bound proof finding gap lowest curve",
    ),
}
# A batch may have written the result once more, for people to read; a tally has no evidence.
_NEVER_CHECKED = ("text", "latex", "rocq", "lean", "tally")
# A reader would believe each of these, in any kind of file.
_CLAIMS = {key for kind in KINDS.values() for key in f"{kind.keys} {kind.later_keys}".split()}
_CLAIMS |= {*_NEVER_CHECKED, "results"}


def kind_of(document: dict[str, Any]) -> str:
    """One of `KINDS`, or "graphs" or "theorems".

    Version 1 passes over unknown keys, so there none of them tells the kind.
    """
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


def unchecked_claims(document: dict[str, Any], kind: str) -> list[str]:
    """What a file that has passed its check still claims without evidence."""
    others = _CLAIMS - _checked_keys(document, kind)
    keys = [key for key, value in document.items() if key in others and value is not None]
    claims = [f"what stands under {key!r}" for key in keys]
    if kind == "optimum" and not (document.get("lowest") or {}).get("exact", True):
        claims.append("that the point is feasible, on which the gap rests")
    if kind == "unknowns" and document.get("escape") and document.get("cone", "any") != "any":
        claims.append("that the values stay within the cone")
    return claims


def _checked_keys(document: dict[str, Any], kind: str) -> set[str]:
    if kind == "theorems":
        return {"results"}
    checked = set(KINDS[kind].keys.split())
    if document.get("version") not in (1, 2):
        checked.update(KINDS[kind].later_keys.split())
    if kind == "statement" and "polynomial" in document:
        checked.update(_BY_CIRCUITS.split())
    if document.get("counterexample") is None:
        checked.discard("counterexample_value")
    return checked
