"""Checks of the detector's assumptions."""
