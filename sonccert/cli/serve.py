"""The `serve` command."""

import click

from sonccert.api.outcome import YES
from sonccert.web import DEFAULT_HOST, DEFAULT_PORT, serve

_HELP = """Serve a page to paste into, and open it in a browser.

It needs no network, and runs until Ctrl-C.
"""


def serve_command() -> click.Command:
    return click.Command(
        "serve",
        callback=_run,
        help=_HELP,
        params=[
            click.Option(
                ["--port"],
                type=click.IntRange(0, 65535),
                default=DEFAULT_PORT,
                metavar="N",
                help=f"0 is any free port. Default: {DEFAULT_PORT}.",
            ),
            click.Option(
                ["--host"],
                default=DEFAULT_HOST,
                metavar="ADDRESS",
                help=f"Where to listen. Default: {DEFAULT_HOST}, for this machine alone.",
            ),
            click.Option(["--no-browser"], is_flag=True, help="Only print the page's address."),
        ],
    )


def _run(host: str, port: int, no_browser: bool) -> int:
    serve(host, port, open_browser=not no_browser)
    return YES
