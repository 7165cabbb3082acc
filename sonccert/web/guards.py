"""Who is heard: the page itself, under a name that is this machine's.

Any site that is open in the browser can send requests to loopback, or point a name of its own at
it. The first shows in `Origin`, and the second in `Host`.
"""

import re
import socket
from ipaddress import ip_address

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HOST = re.compile(r"(?:\[(?P<address>[0-9a-f:.]+)\]|(?P<name>[0-9a-z._-]+))(?::[0-9]{1,5})?")
# The page runs no script and loads nothing but its own files, whatever gets into it.
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    """`host` is what the user asked to listen on, and `bound` its address."""

    def __init__(self, app: ASGIApp, host: str, bound: str) -> None:
        self._app, self._bound = app, ip_address(bound)
        self._names = {"localhost", host.lower()}
        if not self._bound.is_loopback:
            own = socket.gethostname().lower()
            self._names |= {own, f"{own}.local"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self._app
        if scope["type"] == "http" and (cause := self._refusal(scope)):
            app = JSONResponse({"error": cause}, 403)
        await app(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if not self._is_ours(host):
            return "The page is not served under this host name. Start it with --host NAME."
        own = f"http://{host}"
        is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        # A link from elsewhere may open the page, and do nothing more.
        if headers.get("origin", own).lower() != own or (is_foreign and scope["method"] != "GET"):
            return "Requests from other sites are refused."
        return None

    def _is_ours(self, host: str) -> bool:
        if not (match := _HOST.fullmatch(host)):
            return False
        name = match["address"] or match["name"]
        try:
            address = ip_address(name)
        except ValueError:
            return name in self._names
        return address.is_loopback or address == self._bound or self._bound.is_unspecified
