"""The report, spreadsheets and LaTeX."""
