"""The local page.

`server` listens, `guards` decide who is heard, and `application` turns a request into one of the
`questions`. A process of a `pool` answers it: `worker` runs `reading`, `statements` or `lattice`
there, and their events stream back to the page in `static`.
"""

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 8765


def serve(host: str = DEFAULT_HOST, port: int = DEFAULT_PORT, open_browser: bool = True) -> None:
    """Serve the page until Ctrl-C. Port 0 is any free one. InputError if it cannot listen there."""
    from sonccert.web.server import run

    run(host, port, open_browser)
