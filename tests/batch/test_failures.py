"""Real processes are killed and frozen here, on this machine's workers and on Dask's."""

import json
import subprocess
import sys
import time

import psutil
import pytest

from sonccert import batch
from sonccert.errors import InputError

COUNT = 200


class Run:
    """`sonccert batch` on triangles whose maximal mediated sets hold all their lattice points."""

    def __init__(self, folder, wait_for, cluster=None):
        self.wait_for, self.cluster = wait_for, cluster
        self.jobs, self.output = folder / "jobs.jsonl", folder / "out.jsonl"
        self.jobs.write_text(
            "".join(
                json.dumps({"id": k, "anchors": [[0, 0], [side(k), 0], [0, side(k)]]}) + "\n"
                for k in range(COUNT)
            )
        )
        self.process = None

    def start(self, *options, until=5):
        place = ["--scheduler", self.cluster[0]] if self.cluster else ["--workers", "2"]
        command = [sys.executable, "-m", "sonccert", "batch", self.jobs, "-o", self.output]
        command += ["--command", "graph max", *place, *options]
        self.process = psutil.Popen(command, stderr=subprocess.PIPE, text=True)
        self.wait_for(lambda: self.process.poll() is not None or self.written() >= until)

    def written(self):
        return self.output.read_bytes().count(b"\n") if self.output.exists() else 0

    def workers(self):
        parents = self.cluster[1] if self.cluster else [self.process]
        return [child for p in parents if p.is_running() for child in p.children()]

    def finish(self):
        """The errors, once it is checked that every job has one line and the others are right."""
        summary = self.process.communicate(timeout=120)[1]
        assert self.process.returncode == 0, summary
        assert f"{COUNT} jobs" in summary
        lines = [json.loads(line) for line in self.output.read_text().splitlines()]
        assert sorted(line["id"] for line in lines) == list(range(COUNT))
        for line in lines:
            if line["status"] != "error":
                n = side(line["id"])
                assert len(line["graphs"][0]["vertices"]) == (n + 1) * (n + 2) // 2
        return [line["error"] for line in lines if line["status"] == "error"]


def side(k):
    """Large enough that the run is not over before a test on a busy machine can disturb it."""
    return 40 + 2 * (k % 5)


@pytest.fixture(params=["local", "dask"])
def run(request, tmp_path, wait_for):
    run = Run(
        tmp_path, wait_for, request.getfixturevalue("cluster") if "dask" in request.param else None
    )
    yield run
    if run.process is not None and run.process.poll() is None:
        run.process.kill()
        run.process.communicate()


def test_a_killed_run_carries_on_with_nothing_lost_torn_or_repeated(run):
    run.start(until=50)
    run.process.kill()
    run.process.communicate()
    assert 50 <= run.written() < COUNT
    kept = run.output.read_bytes()
    kept = kept[: kept.rindex(b"\n", 0, -1) + 1]
    with run.output.open("r+b") as file:
        file.truncate(len(kept) + 30)
    run.start()
    assert run.finish() == []
    assert run.output.read_bytes().startswith(kept)


def test_a_worker_that_dies_or_hangs_costs_its_job_only(run):
    run.start("--time-limit", "1", until=40)
    dying, hanging = run.workers()
    # Frozen first, so that each is sure to have a job in hand.
    dying.suspend()
    hanging.suspend()
    time.sleep(0.3)
    dying.kill()
    died, stopped = sorted(run.finish(), reverse=True)
    assert "the worker died: signal 9" in died
    assert "time limit of 1 s" in stopped and not hanging.is_running()


@pytest.mark.parametrize("run", ["local"], indirect=True)
def test_ctrl_c_leaves_no_worker_and_blames_no_job(run):
    run.start()
    workers = run.workers()
    with pytest.raises(InputError, match="another run"):
        batch.run(["x"], run.output)
    run.process.send_signal(2)
    message = run.process.communicate()[1]
    assert run.process.returncode == 130
    assert "carry on" in message and "Traceback" not in message
    assert not any(worker.is_running() for worker in workers)
    assert b'"error"' not in run.output.read_bytes()


# This one is last, as it leaves the cluster a worker short.
@pytest.mark.parametrize("run", ["dask"], indirect=True)
def test_the_jobs_of_a_lost_dask_worker_are_moved(run):
    run.start()
    run.cluster[1][0].kill()
    assert run.finish() == []
