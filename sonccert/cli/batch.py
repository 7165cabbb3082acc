"""The `batch` command: its options, progress and closing summary."""

import contextlib
import os
import signal
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from sonccert.api.commands import COMMANDS
from sonccert.api.options import Option, flag
from sonccert.api.outcome import YES
from sonccert.cli.options import parameter
from sonccert.cli.output import check_destinations, note, write_stdout
from sonccert.cli.progress import on_terminal, status_line

if TYPE_CHECKING:
    from sonccert.batch import Summary

_HELP = """Run many jobs, on this machine's cores or on Dask.

JOBS is a JSON array of jobs, or has one job a line: a polynomial, or JSON such as

\b
    {"id": 1, "command": "bound", "polynomial": "x^4 - x"}

Each job gives one line of JSON. Run again with the same -o to carry on after an interruption.
The options from --command on are defaults for the jobs that have them.
"""
_SECONDS_BETWEEN_LOG_LINES = 10


def _job_options() -> list[Option]:
    """The options of all commands, with the choices of those that share a name joined."""
    options = {"command": Option("command", "What to run.", "prove", tuple(COMMANDS))}
    for option in (option for command in COMMANDS.values() for option in command.options):
        known = options.setdefault(option.name, option)
        if more := tuple(choice for choice in option.choices if choice not in known.choices):
            options[option.name] = Option(
                option.name, "As in the job's command.", None, known.choices + more
            )
    return [replace(option, required=False) for option in options.values()]


def batch_command() -> click.Command:
    return click.Command(
        "batch",
        callback=_run,
        help=_HELP,
        epilog="Exit status: 0 once every job has its result line, whatever the results are.",
        params=[
            click.Argument(["jobs"]),
            click.Option(["-o", "--output"], metavar="PATH", help="The file of results."),
            click.Option(
                ["-j", "--workers"],
                type=click.IntRange(1),
                metavar="N",
                help="Jobs at once on this machine. Default: one for each core.",
            ),
            click.Option(["--scheduler"], metavar="ADDRESS", help="Run on this Dask scheduler."),
            click.Option(["-q", "--quiet"], is_flag=True, help="Show no progress or summary."),
            *map(parameter, _job_options()),
        ],
    )


class _Progress:
    """A line that is redrawn on a terminal, and a new line now and then in a log."""

    def __init__(self, total: int | None, logs: bool) -> None:
        self.total, self.logs = total, logs
        self.summary: Summary | None = None
        self.logged = time.monotonic()

    def __call__(self, summary: "Summary") -> None:
        self.summary = summary
        if self.logs and time.monotonic() > self.logged + _SECONDS_BETWEEN_LOG_LINES:
            self.logged = time.monotonic()
            click.echo(self.describe(), err=True)

    def describe(self) -> str:
        summary = self.summary
        if summary is None or not (new := summary.total - summary.resumed):
            return "waiting for the first result"
        if self.total is None:
            return str(summary)
        left = (self.total - summary.total) * summary.seconds / new
        return f"{summary.total / max(self.total, 1):.0%}, about {left:.0f} s left; {summary}"


def _run(
    jobs: str,
    output: str | None,
    workers: int | None,
    scheduler: str | None,
    quiet: bool,
    **options: Any,
) -> int:
    from sonccert.batch.jobs import count_jobs
    from sonccert.batch.runs import run_into

    check_destinations(jobs, output)
    # A cluster's queue ends a run with SIGTERM, which should stop the workers as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if scheduler is not None:
        import logging

        # Dask logs tracebacks for a lost connection, which the run reports in one line.
        logging.disable(logging.ERROR)
    countable = not quiet and jobs != "-" and os.path.isfile(jobs)
    to_stdout = output is None or output == "-"
    live = on_terminal() and not quiet and not (to_stdout and os.isatty(1))
    defaults = {name: value for name, value in options.items() if value not in (None, ())}
    progress = _Progress(
        count_jobs(jobs, defaults) if countable else None, logs=not (quiet or live)
    )
    destination = write_stdout if output is None or to_stdout else output
    try:
        with status_line(progress.describe) if live else contextlib.nullcontext():
            summary = run_into(jobs, destination, workers, scheduler, defaults, progress)
    except KeyboardInterrupt:
        if not to_stdout:
            click.echo("Run the same command again to carry on.", err=True)
        raise
    for name in summary.idle_defaults:
        note(f"{flag(name)} had no effect: no job took it")
    if not quiet:
        click.echo(summary, err=True)
    return YES
