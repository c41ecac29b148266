"""The web server: the dashboard, and plotly.js from the installed package so that no outside host is asked."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from slcore_app import preview


def plotly_js(request: Request) -> FileResponse:
    path = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return FileResponse(str(path), media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})


def marks(request: Request) -> JSONResponse:
    return JSONResponse(preview.answer(request.path_params["token"], request.query_params.get("c", "")))


def uncompressed(app: ASGIApp) -> ASGIApp:
    """Compressing megabytes of scripts for a trip over the loopback would only delay the first chart."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            scope["headers"] = [header for header in scope["headers"] if header[0] != b"accept-encoding"]
        await app(scope, receive, send)

    return serve


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    """Load the library while the browser is still opening."""
    threading.Thread(target=lambda: import_module("slcore_app.shell").warm_up(), daemon=True).start()
    yield


routes = [Route("/plotly.js", plotly_js), Route("/marks/{token}", marks)]
app = st.App(
    Path(__file__).with_name("dashboard.py"), routes=routes, middleware=[Middleware(uncompressed)], lifespan=lifespan
)
