"""Simulators, metrics and the paper's tables."""
