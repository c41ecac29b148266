"""Alerts at each close, from that close and earlier ones alone. docs/monitor.md has the method."""
