"""What runs in a worker process; `pool` is the other end.

The work is done by a thread, so that the process can report its stages in the meantime.
"""

import queue
import threading
from collections.abc import Callable, Iterator

from sonccert.deadline import listener
from sonccert.errors import SonccertError
from sonccert.web import lattice, reading, statements
from sonccert.web.questions import Event, PageQuestion, Task
from sonccert.web.replies import refusal

_TASKS: dict[Task, Callable[[PageQuestion], Iterator[Event]]] = {
    "echo": reading.understood,
    "answer": statements.answered,
    "verify": statements.verified,
    "maximal": lattice.maximal,
    "minimal": lattice.minimal,
}
_STACK_BYTES = 64 * 2**20
_events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()


def answer(question: PageQuestion | None) -> Event | None:
    """The first event of a new question, or with None the next event. None follows the last."""
    if question is not None:
        threading.stack_size(_STACK_BYTES)
        threading.Thread(target=_work, args=(question,), daemon=True).start()
    return _events.get()


def _work(question: PageQuestion) -> None:
    listener.set(lambda stage: _events.put({"stage": stage}))
    try:
        for event in _TASKS[question.task](question):
            _events.put(event)
    except SonccertError as error:
        _events.put(refusal(error))
    except MemoryError:
        _events.put({"error": "there was not enough memory"})
    except Exception as error:
        _events.put({"error": f"a fault in sonccert, not in the question: {error!r}"})
    finally:
        _events.put(None)
