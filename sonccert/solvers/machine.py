"""The memory and the processors that this process may use.

On Linux these are limited by its control group and by each group above it, as in a container or a
SLURM job. Both versions of the control groups are read; elsewhere their files are not there.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")
# A group's limit, what it uses, and the statistic for the file cache that it can give up.
_MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.high", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
# Together these hold a quota and its period. No quota is written as "max" or -1.
_QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def free_memory() -> int:
    """In bytes."""
    import psutil

    free = int(psutil.virtual_memory().available)
    for group in _groups("memory"):
        for most, used, cache in _MEMORY_FILES:
            with suppress(OSError, ValueError):
                room = int((group / most).read_text()) - int((group / used).read_text())
                free = min(free, max(0, room + _statistic(group, cache)))
    return free


def usable_cores() -> int:
    """How many workers can run at once."""
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    cores = len(allowed) or os.cpu_count() or 1
    for group in _groups("cpu"):
        for names in _QUOTA_FILES:
            with suppress(OSError, ValueError):
                text = " ".join((group / name).read_text() for name in names)
                quota, period = map(int, text.split())
                if quota > 0 and period > 0:
                    cores = min(cores, math.ceil(quota / period))
    return cores


def _statistic(group: Path, name: str) -> int:
    with suppress(OSError, ValueError, KeyError):
        lines = (group / "memory.stat").read_text().splitlines()
        return int(dict(map(str.split, lines))[name])
    return 0


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it, as far as they are mounted."""
    with suppress(OSError, ValueError):
        places = {}
        for line in (_PROCESS / "cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                places["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
        for line in (_PROCESS / "mountinfo").read_text(errors="replace").splitlines():
            mount, _, system = line.partition(" - ")
            root, folder = mount.split()[3:5]
            kind, *_, options = system.split()
            if kind in places and (kind == "cgroup2" or controller in options.split(",")):
                inside = places[kind].is_relative_to(root)
                own = places[kind].relative_to(root) if inside else PurePosixPath()
                yield from (Path(folder, group) for group in (own, *own.parents))
