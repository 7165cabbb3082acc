"""Sign symmetry: averaging over the sign changes that keep a program splits its blocks."""

from collections.abc import Iterable

from sonccert.algebra.signomials import Monomial


def parity(monomial: Monomial) -> int:
    """A bit for each variable that has an odd exponent."""
    return sum(1 << i for i, k in monomial if k % 2)


class SignSymmetry:
    """The changes of the variables' signs that keep each of these monomials."""

    def __init__(self, monomials: Iterable[Monomial]) -> None:
        # The span of their parities, in echelon form: each row by its highest bit.
        self._rows: dict[int, int] = {}
        for monomial in monomials:
            if rest := self.character(monomial):
                self._rows[rest.bit_length()] = rest

    @property
    def rank(self) -> int:
        """If this is the number of variables, no change keeps them all."""
        return len(self._rows)

    def character(self, monomial: Monomial) -> int:
        """The same for two monomials that change alike, and 0 for one that every change keeps."""
        mask, rest = parity(monomial), 0
        while top := mask.bit_length():
            if top in self._rows:
                mask ^= self._rows[top]
            else:
                mask, rest = mask ^ 1 << (top - 1), rest | 1 << (top - 1)
        return rest

    def split(self, basis: Iterable[Monomial]) -> list[tuple[Monomial, ...]]:
        """The basis in groups that no square need mix."""
        groups: dict[int, list[Monomial]] = {}
        for monomial in basis:
            groups.setdefault(self.character(monomial), []).append(monomial)
        return list(map(tuple, groups.values()))
