"""The web server: the dashboard, and plotly.js from the installed package so that no outside host is asked."""

import gc
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from slcore_app import bundle, preview

_EARLY_PLOTLY = b'<script id="plotly" async src="/plotly.js"></script>'
_warm = threading.Event()


def plotly_js(request: Request) -> Response:
    return Response(bundle.plotly_js(), media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})


def marks(request: Request) -> JSONResponse:
    return JSONResponse(preview.answer(request.path_params["token"], request.query_params.get("c", "")))


def warm(request: Request) -> Response:
    """Answers once the library has loaded, so that the first chart is not greyed out by a waiting rerun."""
    _warm.wait()
    return Response(status_code=204, headers={"Cache-Control": "no-store"})


def quick_start(app: ASGIApp) -> ASGIApp:
    """Have the page load Plotly at once, while Python is still importing, and compress nothing for the loopback."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        is_page = False

        async def with_plotly(message: Message) -> None:
            nonlocal is_page
            if message["type"] == "http.response.start" and scope["path"] == "/" and message["status"] == 200:
                is_page = True
                message["headers"] = [header for header in message["headers"] if header[0] != b"content-length"]
            elif is_page and "body" in message:
                message["body"] = message["body"].replace(b"</head>", _EARLY_PLOTLY + b"</head>")
            await send(message)

        if scope["type"] == "http":
            scope["headers"] = [header for header in scope["headers"] if header[0] != b"accept-encoding"]
        await app(scope, receive, with_plotly)

    return serve


def warm_up() -> None:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(usual / 10)  # so that the browser's requests do not queue behind the imports
    try:
        import_module("slcore_app.shell").warm_up()
    finally:
        sys.setswitchinterval(usual)
        gc.set_threshold(100_000)
        gc.enable()
        _warm.set()


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    """Load the library while the browser is still opening."""
    threading.Thread(target=warm_up, daemon=True).start()
    yield


routes = [Route("/plotly.js", plotly_js), Route("/marks/{token}", marks), Route("/warm", warm)]
app = st.App(
    Path(__file__).with_name("dashboard.py"), routes=routes, middleware=[Middleware(quick_start)], lifespan=lifespan
)
