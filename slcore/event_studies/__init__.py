"""Event studies. `run.run_study` takes a `panel.ReturnPanel` and a list of events, and gives a `result.EventStudy`."""
