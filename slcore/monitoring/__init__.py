"""Alerts at each close, from that close and earlier ones alone. docs/reference/alerts.md has the method."""
