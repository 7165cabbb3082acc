"""The socket, and uvicorn on it."""

import errno
import os
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from ipaddress import ip_address

import uvicorn

from sonccert.errors import InputError
from sonccert.web.application import application

_MAX_CONNECTIONS = 200


def run(host: str, port: int, open_browser: bool) -> None:
    with listening(host, port) as listener:
        bound, port = listener.getsockname()[:2]
        name = "localhost" if ip_address(bound).is_unspecified else host
        address = f"http://{f'[{name}]' if ':' in name else name}:{port}/"
        print(f"sonccert is at {address}  (Ctrl-C stops it)", flush=True)
        if not ip_address(bound).is_loopback:
            warning = "whoever can reach this port can use the page: it asks for no password"
            print(f"sonccert: {warning}", file=sys.stderr, flush=True)
        if open_browser:
            # The socket is listening already, so the browser waits until the server has started.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        config = uvicorn.Config(
            application(host, bound),
            log_level="critical",
            lifespan="on",
            ws="none",
            proxy_headers=False,
            server_header=False,
            limit_concurrency=_MAX_CONNECTIONS,
            timeout_graceful_shutdown=1,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run(sockets=[listener])


def listening(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65_535:
        raise InputError(f"the port must be a number from 0 to 65535, not {port}")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server(
            (socket.getaddrinfo(host, port, family)[0][4][0], port), family=family
        )
    except (socket.gaierror, UnicodeError):
        raise InputError(f"{host!r} is no name or address of this machine") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is taken, perhaps by another `sonccert serve`: "
                "choose one with --port N, or any free one with --port 0"
            ) from None
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"cannot listen on {host}, port {port}: {cause}") from None
    # Else each short event after the first would wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
