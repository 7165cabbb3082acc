import os
import stat
import subprocess
import sys

import pytest

from sonccert.errors import InputError
from sonccert.export.files import write_atomically

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and modes")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "proof.json"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"new")
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("proof.json", b"old")]


@posix
def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    path, link = tmp_path / ("long" * 62), tmp_path / "link"
    path.write_bytes(b"old")
    path.chmod(0o640)
    link.symlink_to(path.name)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", 0o640)


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "usual").write_bytes(b"")
    write_atomically(tmp_path / "ours", b"")
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode


@posix
def test_a_pipe_is_written_through(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"through")
    assert (os.read(reader, 99), pipe.is_fifo()) == (b"through", True)
    os.close(reader)


@posix
def test_standard_output_that_appends_to_a_file_still_appends(tmp_path):
    script = "from sonccert.export.files import *; write_atomically('/dev/stdout', b' two')"
    (log := tmp_path / "log").write_bytes(b"one")
    with log.open("ab") as stream:
        subprocess.run([sys.executable, "-c", script], stdout=stream, check=True)
    assert log.read_bytes() == b"one two"


@pytest.mark.parametrize("name", ["", "missing/file", "folder/", "nul\0"])
def test_an_impossible_path_is_bad_input(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        write_atomically(os.path.join(tmp_path, name), b"")
    assert not list(tmp_path.iterdir())
