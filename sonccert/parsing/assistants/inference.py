"""The types that Lean gives to numerals and to variables that were written without one.

Lean looks at a whole comparison at once. The widest type of its leaves is that of all its
arithmetic; exponents and the arguments of functions are looked at by themselves.
"""

from collections.abc import Iterable, Iterator

from sonccert.parsing.assistants.dialects import Type
from sonccert.parsing.assistants.nodes import (
    Local,
    Node,
    Theorem,
    declared_type,
    statements,
    walk,
)


def leaves(nodes: Iterable[Node]) -> Iterator[Node]:
    """The nodes that share one type, down to those that have a type of their own."""
    waiting = list(nodes)
    while waiting:
        node = waiting.pop()
        yield node
        if node.kind == "^":
            waiting.append(node.operands[0])
        elif node.kind not in ("local", "typed") and not (node.function and node.function.result):
            waiting += node.operands


def own_type(*nodes: Node) -> Type | None:
    """None if the nodes hold nothing but numerals and variables that have no type yet."""
    return max(filter(None, map(_type_of, leaves(nodes))), default=None)


def _type_of(node: Node) -> Type | None:
    if node.local and node.local.value and not node.local.type:
        node.local.type = own_type(node.local.value)
    return declared_type(node)


def infer_types(theorem: Theorem) -> None:
    """Give each variable that has no type that of the first place where it meets one."""
    nodes = list(walk(*statements(theorem.bindings), theorem.goal))
    untyped = {x.local for x in nodes if x.local and not x.local.type and not x.local.value}
    while untyped:
        before = len(untyped)
        for node in nodes:
            for sharing, expected in _expectations(node):
                for local in _locals(sharing) & untyped if expected else ():
                    local.type = expected
                    untyped.remove(local)
        if len(untyped) == before:
            break
    for local in untyped:
        local.type = theorem.variables


def _locals(nodes: Iterable[Node]) -> set[Local]:
    return {leaf.local for leaf in leaves(nodes) if leaf.local}


def _expectations(node: Node) -> Iterator[tuple[tuple[Node, ...], Type | None]]:
    """Groups of the node's operands that share a type, and that type if it is known."""
    if node.kind == "comparison":
        yield node.operands, own_type(*node.operands)
    elif node.kind == "typed":
        yield node.operands, node.type
    elif node.function:
        yield from zip(((x,) for x in node.operands), node.function.arguments, strict=True)
    elif node.local:
        types = (parameter.type for parameter in node.local.parameters)
        yield from zip(((x,) for x in node.operands), types, strict=True)
