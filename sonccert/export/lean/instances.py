"""A theorem about ordered fields, at `Rat` or at Mathlib's `ℝ`; word for word, if it was Lean."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from sonccert.export.formal.notation import wrapped
from sonccert.export.lean.syntax import RealNotation, quoted
from sonccert.export.lean.theorems import Theorem
from sonccert.kernel.expressions import ZERO, Expression, subexpressions
from sonccert.kernel.formulas import relations, sides
from sonccert.kernel.rationals import rational_text
from sonccert.parsing.questions import TheoremText

_REAL_ROOTS = {
    "sqrt": "Real.sqrt Sonccert.real_sqrt_law",
    "rpow": "(fun x y : ℝ => x^y) Sonccert.real_rpow_law",
}
_REALS = re.compile(r"ℝ|\bReal\b(?!\.)")
_DECIMAL = re.compile(r"(?<![\w.'])\d+(?:\.\d+(?:[eE][-+]?\d+)?|[eE][-+]?\d+)")
_REAL_EXPONENT = re.compile(r"ℝ|\bReal\b|\d\.\d")
_ASCRIBED = re.compile(r"(?<![\w'])\d+[\s)]*:\s*(ℝ|ℚ|Real|Rat)")
# What core Lean lacks, or what the text before a theorem defines.
_MATHLIB_ONLY = re.compile(r"Real\.|sqrt|[√‖⊔⊓π]")
_DEFINITION = re.compile(r"\b(?:def|abbrev)\s+([\w']+)")


def _parts(theorem: Theorem) -> list[Expression]:
    claim = theorem.verdict.statement
    return list(subexpressions(*sides(*claim.given, *claim.goals)))


def _exponents(typed: str) -> Iterator[str]:
    """What follows each ^: a word, or all within a pair of brackets."""
    for found in re.finditer(r"\^\s*(-?[\w.]+|-?\()", typed):
        end, depth = found.end(), int(found[1].endswith("("))
        while depth and end < len(typed):
            depth += {"(": 1, ")": -1}.get(typed[end], 0)
            end += 1
        yield typed[found.start(1) : end]


def _has_real_power(typed: str) -> bool:
    return "rpow" in typed or any(map(_REAL_EXPONENT.search, _exponents(typed)))


def _general(theorem: Theorem, field: str) -> str:
    roots = (_REAL_ROOTS[root] for root in theorem.roots)
    return " ".join([f"Sonccert.{theorem.name} ({theorem.field} := {field})", *roots])


def _equations(theorem: Theorem, field: str, typed: str) -> Iterator[str]:
    """How the functions and the decimals of the field are spelt in the general theorem."""
    parts, prefix = _parts(theorem), "Sonccert.real" if field == "ℝ" else "Sonccert.rat"
    yield from (f"{prefix}_{k}" for k in ("abs", "min", "max") if any(e.kind == k for e in parts))
    if any(e.is_root and e.operands[0].kind == "max" for e in parts):
        yield "Sonccert.real_sqrt"
    if any(re.search(r"-|ℤ|Int", exponent) for exponent in _exponents(typed)):
        yield from (f"Sonccert.{name}_power (K := {field})" for name in ("whole", "negative"))
    if _has_real_power(typed):
        yield from (f"Sonccert.real_{name}" for name in ("power", "half", "rpow"))
    tactic = "norm_num" if field == "ℝ" else "decide +kernel"
    for decimal in dict.fromkeys(_DECIMAL.findall(typed)):
        yield f"show ({decimal} : {field}) = {rational_text(Fraction(decimal))} by {tactic}"


def _restating(theorem: Theorem, field: str, call: Sequence[str], typed: str = "") -> str:
    head, equations = f"restate {field} ({' '.join(call)})", list(_equations(theorem, field, typed))
    if "\n" not in (line := wrapped(f"{head} [{', '.join(equations)}]", 1)):
        return line
    # A line must not break within a tactic that proves an equation.
    return wrapped(head, 1) + "\n    [" + ",\n     ".join(equations) + "]"


def at_rationals(theorem: Theorem, name: str) -> str:
    """For a theorem with no roots. It stands in the namespace Sonccert."""
    statement = theorem.statement("Rat")
    return f"theorem {name} :\n{wrapped(f'{statement} :=', 2)}\n  {theorem.name}"


def at_reals(theorem: Theorem, name: str) -> str:
    general = _general(theorem, "ℝ")
    variables = [quoted(theorem.names.of(x)) for x in theorem.verdict.statement.variables]
    steps = [wrapped(f"intro {' '.join(variables)}", 1)] if variables else []
    if not theorem.verdict.proofs:
        supposed = theorem.names.fresh("Claim")
        steps[:0] = [f"  intro {supposed}", wrapped(f"refine {general} ?_", 1)]
        general = supposed
    steps.append(_restating(theorem, "ℝ", [general, *variables]))
    statement = wrapped(f"{theorem.statement('ℝ', RealNotation)} := by", 2)
    return "\n".join([f"theorem {name} :", statement, *steps])


def _statement(source: TheoremText) -> str:
    return source.text[slice(*source.statement)]


def _is_respelt(theorem: Theorem, typed: str) -> bool:
    """Whether `restate` can see that the numbers of the two statements are the same.

    It cannot where a real power has a negative exponent or may have a negative base, nor where bare
    numerals are compared as natural numbers.
    """
    claim, roots = theorem.verdict.statement, (e for e in _parts(theorem) if e.is_root)
    if any(e.number.denominator > 2 and e.operands[0].kind == "max" for e in roots):
        return False
    if any("-" in text and _REAL_EXPONENT.search(text) for text in _exponents(typed)):
        return False
    numerical = (r for r in relations(*claim.given, *claim.goals) if not r.difference.variables)
    is_bare = any(r.difference.is_rational and {r.left, r.right} != {ZERO} for r in numerical)
    return not is_bare or bool(_ASCRIBED.search(typed))


def filled_in(theorem: Theorem, source: TheoremText, field: str) -> str | None:
    """The proof for a Lean theorem as it was typed, from `:=` on.

    None unless the general theorem is another spelling of it, with each variable bound at the top.
    """
    typed = _statement(source)
    if not theorem.verdict.proofs or not _is_respelt(theorem, typed):
        return None
    names: dict[str, str] = {}
    introduced = []
    for binder in source.binders:
        name = binder.name if binder.name and binder.variable else "_"
        if not binder.in_signature:
            while name != "_" and name in names.values():
                name += "'"
            introduced.append(name)
        if binder.variable and name != "_":
            names = {variable: own for variable, own in names.items() if own != name}
            names[binder.variable] = name
    variables = theorem.verdict.statement.variables
    if not names.keys() >= set(variables):
        return None
    steps = [wrapped(f"intro {' '.join(introduced)}", 1)] if introduced else []
    call = [_general(theorem, field), *map(names.__getitem__, variables)]
    definitions = source.text[: source.statement[0]] if _uses_definitions(source) else ""
    return "\n".join([":= by", *steps, _restating(theorem, field, call, definitions + typed)])


def _uses_definitions(source: TheoremText) -> bool:
    defined = _DEFINITION.findall(source.text[: source.statement[0]])
    return not set(defined).isdisjoint(re.findall(r"[\w']+", _statement(source)))


def typed_at_rationals(theorem: Theorem, source: TheoremText) -> str | None:
    """The theorem word for word, but for `Rat` in place of `ℝ`; None if that needs Mathlib."""
    typed = _statement(source)
    if _MATHLIB_ONLY.search(typed) or _has_real_power(typed) or _uses_definitions(source):
        return None
    if (proof := filled_in(theorem, source, "Rat")) is None:
        return None
    typed = re.sub(r"^lemma", "theorem", _REALS.sub("Rat", typed).replace("ℚ", "Rat"))
    lines = ["open Sonccert.AsTyped in"] if re.search(r"[|ℕℤ∈∉]|\babs\b", typed) else []
    if re.search(r"\bvariable\b", source.text[: source.statement[0]]):
        declared = [b.name for b in source.binders if b.variable and b.name and b.in_signature]
        lines += [f"variable ({' '.join(declared)} : Rat) in"] if declared else []
    return "\n".join([*lines, f"{typed} {proof}"])


def typed_in_mathlib(theorem: Theorem, source: TheoremText) -> str | None:
    """The proof for the theorem in its own file, which is about `ℝ`, or else about `ℚ`."""
    if _REALS.search(_statement(source)) or not re.search(r"ℚ|\bRat\b", source.text):
        return filled_in(theorem, source, "ℝ")
    is_plain = not theorem.roots and all(e.kind != "abs" for e in _parts(theorem))
    return filled_in(theorem, source, "Rat") if is_plain else None
