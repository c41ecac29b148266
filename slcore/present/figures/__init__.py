"""Plotly figures in one look, and the scripts that draw them in a page."""
