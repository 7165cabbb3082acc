"""The routes: the page's own files, and `POST /ask`, whose reply is a stream of JSON lines."""

import asyncio
import json
import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial
from importlib.resources import files

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp

from sonccert.errors import InputError
from sonccert.export.html import STYLE
from sonccert.solvers import memory
from sonccert.solvers.machine import usable_cores
from sonccert.web.guards import Guard
from sonccert.web.pool import Job, Pool, PoolFull
from sonccert.web.questions import QUICK_TASKS, Event, PageQuestion, read_question

MAX_BYTES = 8_000_000
_SECONDS_TO_SEND = 30
_HEARTBEAT = 0.5
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
# Each new process answers these first, which loads its libraries.
_NESBITT = "a/(b+c) + b/(c+a) + c/(a+b) >= 3/2 for a, b, c > 0"
_TRIANGLE = "0,0 4,0 0,4"
_QUICK_WARM_UP = PageQuestion("echo", _NESBITT), PageQuestion("maximal", anchors=_TRIANGLE)
_WARM_UP = (
    PageQuestion("answer", _NESBITT),
    PageQuestion("minimal", anchors=_TRIANGLE, targets="1,1"),
)


def application(host: str, bound: str) -> ASGIApp:
    """`host` is what the user asked to listen on, and `bound` its address."""
    count = min(max(usable_cores(), 2), 4)
    most_bytes = memory.chosen_limit() or memory.limit(None) / (count + 1)
    quick, slow = Pool(1, most_bytes, _QUICK_WARM_UP), Pool(count, most_bytes, _WARM_UP)

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        with quick.running(), slow.running():
            yield

    ask = Route("/ask", partial(_ask, quick, slow), methods=["POST"])
    return Guard(Starlette(routes=[ask, *_file_routes()], lifespan=lifespan), host, bound)


def _file_routes() -> list[Route]:
    """The files are read once, so no request reaches the file system."""
    texts = {file.name: file.read_bytes() for file in (files(__package__) / "static").iterdir()}
    texts["document.css"] = STYLE.encode()
    return [
        Route(f"/{name}".removesuffix("index.html"), partial(_file, text, _TYPES[ending]))
        for name, text in texts.items()
        if (ending := os.path.splitext(name)[1]) in _TYPES
    ]


async def _file(content: bytes, media_type: str, request: Request) -> Response:
    return Response(content, media_type=media_type)


async def _ask(quick: Pool, slow: Pool, request: Request) -> Response:
    # No other site can send this type without asking first.
    if request.headers.get("content-type", "").partition(";")[0] != "application/json":
        return _refusal(415, "a question is sent as application/json")
    try:
        body = await asyncio.wait_for(_body(request), _SECONDS_TO_SEND)
        if body is None:
            size = f"{MAX_BYTES // 10**6} MB"
            return _refusal(413, f"the page takes up to {size}; the command takes more")
        question = read_question(body)
        pool, events = quick if question.task in QUICK_TASKS else slow, asyncio.Queue[Event]()
        job = Job(question, partial(_hand_over, asyncio.get_running_loop(), events))
        pool.submit(job)
    except (TimeoutError, ClientDisconnect):
        return _refusal(408, "the question did not arrive in time")
    except InputError as error:
        return _refusal(400, str(error))
    except PoolFull:
        return _refusal(503, "too many questions are waiting: ask again in a moment")
    return StreamingResponse(_lines(pool, job, events), media_type="application/x-ndjson")


def _hand_over(loop: asyncio.AbstractEventLoop, events: asyncio.Queue[Event], event: Event) -> None:
    # The loop is closed once the server has stopped.
    with suppress(RuntimeError):
        loop.call_soon_threadsafe(events.put_nowait, event)


def _refusal(status: int, cause: str) -> Response:
    return JSONResponse({"error": cause}, status, {"Retry-After": "2"} if status == 503 else None)


async def _body(request: Request) -> bytes | None:
    """None if it is too long."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BYTES:
            return None
    return bytes(body)


async def _lines(pool: Pool, job: Job, events: asyncio.Queue[Event]) -> AsyncIterator[str]:
    """Closing the connection cancels the job. A heartbeat is how that comes to be noticed."""
    try:
        event: Event = {}
        while "done" not in event:
            try:
                event = await asyncio.wait_for(events.get(), _HEARTBEAT)
            except TimeoutError:
                ahead = pool.ahead_of(job)
                event = {} if ahead is None else {"waiting": ahead}
            yield json.dumps(event) + "\n"
    finally:
        pool.cancel(job)
