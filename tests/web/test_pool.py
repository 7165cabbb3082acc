import queue

import pytest

from sonccert.web.pool import MAX_WAITING, Job, Pool, PoolFull
from sonccert.web.questions import PageQuestion
from tests.web.served import ENDLESS, PATIENCE

ECHO = PageQuestion("echo", "x >= 0")


def submitted(pool, question):
    """The job, and an iterator over its events."""
    heard = queue.SimpleQueue()
    pool.submit(job := Job(question, heard.put))
    return job, iter(lambda: heard.get(timeout=PATIENCE), {"done": True})


def test_the_line_has_an_end_and_cancelling_makes_room():
    pool = Pool(1, 2**30, ())
    jobs = [submitted(pool, ECHO)[0] for _ in range(MAX_WAITING)]
    with pytest.raises(PoolFull):
        submitted(pool, ECHO)
    pool.cancel(jobs[0])
    assert pool.ahead_of(submitted(pool, ECHO)[0]) == MAX_WAITING - 1


def test_cancelled_work_is_stopped_and_the_next_question_gets_a_new_process():
    pool = Pool(1, 2**34, ())
    with pool.running():
        job, endless = submitted(pool, PageQuestion(**ENDLESS))
        _, following = submitted(pool, ECHO)
        assert "stage" in next(endless)
        pool.cancel(job)
        assert list(endless)[-1] == {"error": "it was cancelled"}
        assert "<math" in next(following)["html"]


def test_work_that_needs_too_much_memory_is_stopped():
    pool = Pool(1, 2**20, ())
    with pool.running():
        _, events = submitted(pool, PageQuestion(**ENDLESS))
        assert list(events)[-1] == {"error": "the work needed more than 1 MB, and was stopped"}


def test_work_that_overruns_its_time_is_stopped(monkeypatch):
    monkeypatch.setattr("sonccert.web.pool._OVERTIME_SECONDS", -900)
    pool = Pool(1, 2**34, ())
    with pool.running():
        _, events = submitted(pool, PageQuestion(**ENDLESS))
        assert "past its time limit" in list(events)[-1]["error"]
