"""`sonccert batch` as a whole process: throughput on one and two workers, and peak memory.

The peer for throughput is the same jobs in a plain loop, and in two such loops side by side, which
shows how much a second core of this machine can give at most.
"""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

LOOP = """
import sys, sonccert
for line in open(sys.argv[1]).readlines()[int(sys.argv[2])::int(sys.argv[3])]:
    sonccert.prove(line).to_json()
"""


def batch(jobs, workers):
    output = jobs.with_suffix(".out")
    return [sys.executable, "-m", "sonccert", "batch", jobs, "-q", "-o", output, f"-j{workers}"]


def seconds(commands):
    start = time.perf_counter()
    statuses = [process.wait() for process in list(map(subprocess.Popen, commands))]
    assert not any(statuses)
    return time.perf_counter() - start


def check(jobs, count, status):
    with jobs.with_suffix(".out").open() as lines:
        assert sum(json.loads(line)["status"] == status for line in lines) == count


def throughput(jobs, count):
    jobs.write_text(
        "".join(f"{k + 3}*x^6 + 7*y^8 + 10 - 5*x^{1 + k % 3}*y^{1 + k % 2}\n" for k in range(count))
    )
    print(f"| {count:,} proofs | jobs a second, 1 worker | 2 workers | ratio |")
    print("| --- | ---: | ---: | ---: |")
    loops, batches = [], []
    for n in (1, 2):
        loop = [[sys.executable, "-c", LOOP, jobs, str(k), str(n)] for k in range(n)]
        loops.append(count / seconds(loop))
        batches.append(count / seconds([batch(jobs, n)]))
        check(jobs, count, "proved")
        jobs.with_suffix(".out").unlink()
    for name, (one, two) in {"plain loops": loops, "`sonccert batch`": batches}.items():
        print(f"| {name} | {one:.0f} | {two:.0f} | {two / one:.2f} |", flush=True)


def peak_megabytes(command):
    """Of the main process and of the largest worker."""
    process, main, worker = psutil.Popen(command), 0, 0
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            main = max(main, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        time.sleep(0.05)
    assert process.returncode == 0
    return main / 1e6, worker / 1e6


def memory(jobs, counts):
    print("\n| maximal graphs | seconds | main, MB | a worker, MB | main when run again, MB |")
    print("| ---: | ---: | ---: | ---: | ---: |")
    for count in counts:
        with jobs.open("w") as file:
            for k in range(count):
                anchors = [[2 * k, 0], [2 * k + 4, 2], [2 * k + 2, 4]]
                print(json.dumps({"command": "graph max", "anchors": anchors}), file=file)
        start = time.perf_counter()
        main, worker = peak_megabytes(batch(jobs, 2))
        taken = time.perf_counter() - start
        again, _ = peak_megabytes(batch(jobs, 2))
        check(jobs, count, "found")
        jobs.with_suffix(".out").unlink()
        print(f"| {count:,} | {taken:.1f} | {main:.1f} | {worker:.1f} | {again:.1f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--proofs", type=int, default=4000)
    parser.add_argument("--graphs", type=int, nargs="*", default=[10_000, 100_000])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        jobs = Path(folder) / "jobs.txt"
        if options.proofs:
            throughput(jobs, options.proofs)
        if options.graphs:
            memory(jobs, options.graphs)


if __name__ == "__main__":
    main()
