"""The web server: the dashboard, and plotly.js from the installed package so that no outside host is asked."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route


def plotly_js(request: Request) -> FileResponse:
    path = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    # Naming an encoding stops the server compressing 5 MB for a trip over the loopback.
    headers = {"Cache-Control": "max-age=86400", "Content-Encoding": "identity"}
    return FileResponse(str(path), media_type="text/javascript", headers=headers)


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    """Load the library while the browser is still opening."""
    threading.Thread(target=lambda: import_module("slcore_app.shell").warm_up(), daemon=True).start()
    yield


app = st.App(Path(__file__).with_name("dashboard.py"), routes=[Route("/plotly.js", plotly_js)], lifespan=lifespan)
