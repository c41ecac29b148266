"""The web server: the dashboard, and plotly.js from the installed package so that no outside host is asked."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from slcore.charts.embed import plotly_js
from slcore_app import guard, preview


def plotly_script(request: Request) -> Response:
    return Response(plotly_js(), media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})


def marks(request: Request) -> JSONResponse:
    return JSONResponse(preview.answer(request.path_params["token"], request.query_params.get("c", "")))


app = st.App(
    Path(__file__).with_name("dashboard.py"),
    routes=[Route("/plotly.js", plotly_script), Route("/marks/{token}", marks)],
    middleware=[Middleware(guard.local_only)],
)
