"""A worker process: a request a line on standard input, an answer a line on standard output."""

import json
import os
import sys
import threading
import time
from typing import Any

from sonccert.api.commands import COMMANDS, NO, UNDECIDED, YES
from sonccert.errors import SonccertError

READY = b"ready\n"
_STATUSES = {YES: "found", NO: "none", UNDECIDED: "undecided"}


def failure(cause: str) -> bytes:
    return json.dumps({"status": "error", "error": cause}).encode()


def answer(request: dict[str, Any]) -> bytes:
    """The command's JSON on one line, with its status first."""
    try:
        outcome = COMMANDS[request.pop("command")].run(request)
        fields = json.loads(outcome.writers["json"]())
        if (format := request.get("format", "json")) != "json":
            try:
                fields[format] = outcome.writers[format]()
            except SonccertError:
                fields[format] = None
    except SonccertError as error:
        return failure(str(error))
    except MemoryError:
        return failure("out of memory")
    except Exception as error:
        return failure(f"internal error: {type(error).__name__}: {error}")
    status = _STATUSES[outcome.exit_status]
    if "holds" in fields:
        status = "holds" if fields["holds"] else "fails"
    return json.dumps({"status": status} | fields).encode()


def _follow(parent: int) -> None:
    """End this process if the run is killed in the middle of a long job."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


def serve(parent: int) -> None:
    # Whatever a solver prints must not pass for an answer.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    threading.Thread(target=_follow, args=(parent,), daemon=True).start()
    try:
        answers.write(READY)
        answers.flush()
        for line in sys.stdin.buffer:
            if line.endswith(b"\n"):
                answers.write(answer(json.loads(line)) + b"\n")
                answers.flush()
    except BrokenPipeError:
        os._exit(0)
