"""The public interface as plain data. Run at a release, it prints the file that holds it fixed."""

import dataclasses
import importlib
import inspect
import json

import click

import sonccert
from sonccert.cli.commands import application

MODULES = ("sonccert", "sonccert.graphs", "sonccert.cones", "sonccert.batch")


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def describe(name, value):
    """Each function's parameters; of a class also its public bases and attributes."""
    if not inspect.isclass(value):
        return {name: parameters(value)}
    found = {name: parameters(value.__init__) if inspect.isfunction(value.__init__) else None}
    for base in value.__mro__[1:]:
        found[f"{name} is a {base.__name__}"] = None
    fields = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    own = [kind for kind in value.__mro__ if kind.__module__.startswith("sonccert")]
    for attribute in {*fields, *(key for kind in own for key in vars(kind))}:
        if not attribute.startswith("_"):
            member = getattr(value, attribute, None)
            found[f"{name}.{attribute}"] = (
                parameters(member) if inspect.isfunction(member) else None
            )
    return found


def commands(name, command):
    found = {name: None}
    for option in command.params:
        if isinstance(option, click.Option):
            for flag in option.opts:
                flag = f"{name} {flag}" + " VALUE" * (not option.is_flag)
                found[flag + " (required)" * option.required] = None
                for choice in getattr(option.type, "choices", ()):
                    found[f"{flag} = {choice}"] = None
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(f"{name} {word}", inner)
    return found


def interface():
    found = commands("$ sonccert", application())
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            found |= describe(f"{module.__name__}.{name}", getattr(module, name))
    graph = sonccert.maximal_graph("0 2")
    for name, value in [("maximal_graph()", graph), ("verify()", sonccert.verify(graph))]:
        found |= describe(name, type(value))
    return found


if __name__ == "__main__":
    lines = (
        f"{json.dumps(key)}: {json.dumps(value)}" for key, value in sorted(interface().items())
    )
    print("{\n" + ",\n".join(lines) + "\n}")
