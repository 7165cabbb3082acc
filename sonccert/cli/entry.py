"""The way in and out of the process. Statuses 0 and 1 are verdicts, so no failure may give them."""

import contextlib
import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from sonccert.api.outcome import BAD_INPUT, UNDECIDED
from sonccert.errors import InputError, SonccertError

# What a shell reports for SIGINT and SIGPIPE, and sysexits.h's EX_SOFTWARE.
_INTERRUPTED, _BROKEN_PIPE, _INTERNAL_ERROR = 130, 141, 70


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command line and exit with its status."""
    if owns_process := arguments is None:
        _put_off_collecting()
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        status = _fail(_INTERRUPTED, "interrupted")
    except BrokenPipeError:
        status = _BROKEN_PIPE
    except Exception as error:
        if os.environ.get("SONCCERT_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        cause = f"internal error, and no verdict: {type(error).__name__}: {error}"
        status = _fail(_INTERNAL_ERROR, f"{cause}\nSet SONCCERT_TRACEBACK=1 to see where.")
    except BaseException as error:
        # A library that calls exit(), or a panic in a solver written in Rust.
        status = _fail(_INTERNAL_ERROR, f"a library stopped the run, with no verdict: {error!r}")
    _drop_unwritable_output()
    if owns_process:
        gc.freeze()
    sys.exit(status)


def _put_off_collecting() -> None:
    """A quarter of a short run would go on looking for cycles among what imports make."""

    def from_now_on(phase: str, info: dict[str, int]) -> None:
        gc.set_threshold(50_000)

    gc.set_threshold(500_000)
    gc.callbacks.append(from_now_on)


def _run(arguments: list[str]) -> int:
    import click

    from sonccert.cli.commands import application

    # Click's own main() would exit with 1 on Ctrl-C and on a broken pipe.
    try:
        with application().make_context("sonccert", arguments) as context:
            return int(context.command.invoke(context))
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except InputError as error:
        return _fail(BAD_INPUT, str(error))
    except SonccertError as error:
        return _fail(UNDECIDED, str(error))
    except MemoryError:
        return _fail(UNDECIDED, "out of memory")


def _fail(status: int, message: str) -> int:
    with contextlib.suppress(OSError, AttributeError):
        sys.stderr.write(f"sonccert: {message}\n")
    return status


def _drop_unwritable_output() -> None:
    """Python would try to flush it again at exit, complain, and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
