"""A job's Python values: sent to a worker unchanged, and described so that a later run knows them.

Nothing that is run goes through text, which would round floats and lose a symbol's assumptions.
"""

import dataclasses
import io
import json
import os
import pickle
from collections.abc import Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast

from sonccert.errors import InputError
from sonccert.kernel.rationals import rational_text
from sonccert.parsing import read_statement

_LIBRARIES = ("builtins", "numpy", "sympy", "scipy", "pandas", "sonccert")
_OPERATIONS = ("is_Add", "is_Mul", "is_Pow", "is_Relational", "is_Function")


def _is_sympy(value: object) -> bool:
    return any(kind.__module__ == "sympy.core.basic" for kind in type(value).__mro__)


def _unevaluated(kind: Any, arguments: tuple[Any, ...]) -> Any:
    return kind(*arguments, evaluate=False)


def _poly(kind: Any, terms: dict[Any, Any], generators: tuple[Any, ...], domain: str) -> Any:
    return kind.from_dict(terms, *generators, **({"domain": domain} if domain else {}))


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if _is_sympy(value):
            # Unpickling would simplify: x/x would lose its condition, and x² >= 0 become True.
            if any(getattr(value, operation) for operation in _OPERATIONS):
                return _unevaluated, (type(value), value.args)
            if value.is_Poly:
                domain = str(value.domain) if value.domain.is_FiniteField else ""
                return _poly, (type(value), value.as_dict(), value.gens, domain)
        elif type(value).__module__.partition(".")[0] not in _LIBRARIES or isinstance(
            value, Mapping
        ):
            # A worker cannot import the caller's own classes, such as a named tuple.
            if isinstance(value, str):
                return str, (str.__str__(value),)
            for kind, plain in ((Mapping, dict), (tuple, tuple), (Sequence, list), (int, int)):
                if isinstance(value, kind):
                    return plain, (cast(Any, plain)(value),)
        return NotImplemented


def pack(request: dict[str, Any]) -> bytes:
    try:
        _Packer(parcel := io.BytesIO()).dump(request)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(f"the job cannot be sent to a worker: {error}") from None
    return parcel.getvalue()


def description(value: object) -> str:
    """JSON that is the same in every process, and differs where the meaning does."""
    return json.dumps(_plain(value), sort_keys=True)


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | float):
        return value
    if isinstance(value, int):
        return value if value.bit_length() < 14_000 else rational_text(value)
    if isinstance(value, Fraction | Decimal):
        return rational_text(value) if isinstance(value, Fraction) else str(value)
    if isinstance(value, Mapping):
        if all(isinstance(key, str | int) for key in value):
            return {key: _plain(entry) for key, entry in value.items()}
        return sorted(map(description, value.items()))
    if _is_sympy(value):
        return _symbolic(value)
    if isinstance(value, Set):
        return sorted(map(description, value))
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return [_plain(entry) for entry in value]
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        return _plain(value.to_dict("list"))
    if hasattr(value, "toarray"):
        return _plain(value.toarray())
    if hasattr(value, "tolist"):
        # The shortest decimal of a narrow float is not that of the double it widens to.
        narrow = str(getattr(value, "dtype", "")) in ("float32", "float16", "float128")
        return _plain((value.astype(str) if narrow else value).tolist())
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return [_plain(getattr(value, field.name)) for field in dataclasses.fields(value)]
    if hasattr(value, "_mpf_") or hasattr(value, "denominator") or hasattr(value, "as_expr"):
        return str(value)
    raise InputError(f"a job cannot hold this {type(value).__name__}")


def _symbolic(value: Any) -> Any:
    if value.is_Rational:
        return rational_text(Fraction(value.p, value.q))
    if value.is_Float:
        return ["Float", [_plain(int(part)) for part in value._mpf_], value._prec]
    if value.args:
        return [type(value).__name__, *map(_plain, value.args)]
    facts = {fact: truth for fact, truth in value.assumptions0.items() if fact != "commutative"}
    return [str(value), facts] if facts else str(value)


def written_out(request: dict[str, Any]) -> str | None:
    """The description that release 0.1.0 gave a job whose polynomial is an object: as text."""
    if isinstance(request.get("polynomial", ""), str | list | tuple):
        return None
    try:
        statement = read_statement(request["polynomial"], request.get("vars"))
    except InputError:
        return None
    names = statement.polynomial.variables
    terms = [
        "*".join([rational_text(c), *(f"{x}**({p})" for x, p in zip(names, e, strict=True) if p)])
        for e, c in sorted(statement.polynomial.terms.items())
    ]
    text = (" + ".join(terms) or "0") + (" > 0" if statement.strict else "")
    return description(request | {"polynomial": text, "vars": names})
