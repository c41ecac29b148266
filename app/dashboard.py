"""The script that Streamlit reruns."""

from importlib import import_module

from slcore_app import start

start.wait_for_imports()
import_module("slcore_app.shell").run()
