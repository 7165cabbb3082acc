"""The file of results, which is also the only record of what has been done.

Lines are only appended, so a kill can tear the last line and no other. Each names its job by
number and fingerprint, which is how a later run knows that its jobs are the same.
"""

import contextlib
import json
import os
import re
import stat
import sys
import time
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator

from sonccert.batch.jobs import Job
from sonccert.errors import InputError

if sys.platform != "win32":
    import fcntl

_SECONDS_BETWEEN_SYNCS = 5
_MAX_JOBS = 10**9
_OPENING = b'{"job": '


def result_line(job: Job, answer: bytes) -> bytes:
    head = json.dumps({"job": job.number, "id": job.id, "fingerprint": job.fingerprint})
    return head[:-1].encode() + b", " + answer[1:] + b"\n"


def status_of(answer: bytes) -> str:
    return answer[:40].split(b'"')[3].decode()


class ResultsFile:
    """An open, locked file of results."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)
        self.statuses: Counter[str] = Counter()
        # For each job number its fingerprint, or 0 if it has no result yet.
        self._done = array("Q")
        self._intact = 0
        self._synced = time.monotonic()
        with self._errors():
            self._file = open(path, "ab", buffering=0)  # noqa: SIM115
        try:
            self._regular = stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
            if self._regular:
                with self._errors():
                    self._lock()
                    self._read()
        except BaseException:
            self._file.close()
            raise

    @contextlib.contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"cannot write {self.path!r}: {error.strerror}") from None

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"{self.path} {cause}. It is unchanged: choose another file, or remove it"
        )

    def _lock(self) -> None:
        try:
            if sys.platform != "win32":
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another run is writing to {self.path}") from None
        except OSError:
            pass  # Some clusters' file systems have no locks.

    def _read(self) -> None:
        with open(self.path, "rb") as lines:
            for count, line in enumerate(lines, 1):
                torn = count > 1 or _OPENING.startswith(line[: len(_OPENING)])
                if torn and not line.endswith(b"\n"):
                    return
                if line.strip():
                    self._note(count, line)
                self._intact += len(line)

    def _note(self, count: int, line: bytes) -> None:
        try:
            fields = json.loads(line)
            number, fingerprint, status = fields["job"], fields["fingerprint"], fields["status"]
            valid = type(number) is int and 0 < number <= _MAX_JOBS and isinstance(status, str)
            valid = valid and bool(re.fullmatch("[0-9a-f]{16}", fingerprint))
        except (ValueError, LookupError, TypeError, RecursionError):
            valid = False
        if not valid or not line.endswith(b"\n"):
            raise self._refusal(f"has something other than a batch result on line {count}")
        if number > len(self._done):
            self._done.frombytes(bytes(8 * (number - len(self._done))))
        if self._done[number - 1]:
            raise self._refusal(f"has two results for job {number}")
        self._done[number - 1] = int(fingerprint, 16) | 1
        self.statuses[status] += 1

    def remaining(self, jobs: Iterable[Job]) -> Iterator[Job]:
        """The jobs that have no result. None is given until all that have one are matched."""
        jobs, skipped = iter(jobs), []
        for number, fingerprint in enumerate(self._done, 1):
            if (job := next(jobs, None)) is None:
                cause = f"has a result for job {len(self._done)}, but the jobs end at {number - 1}"
                raise self._refusal(cause)
            if not fingerprint:
                skipped.append(job)
            elif all(fingerprint != int(own, 16) | 1 for own in job.fingerprints()):
                cause = f"holds the results of different jobs: job {number} or its options changed"
                raise self._refusal(cause)
        del self._done[:]
        if self._regular and os.fstat(self._file.fileno()).st_size > self._intact:
            with self._errors():
                self._file.truncate(self._intact)
        yield from skipped
        yield from jobs

    def append(self, line: bytes) -> None:
        with self._errors():
            while line:
                line = line[self._file.write(line) :]
            if time.monotonic() > self._synced + _SECONDS_BETWEEN_SYNCS:
                self._sync()

    def _sync(self) -> None:
        if self._regular:
            os.fsync(self._file.fileno())
        self._synced = time.monotonic()

    def close(self) -> None:
        with self._errors(), self._file:
            self._sync()
