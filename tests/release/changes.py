"""The pinned figures that have changed since the release, and why. Columns and their types never change.

Each entry is a pattern for the call, a pattern for "table.column", and the reason: a wrong result that was
corrected, or a better search. Patterns are regular expressions, and match the whole name.
"""

CHANGES = []
