"""The web server: the dashboard, and plotly.js from the installed package so that no outside host is asked."""

from pathlib import Path
from urllib.parse import quote

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from slcore.present.figures.embed import plotly_js
from slcore_app import guard, start
from slcore_app.shared import files, preview


def plotly_script(request: Request) -> Response:
    """Serve plotly.js from the installed package. Compressing it would take longer than sending it."""
    headers = {"Cache-Control": "max-age=86400", "Content-Encoding": "identity"}
    return Response(plotly_js(), media_type="text/javascript", headers=headers)


def marks(request: Request) -> JSONResponse:
    """Serve a tab's marks at the threshold that its slider is passing."""
    return JSONResponse(preview.answer(request.path_params["token"], request.query_params.get("c", "")))


def download(request: Request) -> Response:
    """Serve a file that a tab asked for."""
    if (file := files.built(request.path_params["token"])) is None:
        return PlainTextResponse("This file has expired. Click its button again.", 404)
    disposition = f"attachment; filename*=UTF-8''{quote(file.name)}"
    return Response(file.content, media_type=file.mime, headers={"Content-Disposition": disposition})


start.begin()
app = st.App(
    Path(__file__).with_name("dashboard.py"),
    routes=[Route("/plotly.js", plotly_script), Route("/marks/{token}", marks), Route("/files/{token}", download)],
    middleware=[Middleware(guard.local_only)],
)
