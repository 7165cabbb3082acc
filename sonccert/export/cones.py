"""The cones of a geometric mean, as plain text and as LaTeX."""

from fractions import Fraction

from sonccert.cones import ConeRepresentation
from sonccert.export.explanation.document import counted
from sonccert.export.typesetting.preamble import whole_document
from sonccert.kernel.rationals import rational_text

__all__ = ["cone_latex", "cone_text"]


def _names(representation: ConeRepresentation, pattern: str) -> list[str]:
    xs = [pattern.format("x", i + 1) for i in range(len(representation.weights))]
    return xs + [pattern.format("w", i + 1) for i in range(representation.count)]


def _powers(representation: ConeRepresentation, pattern: str, raised: str) -> list[str]:
    total = sum(representation.weights)
    return [
        name if weight == total else raised.format(name, rational_text(Fraction(weight, total)))
        for name, weight in zip(
            _names(representation, pattern), representation.weights, strict=False
        )
        if weight
    ]


def _verdict(representation: ConeRepresentation) -> str:
    cones = counted(representation.count, "rotated second-order cone")
    if not representation.optimal:
        claim = f"not proved minimal: at least {representation.lower_bound:,} are needed"
        if representation.graph.by_solver:
            claim += ", by the solver's floating-point search"
    elif representation.graph.by_solver:
        claim = "minimal by the solver's floating-point search"
    else:
        claim = "proved minimal"
    return f"{cones}, {claim}. The representation is verified exactly."


def cone_text(representation: ConeRepresentation) -> str:
    """The inequality, the cones that stand for it, and what is known of their number.

    >>> from sonccert.cones import cone_representation
    >>> print(cone_text(cone_representation([2, 1])))
    Weights: 2, 1
    2 rotated second-order cones, proved minimal. The representation is verified exactly.
    <BLANKLINE>
    For x >= 0,
        t <= x1^(2/3) * x2^(1/3)
    holds exactly when there is a w >= 0 with
        t <= w1
        w1^2 <= w2 * x1
        w2^2 <= x2 * w1
    """
    names = _names(representation, "{}{}")
    lines = [
        f"Weights: {', '.join(map(rational_text, representation.weights))}",
        _verdict(representation),
        "",
        "For x >= 0,",
        f"    t <= {' * '.join(_powers(representation, '{}{}', '{}^({})'))}",
    ]
    if not representation.count:
        return "\n".join([*lines, "is linear already."])
    lines += ["holds exactly when there is a w >= 0 with", f"    t <= {names[representation.mean]}"]
    lines += [f"    {names[v]}^2 <= {names[a]} * {names[b]}" for v, a, b in representation.cones]
    return "\n".join(lines)


def cone_latex(representation: ConeRepresentation, standalone: bool = False) -> str:
    """The same as a LaTeX fragment that needs amsmath, or as a whole document."""
    pattern = "{}_{{{}}}"
    names = _names(representation, pattern)
    mean = r" \allowbreak ".join(_powers(representation, pattern, "{}^{{{}}}"))
    lines = [rf"For $x \ge 0$, the inequality $t \le {mean}$"]
    if representation.count:
        cones = [rf"{names[v]}^2 &\le {names[a]} {names[b]}" for v, a, b in representation.cones]
        rows = [", & ".join(cones[i : i + 3]) for i in range(0, len(cones), 3)]
        lines += [
            r"holds exactly when there is a $w \ge 0$",
            rf"with $t \le {names[representation.mean]}$ and",
            r"\begingroup\allowdisplaybreaks",
            r"\begin{align*}",
            ", \\\\\n".join(rows) + ".",
            r"\end{align*}",
            r"\endgroup",
        ]
    else:
        lines.append("is linear already.")
    lines.append(_verdict(representation))
    body = "\n".join(lines)
    return whole_document(f"\\sloppy\\noindent\n{body}") if standalone else body
