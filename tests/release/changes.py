"""Why each figure in corrected.json is no longer the release's. Columns and their types never change.

Each entry is a pattern for the call, a pattern for "table.column", and the reason: a wrong result that was
corrected, or a better search. Patterns are regular expressions, and match the whole name. An entry exempts nothing:
the corrected figures are pinned as the others are.
"""

CHANGES = []
