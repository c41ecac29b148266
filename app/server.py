"""The web server: the dashboard, and plotly.js from the installed package so that no outside host is asked."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse
from starlette.routing import Route

from slcore.charts.embed import PLOTLY_JS
from slcore_app import guard, preview


def plotly_js(request: Request) -> FileResponse:
    return FileResponse(str(PLOTLY_JS), media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})


def marks(request: Request) -> JSONResponse:
    return JSONResponse(preview.answer(request.path_params["token"], request.query_params.get("c", "")))


app = st.App(
    Path(__file__).with_name("dashboard.py"),
    routes=[Route("/plotly.js", plotly_js), Route("/marks/{token}", marks)],
    middleware=[Middleware(guard.local_only)],
)
