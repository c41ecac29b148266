"""The script that Streamlit reruns."""

from slcore_app.shell import run

run()
