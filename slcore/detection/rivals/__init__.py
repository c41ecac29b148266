"""Rival detectors, written from their published formulas."""
