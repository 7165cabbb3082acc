"""Writing a file so that it is never seen half-written."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from sonccert.errors import InputError

__all__ = ["write_atomically"]


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path` in one step: a failure leaves what was there before.

    A symbolic link is followed, and a file that is replaced keeps its permissions. What cannot be
    replaced, such as a pipe, a terminal or /dev/stdout, is written to directly.
    """
    name = os.fspath(path)
    try:
        try:
            old = os.stat(name)
        except FileNotFoundError:
            old = None
        if not os.path.basename(name) or (old and stat.S_ISDIR(old.st_mode)):
            raise InputError(f"cannot write {name!r}: it names a folder, not a file")
        if old and (not stat.S_ISREG(old.st_mode) or _names_descriptor(name)):
            with open(name, "ab") as stream:
                stream.write(data)
        elif old and not os.access(name, os.W_OK):
            raise InputError(f"cannot write {name!r}: the file is read-only")
        else:
            _replace(Path(os.path.realpath(name)), data, old)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {name!r}: {cause}") from None


def _names_descriptor(name: str) -> bool:
    """Whether the name leads through /dev/fd: replacing that file would lose the shell's `>>`."""
    while os.path.realpath(folder := os.path.dirname(name)) != os.path.realpath("/dev/fd"):
        if not os.path.islink(name):
            return False
        name = os.path.join(folder, os.readlink(name))
    return True


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".sonccert-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if old:
                with suppress(OSError, AttributeError):
                    os.chown(draft, old.st_uid, old.st_gid)
                os.chmod(draft, stat.S_IMODE(old.st_mode))
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
