"""The tree of commands, built from the table in `sonccert.api.commands`."""

import math
import os
import sys
from functools import partial
from typing import Any

import click

from sonccert.api.backstop import LastWord, backstop
from sonccert.api.commands import COMMANDS, Command
from sonccert.api.outcome import UNDECIDED, Outcome
from sonccert.cli.batch import batch_command
from sonccert.cli.options import SignedCommand, parameter
from sonccert.cli.output import check_destinations, chosen_format, deliver, idle_ending, note
from sonccert.cli.progress import stages
from sonccert.cli.serve import serve_command
from sonccert.deadline import DEFAULT_TIME_LIMIT
from sonccert.errors import InputError, SonccertError
from sonccert.limits import MAX_CHARACTERS, MAX_PROOF_CHARACTERS

_HELP = """Exact, readable proofs of polynomial inequalities.

\b
    sonccert prove "x^4 + y^4 + 1 >= 2*x*y"
"""
_STATUSES = "Exit status: 0 yes, 1 no, 2 bad input or usage, 3 undecided."
_ARGUMENTS = {
    "polynomial": (
        "POLY",
        "POLY is a formula in quotes, or - for standard input.",
    ),
    "claims": ("CLAIM...", "Each CLAIM is a formula in quotes, or - for standard input."),
    "result": ("FILE", "FILE is what --format json wrote, or - for standard input."),
    "weights": ("WEIGHT...", "The weights are whole numbers, fractions or decimals."),
}


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


def application() -> click.Command:
    root = _InOrder(
        "sonccert",
        help=_HELP,
        epilog=_STATUSES,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    graph = _InOrder("graph", help="Find minimal and maximal mediated graphs.")
    for command in COMMANDS.values():
        if command.name.startswith("graph "):
            root.add_command(graph)
            graph.add_command(_click_command(command))
        else:
            root.add_command(_click_command(command))
    root.add_command(batch_command())
    root.add_command(serve_command())
    return click.version_option(package_name="sonccert", message="%(prog)s %(version)s")(root)


def _click_command(command: Command) -> click.Command:
    parameters: list[click.Parameter] = []
    explanation = ""
    if command.argument:
        metavar, explanation = _ARGUMENTS[command.argument]
        parameters.append(click.Argument(["words"], nargs=-1, metavar=metavar))
    if command.argument in ("polynomial", "claims"):
        reading = f"Read {metavar.strip('.')} from a file."
        parameters.append(click.Option(["--file"], metavar="PATH", help=reading))
    parameters += map(parameter, command.all_options)
    parameters.append(click.Option(["-o", "--output"], metavar="PATH", help="Write to a file."))
    if command.draws:
        drawing = "Also save a picture: .png, .svg, .pdf or .tex."
        parameters.append(click.Option(["--figure"], metavar="PATH", help=drawing))
    return SignedCommand(
        command.name.split()[-1],
        callback=partial(_run, command),
        params=parameters,
        help=f"{command.help}\n\n{explanation}",
        short_help=command.help,
        epilog=_STATUSES,
    )


def _run(
    command: Command,
    output: str | None,
    words: tuple[str, ...] = (),
    file: str | None = None,
    figure: str | None = None,
    **options: Any,
) -> int:
    options["format"] = chosen_format(command, options, output)
    if remark := idle_ending(options["format"], output):
        note(remark)
    if command.argument == "weights":
        options["weights"] = " ".join(words) or None
    elif command.argument == "claims":
        options["claims"] = _claims(command, words, file)
    elif command.argument:
        file = _source(command, words, file)
    for source in (file, options.get("samples")):
        check_destinations(source, output, figure, options.get("lean_module"))
    if command.argument in ("polynomial", "result"):
        options[command.argument] = words[0] if file is None else _read(command, file)
    # `verify` has no time limit: it counts its work.
    time_limit = options.get("time_limit", math.inf)
    word = LastWord()
    try:
        with backstop(DEFAULT_TIME_LIMIT if time_limit is None else time_limit, word), stages():
            outcome = _outcome(command, options, words[0] if file is None and words else "")
            word.message = "there was no time to write the result"
            # A no stands as it is. A yes would promise a file that is not there.
            word.exit_status = outcome.exit_status or UNDECIDED
            writers = {**outcome.writers, **(outcome.beside_figure if figure else {})}
            text = writers[options["format"]]()
        for remark in outcome.notes:
            note(remark)
        deliver(outcome, text, output, figure)
    except SonccertError as error:
        if isinstance(error, InputError):
            raise
        click.echo(f"sonccert: {error}", err=True)
        return word.exit_status
    return outcome.exit_status


def _outcome(command: Command, options: dict[str, Any], typed: str) -> Outcome:
    try:
        return command.run(options)
    except InputError as error:
        if command.argument == "polynomial" and os.path.isfile(typed):
            raise InputError(f"{error}\nTo read the file of this name, write --file.") from None
        raise


def _source(command: Command, words: tuple[str, ...], file: str | None) -> str | None:
    """The file to read, or None if the argument is the polynomial itself."""
    given = len(words) + (file is not None)
    if command.argument == "result":
        if given != 1:
            raise click.UsageError("Give one FILE, or - for standard input.")
        return words[0]
    if not given:
        raise click.UsageError("Give a polynomial, --file PATH, or - for standard input.")
    if given > 1:
        raise click.UsageError("Give one polynomial: in quotes, or with --file, and not both.")
    return "-" if words == ("-",) else file


def _claims(command: Command, words: tuple[str, ...], file: str | None) -> list[str]:
    if not words and file is None:
        raise click.UsageError("Give each claim in quotes, --file PATH, or - for standard input.")
    claims = [_read(command, word) if word == "-" else word for word in words]
    return claims if file is None else [*claims, _read(command, file)]


def _read(command: Command, file: str) -> str:
    from sonccert.parsing import read_text

    if file == "-" and sys.stdin is not None and sys.stdin.isatty():
        click.echo("Reading standard input; end it with Ctrl-D.", err=True)
    return read_text(file, MAX_PROOF_CHARACTERS if command.argument == "result" else MAX_CHARACTERS)
