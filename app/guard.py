"""Answer only this computer's own pages."""

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

HOSTS = ("127.0.0.1", "localhost")


def _is_ours(headers: Headers) -> bool:
    """Tell whether a request's header names this machine."""
    host = headers.get("host", "")
    return host.lower().partition(":")[0] in HOSTS and set(headers.getlist("origin")) <= {f"http://{host}"}


def local_only(app: ASGIApp) -> ASGIApp:
    """Refuses another host name or origin before Streamlit, which would look up the machine's outside address."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or _is_ours(Headers(scope=scope)):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose(1008)(scope, receive, send)
        else:
            refusal = PlainTextResponse("slcore serves this computer only. Open it at 127.0.0.1 or localhost.", 403)
            await refusal(scope, receive, send)

    return serve
