"""Results as theorems of Rocq (Coq), about the user's own polynomial over the standard reals."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from sonccert.errors import SonccertError
from sonccert.evidence.polynomials.certificate import Certificate, Evaluation
from sonccert.export.rocq import library
from sonccert.export.rocq.circuits import circuits_rocq
from sonccert.export.rocq.identifiers import Identifiers
from sonccert.export.rocq.terms import Roots, exponent, forall, power, signed_sum, wrapped
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Polynomial, term_order
from sonccert.kernel.radicals import Number
from sonccert.kernel.rationals import rational_text

__all__ = ["certificate_rocq"]

# `field` is quick while the denominators have this many bits in all, and no exponent is larger.
_FIELD_BITS = 150
_FIELD_EXPONENT = 64
# In a large identity, exponents past this are written in binary.
_UNARY_IN_RING = 12
_GROUP = 6
# With more squares than this for each circuit, the circuits themselves compile faster.
_MANY_SQUARES = 20


def certificate_rocq(certificate: Certificate) -> str:
    """A file that proves the inequality from squares or circuits, or else its negation.

    It needs only Rocq's standard library. Raises SonccertError if the result has no evidence.
    """
    squares, circuits = certificate.squares, certificate.circuits
    if circuits is not None and (squares is None or len(squares) > _MANY_SQUARES * len(circuits)):
        return circuits_rocq(certificate, circuits)
    identifiers = Identifiers(certificate.polynomial.variables)
    names = list(map(identifiers.of, certificate.polynomial.variables))
    if certificate.squares is not None:
        lemmas, theorem = _from_squares(certificate, certificate.squares, names)
    elif certificate.counterexample is not None:
        lemmas, theorem = _from_counterexample(certificate, certificate.counterexample, names)
    else:
        cause = f" ({certificate.reason})" if certificate.reason else ""
        raise SonccertError(f"there is no proof or counterexample to write in Rocq{cause}")
    modules = "QArith Qreals " * (library.RATIONAL_RING in lemmas) + "Reals Lra"
    header = f"Require Import {modules}.\nLocal Open Scope R_scope."
    return "\n\n".join([header, *lemmas, "\n".join([*identifiers.comments, theorem])]) + "\n"


def _polynomial(f: Polynomial, names: Sequence[str]) -> str:
    return signed_sum(
        (f.terms[e], [power(x, p) for x, p in zip(names, e, strict=True) if p])
        for e in sorted(f.terms, key=term_order, reverse=True)
    )


def _claim(certificate: Certificate) -> str:
    return "> 0" if certificate.strict else f">= {rational_text(certificate.bound or 0)}"


def _inequality(certificate: Certificate, names: Sequence[str]) -> str:
    signs = [f"0 <= {x} -> " for x in names if certificate.domain == "nonnegative"]
    polynomial = _polynomial(certificate.polynomial, names)
    return f"{forall(names)}{''.join(signs)}{polynomial} {_claim(certificate)}"


def _definition(f: Polynomial, names: Sequence[str]) -> str:
    parameters = f"({' '.join(names)} : R) " if names else ""
    return f"Definition f' {parameters}: R :=\n{wrapped(_polynomial(f, names))}."


def _theorem(name: str, statement: str, steps: Iterable[str]) -> str:
    lines = [
        f"Theorem {name} :",
        wrapped(statement + "."),
        "Proof.",
        *map(wrapped, steps),
        "Qed.",
    ]
    return "\n".join(lines)


def _from_counterexample(
    certificate: Certificate, at: Evaluation, names: Sequence[str]
) -> tuple[list[str], str]:
    f, point = certificate.polynomial, [f"({rational_text(x)})" for x in at.point]
    signs = ["ltac:(lra)" for _ in names if certificate.domain == "nonnegative"]
    steps = [f"intro H. pose proof ({' '.join(['H', *point, *signs])}) as C. clear H."]
    lemmas = []
    if max((p for e in f.terms for p in e), default=0) > _FIELD_EXPONENT:
        call = " ".join(["f'", *point])
        lemmas = [library.RATIONAL_RING, _definition(f, names)]
        steps.append(f"change ({call} {_claim(certificate)}) in C.")
        steps.append(f"assert ({call} = {rational_text(at.value)}) by (unfold f'; ring).")
    statement = f"~ ({_inequality(certificate, names)})"
    return lemmas, _theorem("counterexample", statement, [*steps, "lra."])


def _numbers(squares: Sequence[Square]) -> list[Number]:
    return [x for square in squares for x in (square.weight, *(c for _, c in square.terms))]


def _suits_field(certificate: Certificate, squares: Sequence[Square]) -> bool:
    """Whether the identity is rational, and small enough for the standard tactic `field`."""
    numbers = [*certificate.polynomial.terms.values(), *_numbers(squares)]
    rationals = [x for x in numbers if isinstance(x, Fraction)]
    exponents = [certificate.power, *(p for s in squares for e, _ in s.terms for p in e)]
    return (
        len(rationals) == len(numbers)
        and sum(x.denominator.bit_length() - 1 for x in rationals) <= _FIELD_BITS
        and max(exponents) <= _FIELD_EXPONENT
    )


def _group(summands: list[str]) -> None:
    """Bracket a long sum as a tree. Tactics take time for each summand times its depth."""
    size = _GROUP
    while 2 * size <= len(summands):
        for first in range(0, len(summands), size):
            summands[first] = "(" + summands[first]
            summands[min(first + size, len(summands)) - 1] += ")"
        size *= _GROUP


def _identity(
    certificate: Certificate, squares: Sequence[Square], names: Sequence[str], roots: Roots
) -> str:
    """The lemma that writes the polynomial, which is called f', as squares."""
    simple = _suits_field(certificate, squares)
    unary = _FIELD_EXPONENT if simple else _UNARY_IN_RING
    lines = []
    for square in squares:
        inside = signed_sum(
            roots.summand(c, [power(x, p, unary) for x, p in zip(names, e, strict=True) if p])
            for e, c in square.terms
        )
        lines.append(signed_sum([roots.summand(square.weight, [f"({inside})^2"])]))
    _group(lines)
    k = certificate.power
    left = " ".join(["f'", *(f"({power(x, k, unary)})" if k > 1 else x for x in names)])
    if certificate.bound:
        left += f" - ({rational_text(certificate.bound)})"
    variables = [*names, *roots.names.values()]
    if roots.names:
        proof = f"intros {'? ' * len(variables)}{roots.equation_names}. unfold f'. {roots.ring}"
    else:
        proof = f"intros. unfold f'. {'field' if simple else 'ring'}"
    right = [f"{'+' if i else '='} {line}" for i, line in enumerate(lines or ["0"])]
    return "\n".join(
        [
            "Lemma squares :",
            wrapped(f"{forall(variables)}{roots.equations}{left}"),
            *map(wrapped, [*right[:-1], right[-1] + "."]),
            f"Proof. {proof}. Qed.",
        ]
    )


def _steps(certificate: Certificate, roots: Roots, signs: Sequence[str]) -> Iterator[str]:
    """The proof of the theorem: take roots, replace the polynomial by its squares, and conclude."""
    real, k = certificate.domain == "real", certificate.power
    indices = range(1, len(certificate.polynomial.variables) + 1)
    xs, hypotheses = [f"x{i}" for i in indices], [f"H{i}" for i in indices if not real]
    call, bound = " ".join(["f'", *xs]), rational_text(certificate.bound or 0)
    yield f"{' '.join(['intros', *xs, *hypotheses])}. change ({call} {_claim(certificate)})."
    if certificate.strict:
        yield f"apply Rge_gt_trans with ({bound}); [| clear; lra]."
    degree = exponent(k, _FIELD_EXPONENT)
    for i in indices if k > 1 else ():
        if real:
            yield f"destruct (odd_root {degree} x{i} eq_refl) as (t{i} & <-)."
        else:
            yield f"destruct (nonnegative_root {degree} x{i} eq_refl H{i}) as (t{i} & _ & <-)."
    yield from roots.introductions()
    yield from signs
    arguments = [f"t{i}" for i in indices] if k > 1 else xs
    identity = " ".join(["squares", *arguments, *roots.names.values(), roots.equation_names])
    yield "apply Rminus_ge, Rle_ge." if certificate.bound else "apply Rle_ge."
    yield f"eapply Rle_trans; [| right; symmetry; exact ({identity.strip()})]."
    yield "positivity."


def _from_squares(
    certificate: Certificate, squares: Sequence[Square], names: Sequence[str]
) -> tuple[list[str], str]:
    """The lemmas, the identity last, and the theorem."""
    roots, lifted = Roots(_numbers(squares)), certificate.power > 1
    signs = [step for w in dict.fromkeys(s.weight for s in squares) for step in roots.sign_of(w)]
    wanted = {
        library.ROOTS: lifted or bool(roots.names),
        library.ODD_ROOTS: lifted and certificate.domain == "real",
        library.BETWEEN: bool(signs),
        library.RATIONAL_RING: not _suits_field(certificate, squares),
        library.POSITIVITY: True,
        _definition(certificate.polynomial, names): True,
        _identity(certificate, squares, names, roots): True,
    }
    steps = _steps(certificate, roots, signs)
    theorem = _theorem("inequality", _inequality(certificate, names), steps)
    return [lemma for lemma, needed in wanted.items() if needed], theorem
