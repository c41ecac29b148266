"""Sentences, listings, figures and the report, as functions of a result."""
