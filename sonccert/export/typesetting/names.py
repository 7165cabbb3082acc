"""The user's names as formulas. No two different names print alike, in plain text or in LaTeX."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sonccert.algebra.greek import TEX_GREEK
from sonccert.export.typesetting.formula import SCRIPT_SCALE, Formula, run
from sonccert.export.typesetting.letters import letters_width, math_letter

# Greek and Cyrillic letters, and the Latin or Greek ones for which a reader takes them.
_TWINS = str.maketrans(
    "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧον" + "АВСЕНІЈКМОРЅТХУаеіјорѕсухһԁԛԝ" + "ГПФкпф" + "’ʼ′‘ʹ",
    "ABEZHIKMNOPTYXov" + "ABCEHIJKMOPSTXYaeijopscyxhdqw" + "ΓΠΦκπφ" + "'''''",
)
_SMT_NAME = re.compile(r"[A-Za-z?@][A-Za-z0-9_.?!@#%&]*")
_INDEXED = re.compile(r"([^\W\d_]+)([0-9]*)((?:_[^\W_]+)*)('{0,4})")


def typeset_names(names: Sequence[str]) -> tuple[Formula, ...]:
    r"""Greek, indexed and primed names are set as such, unless two would then look alike.

    >>> [x.latex for x in typeset_names(["alpha", "x_12", "rate", "y'"])]
    ['\\alpha', 'x_{12}', '\\mathrm{rate}', "{y'}"]
    """
    confusable = lookalikes(names)
    typeset = [_literal(json.dumps(x)) if x in confusable else typeset_name(x) for x in names]
    uses = Counter(x.latex for x in typeset)
    return tuple(x if uses[x.latex] == 1 else _literal(x.text) for x in typeset)


def lookalikes(names: Sequence[str]) -> set[str]:
    """The names outside ASCII that look like another, and so must be spelt by their code points."""
    foreign = [name for name in names if not name.isascii()]
    uses = Counter(map(_skeleton, set(names))) if foreign else Counter()
    return {name for name in foreign if uses[_skeleton(name)] > 1}


def _skeleton(name: str) -> str:
    """What is left of a name for the eye."""
    plain = unicodedata.normalize("NFKD", name).translate(_TWINS)
    return "".join(c for c in plain if not _is_invisible(c))


def _is_invisible(character: str) -> bool:
    """Format characters, fillers and selectors. An accent is a mark too, but one that combines."""
    category = unicodedata.category(character)
    is_selector = category == "Mn" and not unicodedata.combining(character)
    return category == "Cf" or is_selector or "FILLER" in unicodedata.name(character, "")


def typeset_name(name: str) -> Formula:
    if not name.rstrip("'").isidentifier():
        # Unquoted, a name such as -x or x+1 would read as a formula.
        quoted = json.dumps(name, ensure_ascii=False)
        # On a page, typewriter letters hold a name of SMT-LIB together.
        return replace(_literal(name if _SMT_NAME.fullmatch(name) else quoted), text=quoted)
    match = _INDEXED.fullmatch(name)
    if not match or letters_width(name) > 14:
        return _literal(name)
    stem, digits, subscripts, primes = match.groups()
    indices = [index for index in (digits, *subscripts.split("_")) if index]
    latex = _word(stem).rstrip() + (f"_{{{','.join(map(_word, indices))}}}" if indices else "")
    index = SCRIPT_SCALE * letters_width(",".join(indices))
    width = letters_width(stem + primes) + index
    if primes:
        # In braces, so that an exponent may follow.
        return Formula(name, f"{{{latex}{primes}}}", width)
    return Formula(name, latex, width, index=index)


def _word(text: str) -> str:
    if text in TEX_GREEK.values():
        return f"\\{text} "
    latex = "".join(map(math_letter, text))
    return latex if len(text) == 1 or text.isdigit() else rf"\mathrm{{{latex}}}"


def _literal(name: str) -> Formula:
    return run([Formula(c, rf"\mathtt{{{math_letter(c)}}}", letters_width(c)) for c in name])
