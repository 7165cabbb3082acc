"""Worker processes, seen from outside: started when needed, and killed past a job's time limit.

Only a process can be stopped inside a solver, or crash without harm to the others. They are plain
subprocesses: `multiprocessing` would import the caller's script again in each, and its pools give
up every pending job when one worker dies.
"""

import contextlib
import json
import os
import selectors
import signal
import subprocess
import sys
import threading

from sonccert.batch.worker import READY, failure
from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import SolverError

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from sonccert.batch.worker import serve; serve(int(sys.argv[2]))"
)
# There is a worker for each core already.
_ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM", "RAYON_NUM")
}
_SECONDS_TO_START = 120
# A job normally stops itself at its limit, and then still has to check and write what it found.
_GRACE_SECONDS, _GRACE_SHARE = 3, 0.25
# When a whole run is killed its workers may go first, and their jobs are not to blame.
_SECONDS_BEFORE_BLAME = 0.5


class _Process:
    def __init__(self) -> None:
        path = json.dumps([str(folder) for folder in sys.path])
        self.child = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, path, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            # Ctrl-C is for the run, which then ends its workers.
            start_new_session=True,
        )
        assert self.child.stdin and self.child.stdout
        self.requests, self.answers = self.child.stdin, self.child.stdout
        self.selector = selectors.PollSelector()
        self.selector.register(self.answers, selectors.EVENT_READ)

    def read_line(self, seconds: float) -> bytes:
        """The next line; empty if the process has ended."""
        deadline = Deadline.after(seconds)
        pieces = [b""]
        while not pieces[-1].endswith(b"\n"):
            if self.selector.select(min(deadline.remaining, 1)):
                pieces.append(os.read(self.answers.fileno(), 1 << 16))
                if not pieces[-1]:
                    return b""
            elif self.child.poll() is not None:
                return b""
            else:
                deadline.check()
        return b"".join(pieces)

    def close(self) -> str:
        """End the process, and say how it ended."""
        self.child.kill()
        for stream in (self.requests, self.answers):
            with contextlib.suppress(OSError):
                stream.close()
        status = self.child.wait()
        if status >= 0:
            return f"exit status {status}"
        hint = ", perhaps for want of memory" if status == -signal.SIGKILL else ""
        return f"signal {-status} ({signal.strsignal(-status)}){hint}"


class Processes:
    """As many workers as there are threads that call `answer` at once."""

    def __init__(self) -> None:
        self._idle: list[_Process] = []
        self._alive: set[_Process] = set()
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def answer(self, request: str, time_limit: float) -> bytes:
        process = self._take()
        try:
            process.requests.write(request.encode() + b"\n")
            process.requests.flush()
            line = process.read_line(time_limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS)
        except OutOfTime:
            self._discard(process)
            return failure(f"the job ran past its time limit of {time_limit:g} s and was stopped")
        except BrokenPipeError:
            line = b""
        if not line:
            self._closed.wait(_SECONDS_BEFORE_BLAME)
            return failure(f"the worker died: {self._discard(process)}")
        with self._lock:
            self._idle.append(process)
        return line[:-1]

    def _take(self) -> _Process:
        while True:
            with self._lock:
                if not self._idle:
                    break
                process = self._idle.pop()
            if process.child.poll() is None:
                return process
            self._discard(process)
        for _ in range(3):
            with self._lock:
                if self._closed.is_set():
                    raise SolverError("the run has ended")
                try:
                    process = _Process()
                except OSError as error:
                    raise SolverError(f"a worker cannot start: {error}") from None
                self._alive.add(process)
            with contextlib.suppress(OutOfTime):
                # A site's start-up files may print before the worker takes over its output.
                while line := process.read_line(_SECONDS_TO_START):
                    if line.endswith(READY):
                        return process
            cause = self._discard(process)
        raise SolverError(f"a worker cannot start: {cause}")

    def _discard(self, process: _Process) -> str:
        with self._lock:
            self._alive.discard(process)
        return process.close()

    def interrupt(self) -> None:
        """Kill every worker, so that the threads that wait for them return."""
        with self._lock:
            self._closed.set()
            for process in self._alive:
                process.child.kill()

    def close(self) -> None:
        """Release the workers, once no thread uses them."""
        for process in list(self._alive):
            self._discard(process)
