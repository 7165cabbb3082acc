"""What runs in a worker process: a job's parcel, and its answer."""

import json
import pickle

from sonccert.api.backstop import LastWord, backstop
from sonccert.api.commands import COMMANDS
from sonccert.api.outcome import NO, UNDECIDED, YES
from sonccert.errors import SonccertError

# The status with which a worker ends itself.
OVERRAN = 87
_STATUSES = {YES: "found", NO: "none", UNDECIDED: "undecided"}


def failure(cause: str) -> bytes:
    return json.dumps({"status": "error", "error": cause}).encode()


def answer(job: tuple[bytes, float]) -> bytes:
    parcel, time_limit = job
    with backstop(time_limit, LastWord(exit_status=OVERRAN)):
        return _answer(parcel)


def _answer(parcel: bytes) -> bytes:
    """The command's JSON on one line, with its status first."""
    try:
        request = pickle.loads(parcel)
        outcome = COMMANDS[request.pop("command")].run(request)
        fields = json.loads(outcome.writers["json"]())
        if (format := request.get("format", "json")) != "json":
            try:
                fields[format] = outcome.writers[format]()
            except SonccertError:
                fields[format] = None
        if outcome.notes:
            fields["idle_options"] = outcome.notes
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
