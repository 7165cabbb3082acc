"""Control groups, on folders that mimic those of Linux."""

import os
from types import SimpleNamespace

import psutil
import pytest

from sonccert.solvers import machine

VERSION_2 = "30 1 0:26 / {}/cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
VERSION_1 = (
    "31 1 0:27 {1} {0}/memory rw - cgroup cgroup rw,memory\n"
    "32 1 0:28 {1} {0}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    "33 1 0:29 / {0}/cpuset rw - cgroup cgroup rw,cpuset\n"
)


@pytest.fixture
def limits(monkeypatch, tmp_path):
    """The free memory and the cores under these files, on a machine with 8000 bytes and 64."""
    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8000))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def under(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return machine.free_memory(), machine.usable_cores()

    return under


def test_without_control_groups_the_machine_counts(limits):
    assert limits({}) == (8000, 64)
    assert limits({"cgroup": "nonsense", "mountinfo": "-"}) == (8000, 64)


def test_a_task_has_the_tightest_limits_of_the_groups_above_it(limits, tmp_path):
    files = {
        "cgroup": "0::/slurm/job/task\n",
        "mountinfo": VERSION_2.format(tmp_path),
        "cg/slurm/job/task/memory.max": "max\n",
        "cg/slurm/job/task/memory.current": "50\n",
        "cg/slurm/job/task/cpu.max": "max 100000\n",
        "cg/slurm/job/memory.max": "1000\n",
        "cg/slurm/job/memory.current": "700\n",
        "cg/slurm/job/memory.stat": "anon 600\ninactive_file 100\n",
        "cg/slurm/job/cpu.max": "250000 100000\n",
        "cg/slurm/cpu.max": "800000 100000\n",
        "cg/slurm/other/cpu.max": "100000 100000\n",
    }
    assert limits(files) == (400, 3)
    assert limits({"cg/slurm/job/task/memory.high": "150", "cg/cpu.max": "1 100000"}) == (100, 1)


@pytest.mark.parametrize(("root", "job"), [("/", "slurm/job"), ("/slurm/job", ".")])
def test_the_first_version_counts_too_also_where_only_a_part_is_mounted(
    limits, tmp_path, root, job
):
    files = {
        "cgroup": "5:cpuset:/\n4:memory:/slurm/job/task\n3:cpu,cpuacct:/slurm/job/task\n0::/\n",
        "mountinfo": VERSION_1.format(tmp_path, root),
        f"memory/{job}/memory.limit_in_bytes": "1000\n",
        f"memory/{job}/memory.usage_in_bytes": "700\n",
        f"cpu,cpuacct/{job}/task/cpu.cfs_quota_us": "-1\n",
        f"cpu,cpuacct/{job}/task/cpu.cfs_period_us": "100000\n",
        f"cpu,cpuacct/{job}/cpu.cfs_quota_us": "400000\n",
        f"cpu,cpuacct/{job}/cpu.cfs_period_us": "100000\n",
    }
    assert limits(files) == (300, 4)
