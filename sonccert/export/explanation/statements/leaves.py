"""The words for a `Decomposition` inside a proof: its polynomial is named, and then taken apart."""

from sonccert.export.explanation.decomposition import behind_the_squares, by_decomposition
from sonccert.export.explanation.document import listing
from sonccert.export.explanation.named import NamedPolynomial
from sonccert.export.explanation.statements.place import Place
from sonccert.export.explanation.statements.prose import sides
from sonccert.export.typesetting.formula import Formula, integer, related
from sonccert.export.typesetting.notation import Notation
from sonccert.kernel.polynomial import minus
from sonccert.kernel.rules import Decomposition

# So many leaves of one proof show their circuits and graphs.
_LEAVES_IN_FULL = 12


def write_decomposition(place: Place, leaf: Decomposition, earlier: int) -> None:
    """Only the first leaf of a proof, which has no `earlier` ones, defines its terms."""
    t, prose = place.typesetter, place.prose
    taken = [name.letter for name in place.names]
    letters = _letters(place, leaf, taken)
    f = t.fresh("pqPQ", [*taken, *letters])
    polynomial = minus(leaf.polynomial, -leaf.margin)
    named = NamedPolynomial(polynomial, leaf.domain, leaf.margin, Notation(tuple(letters)), f)
    difference = sides(place.sequent.goal)
    subject = f"Indeed, {difference}" if prose.opener == "Indeed, " else difference.capitalize()
    prose.write(f"{subject} is ", named.definition(), ".")
    prose.insert(by_decomposition(named, leaf, "", brief=True))
    if not place.brief and earlier < _LEAVES_IN_FULL:
        prose.insert(behind_the_squares(named, leaf, defining=not earlier))


def _letters(place: Place, leaf: Decomposition, taken: list[Formula]) -> list[Formula]:
    """A name for each base. One that is no variable gets a new letter, and a sentence says so."""
    t, letters, definitions = place.typesetter, list[Formula](), []
    for base in leaf.bases:
        if base.kind == "variable" and t.names[base.name] not in letters:
            letters.append(t.names[base.name])
            continue
        letters.append(t.fresh("uvwrst", [*taken, *letters]))
        definition = related(letters[-1], "=", t.expression(base))
        is_signed = leaf.domain == "nonnegative" and not base.is_root
        definitions.append(related(definition, ">=", integer(0)) if is_signed else definition)
    if definitions:
        place.prose.write("Put ", listing(definitions), ".")
    return letters
