"""The one place where bytes from a file or standard input become text."""

import codecs
import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import BinaryIO

from sonccert.errors import InputError
from sonccert.limits import MAX_CHARACTERS

Path = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Of a legacy code page only the signs of Windows-1252 are read. No letter is guessed: what is ý
# there is ² under DOS.
_UNDECODED = {0xDC00 + byte: "\ufffd" for byte in range(0x80, 0x100)} | {
    0xDC00 + sign.encode("cp1252")[0]: sign for sign in "\xa0¹²³·×÷¼½¾–—µ…"
}


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, the zero bytes of the ASCII characters show the width and the byte order.
    if len(head) >= 4 and not any(head[2::4] + head[3::4]):
        return "utf-32-le"
    if len(head) >= 4 and not any(head[0::4] + head[1::4]):
        return "utf-32-be"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if 8 * max(even, odd) > len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[io.TextIOWrapper]:
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        with contextlib.ExitStack() as stack:
            if path == "-" and sys.stdin is None:
                raise InputError("standard input is closed")
            raw: BinaryIO = (
                sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            )
            buffered = io.BufferedReader(raw)  # type: ignore[type-var]
            stack.callback(buffered.detach)
            encoding = _encoding(buffered.peek()[:4096])
            errors = "surrogateescape" if encoding == "utf-8-sig" else "replace"
            stream = io.TextIOWrapper(buffered, encoding, errors)
            stack.callback(stream.detach)
            yield stream
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None


def _mended(text: str) -> str:
    return text if text.isascii() else text.translate(_UNDECODED)


def read_text(path: Path, limit: int = MAX_CHARACTERS) -> str:
    """The text of a file, or of standard input for "-", with every line ending made "\\n".

    It may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or a legacy code page.
    A byte whose meaning depends on the code page becomes U+FFFD, which the parser accepts in
    comments only.
    """
    pieces, size = [], 0
    with _opened(path) as stream:
        while piece := stream.read(1 << 20):
            size += len(piece)
            if size > limit:
                raise InputError(f"the input is longer than the limit of {limit:,} characters")
            pieces.append(_mended(piece))
    # DOS tools end a text file with Ctrl-Z.
    return "".join(pieces).removesuffix("\x1a")


def read_lines(path: Path, limit: int = MAX_CHARACTERS) -> Iterator[str]:
    """The lines of a file of any size, decoded as by `read_text`, without their endings.

    A line longer than `limit` is cut to `limit + 1` characters, so that the caller can tell.
    """
    with _opened(path) as stream:
        while line := stream.readline(limit + 1):
            rest = line
            while len(line) > limit and rest and not rest.endswith("\n"):
                rest = stream.readline(1 << 20)
            yield _mended(line).removesuffix("\n").removesuffix("\x1a")
