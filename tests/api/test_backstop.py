import subprocess
import sys

import pytest

STUCK = """
import sys
from sonccert import cli
from sonccert.api import backstop, graph_commands

def forever(*arguments, **options):
    while True:
        pass

backstop._SECONDS = 0.3
setattr(graph_commands, sys.argv[1], forever)
cli.main(["cone", "1", "2", "--time-limit", "0.1"])
"""


@pytest.mark.parametrize(
    ("stuck", "message"), [("cone_representation", "Undecided"), ("cone_text", "no time to write")]
)
def test_work_that_ignores_the_time_limit_is_stopped_with_no_verdict(stuck, message):
    run = subprocess.run(
        [sys.executable, "-c", STUCK, stuck], capture_output=True, text=True, timeout=60
    )
    assert (run.returncode, run.stdout) == (3, "")
    assert message in run.stderr
