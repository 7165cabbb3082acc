"""A proof as an assistant is told it. Data only; claims and terms are in the assistant's notation.

Each step works on the current goal, and the last one closes it.
"""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Call:
    """A lemma or a hypothesis, applied to arguments."""

    head: str
    arguments: tuple["Term", ...] = ()


Term = str | Call


def call(head: str, *arguments: Term) -> Call:
    return Call(head, arguments)


@dataclass(frozen=True)
class Have:
    """`proof` shows the claim, which becomes a hypothesis."""

    name: str
    claim: str
    proof: "Script"


@dataclass(frozen=True)
class Suffices:
    """`proof` shows the goal from the claim, which becomes the goal."""

    name: str
    claim: str
    proof: "Script"


@dataclass(frozen=True)
class Restate:
    """The theorem's statement, as it was typed, becomes `claim`, as the tactics read it."""

    claim: str
    has_new_atoms: bool


@dataclass(frozen=True)
class Introduce:
    """Variables and hypotheses of the goal. Those that come `afresh` replace all earlier ones."""

    names: tuple[str, ...]
    afresh: bool = False


@dataclass(frozen=True)
class Exact:
    term: Term


@dataclass(frozen=True)
class Apply:
    """The lemma lacks one argument for each of the `branches`. With none it lacks the new goal."""

    lemma: Call
    branches: tuple["Script", ...] = ()


@dataclass(frozen=True)
class By:
    """A tactic of the theories. Its arguments are `numbers`, and then lists of hypotheses."""

    tactic: str
    numbers: tuple[str, ...]
    hypotheses: tuple[tuple[str, ...], ...]


def by_signs(facts: Iterable[str]) -> By:
    """The goal's sign is evident from how it is written, and from the facts."""
    return By("by_signs", (), (distinct(facts),))


def by_algebra(rules: Iterable[str]) -> By:
    """The sides multiply out alike. A rule `d != 0` clears d, and `x = b` removes the power x."""
    return By("by_algebra", (), (distinct(rules),))


def by_identity(multiplier: str, total: str, facts: Iterable[str], rules: Iterable[str]) -> By:
    """multiplier·(the goal's difference) = total, by the rules; the facts give the signs."""
    return By("by_identity", (multiplier, total), (distinct(facts), distinct(rules)))


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


@dataclass(frozen=True)
class ByMeans:
    """The goal (t1 + ... + tn)^power + inner >= 0, by the AM-GM inequality with whole weights.

    The `facts` make each t nonnegative. `conditions` say that the terms are defined, and `roots`
    are the laws of their roots. Times `scale`, each exponent is whole. The integers cancel once
    they are split by the `divisors`, or are compared in arithmetic of so many `bits`.
    """

    power: int
    weights: tuple[int, ...]
    facts: tuple[str, ...]
    conditions: tuple[str, ...]
    roots: tuple[Term, ...]
    scale: int
    divisors: tuple[int, ...]
    bits: int


Tactic = Exact | By | ByMeans
Step = Have | Suffices | Restate | Introduce | Apply | Tactic
Script = tuple[Step, ...]
