"""The one pipeline, and the result that the dashboard, the command line and a notebook share."""
