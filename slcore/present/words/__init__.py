"""Sentences, names and headlines."""
