"""Functions that return Plotly figures, shared by the dashboard and the report."""
