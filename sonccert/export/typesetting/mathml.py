"""Formulas as MathML, which browsers set by themselves. latex2mathml translates our LaTeX."""

import re
from functools import lru_cache

from latex2mathml.converter import convert

from sonccert.export.typesetting.formula import Formula, atoms

# In em. Browsers do not break a formula, so a wider one is given to them in pieces.
_WIDEST = 12
_TIGHT = '<mo stretchy="false" lspace="0" rspace="0">'
# An opening bracket, a comma or a relation, as the library writes them.
_BEFORE_A_SIGN = r"(?:\(|&#x000(?:28|2C|3C|3D|3E);|&#x022(?:48|6[045]);)</mo>"
# A browser spaces an operator by its place in the row alone, where TeX knows better.
_SPACING = [
    (re.compile(r"<mo>(&#x000(?:7C|2F|2E);)</mo>"), rf"{_TIGHT}\1</mo>"),
    (re.compile(rf"({_BEFORE_A_SIGN})<mo>(?=&#x02212;)"), rf"\1{_TIGHT}"),
    (re.compile(r"<mo>(min|max)</mo>"), r"<mi>\1</mi>"),
    (re.compile(r"<mtd>"), '<mtd class="limit">'),
]


def mathml(formula: Formula, is_displayed: bool = False) -> str:
    """One <math> element for each piece between which a line may break."""
    latex: list[str] = []
    room = 0.0
    for piece in atoms(formula, _WIDEST):
        if not latex or piece.width > room:
            # The empty group keeps a leading sign binary.
            latex.append("{}" if latex else "")
            room = _WIDEST
        latex[-1] += piece.latex
        room -= piece.width
    return "<wbr>".join(_element(part, is_displayed) for part in latex if part.strip())


@lru_cache(maxsize=4096)
def _element(latex: str, is_displayed: bool) -> str:
    # Fonts raise a prime themselves, and browsers move limits beside the sign within a line.
    latex = re.sub(r"\\(sum|prod)_", r"\\\1\\limits_", latex.replace("'", r"\text{′}"))
    whole = convert(latex.strip())
    body = whole[whole.index(">") + 1 :]
    for pattern, replacement in _SPACING:
        body = pattern.sub(replacement, body)
    return ('<math displaystyle="true">' if is_displayed else "<math>") + body
