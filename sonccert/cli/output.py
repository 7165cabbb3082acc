"""Where a result goes, and in which format. What can be checked is checked before the work."""

import importlib.util
import os
import sys
from collections.abc import Mapping
from typing import Any

import click

from sonccert.api.commands import Command
from sonccert.api.options import flag
from sonccert.api.outcome import Outcome
from sonccert.errors import InputError, SonccertError

_ENDINGS = {
    ".json": ("json",),
    ".tex": ("latex", "tikz"),
    ".tikz": ("tikz",),
    ".v": ("rocq",),
    ".lean": ("lean",),
    ".txt": ("text",),
}
# The options that belong to a format, and so choose it: the ending that each stands for.
_OWN_OPTIONS = {
    "standalone": (".tex", "makes a LaTeX document"),
    "mathlib": (".lean", "is for Lean"),
    "lean_module": (".lean", "is for Lean"),
}
_PICTURES = (".png", ".svg", ".pdf")


def _ending(path: str | None) -> str:
    return os.path.splitext(path or "")[1].lower()


def chosen_format(command: Command, options: Mapping[str, Any], output: str | None) -> str:
    """By --format, or else by the ending of -o, or else by an option that belongs to one."""
    own = {name: meaning for name, meaning in _OWN_OPTIONS.items() if options.get(name)}
    chosen = options["format"]
    if chosen is None:
        ending = _ending(output)
        if ending in _PICTURES:
            raise InputError("-o writes text; use --figure for a picture, or --format latex")
        if ending not in _ENDINGS or (own and ending == ".txt"):
            ending = next((ending for ending, _ in own.values()), ".txt")
        chosen = next((name for name in _ENDINGS[ending] if name in command.formats), None)
        if chosen is None:
            raise InputError(
                f"a file that ends in {ending} is for {_ENDINGS[ending][0]}, and {command.name} "
                f"writes only {', '.join(command.formats)}: choose another ending, or --format"
            )
    for name, (ending, purpose) in own.items():
        if chosen not in _ENDINGS[ending]:
            raise InputError(f"{flag(name)} {purpose}, but the format is {chosen}")
    return str(chosen)


def idle_ending(chosen: str, output: str | None) -> str | None:
    """A note if the name of the file promises something other than it gets."""
    ending = _ending(output)
    if ending in ("", ".txt", ".out", ".log") or chosen in _ENDINGS.get(ending, ()):
        return None
    return f"the ending {ending} has no effect: the file gets the format {chosen}"


def note(words: str) -> None:
    click.echo(f"sonccert: note: {words}", err=True)


def check_destinations(
    source: str | None, output: str | None, figure: str | None = None, module: str | None = None
) -> None:
    taken = {os.path.realpath(source)} if source and source != "-" else set()
    for path in (output, figure, module):
        if path is None or path == "-":
            continue
        target = os.path.realpath(path)
        if not os.path.basename(path) or os.path.isdir(path):
            raise InputError(f"cannot write {path!r}: it names a folder, not a file")
        if os.path.exists(path) and not os.path.isfile(path):
            continue
        if target in taken:
            raise InputError(f"cannot write {path!r}: this run already reads or writes that file")
        taken.add(target)
        if not os.path.isdir(folder := os.path.dirname(target)):
            raise InputError(f"cannot write {path!r}: its folder does not exist")
        if not all(os.access(p, os.W_OK) for p in (folder, target) if os.path.exists(p)):
            raise InputError(f"cannot write {path!r}: permission denied")
    if figure is not None and _ending(figure) not in (".tex", ".svg"):
        if _ending(figure) not in _PICTURES:
            raise InputError(f"the name of a figure ends in {', '.join(_PICTURES)} or .tex")
        if importlib.util.find_spec("matplotlib") is None:
            raise InputError("this picture needs matplotlib: install sonccert[plot], or use .svg")


def write_stdout(data: bytes) -> None:
    """Results are UTF-8 whatever the locale, as the files of -o are."""
    if sys.stdout is None:
        raise InputError("standard output is closed")
    try:
        remaining = memoryview(data)
        while remaining:
            remaining = remaining[sys.stdout.buffer.write(remaining) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def deliver(outcome: Outcome, text: str, output: str | None, figure: str | None) -> None:
    data = (text.rstrip("\n") + "\n").encode(errors="backslashreplace")
    if output is None or output == "-":
        write_stdout(data)
    else:
        from sonccert.export.files import write_atomically

        try:
            write_atomically(output, data)
        except InputError as error:
            write_stdout(data)
            raise InputError(f"{error}; the result went to standard output") from None
    if figure is not None:
        if outcome.save_figure is None:
            raise SonccertError("there is no graph to draw")
        outcome.save_figure(figure)
