"""A theorem as it was written, before its numerals have types."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sonccert.parsing.assistants.dialects import Function, Type


@dataclass(eq=False)
class Local:
    """One binding of a name: a variable or, if it has a value, a definition."""

    name: str
    start: int
    type: Type | None = None
    value: "Node | None" = None
    parameters: tuple["Local", ...] = ()
    is_declared: bool = True
    # Why it cannot be read, which matters only if it is used.
    refusal: str = ""


class Hypothesis(NamedTuple):
    name: str | None
    statement: "Node"


Binding = Local | Hypothesis


@dataclass(frozen=True, eq=False)
class Node:
    """A term or a proposition. Each kind uses the fields that are named beside it.

    number: `text`. local: `local`, and `operands` if it is applied. call: `function`.
    sum, product, comparison: `operators`, between the operands. typed: `type`.
    forall, exists: `bindings`. Brackets, ^, negative and the connectives have operands alone.
    """

    kind: str
    start: int
    operands: tuple["Node", ...] = ()
    operators: tuple[str, ...] = ()
    text: str = ""
    type: Type | None = None
    local: Local | None = None
    function: Function | None = None
    bindings: tuple[Binding, ...] = ()


def declared_type(node: Node) -> Type | None:
    if node.local:
        return node.local.type
    return node.function.result if node.function else node.type


def statements(bindings: Iterable[Binding]) -> list[Node]:
    return [binding.statement for binding in bindings if isinstance(binding, Hypothesis)]


def walk(*nodes: Node) -> Iterator[Node]:
    """All the nodes within these, in the order in which they were written."""
    waiting = list(reversed(nodes))
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed([*statements(node.bindings), *node.operands])


@dataclass
class Theorem:
    """`bindings` stand before the colon. `numerals` is the type of a comparison without one."""

    bindings: list[Binding]
    goal: Node
    numerals: Type | None = None
    # The type of a variable that nothing gives one.
    variables: Type | None = None
    # The variables that commands before the theorem have declared.
    section: tuple[Local, ...] = ()
    notes: list[str] = field(default_factory=list)
