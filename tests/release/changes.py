"""Why each figure in corrected.json is no longer the release's. Columns and their types never change.

Each entry is a pattern for the call, a pattern for "table.column", and the reason: a wrong result that was
corrected, or a better search. Patterns are regular expressions, and match the whole name. An entry exempts nothing:
the corrected figures are pinned as the others are.
"""

CHANGES = [
    (r"\w+/beta", r"events\.summary", "A beta says which market it is against."),
    (
        r"\w+/company-news",
        r"(?!kept|left_out).*",
        "One peer's own news explained away a stock's. The peers' part is now one that two of them share.",
    ),
    (r"sample/group-shocks", r"path\..*", "Close rivals were taken for share classes, and could form no group."),
    (
        r"(command/)?monitor/.*",
        r"(alerts|csv)\..*",
        "Alerts follow the corrections to company news and to rivals. A move after missing or repeated prices was "
        "compared with one day of the market, and is now compared with the same days.",
    ),
    (
        r"(command/)?monitor/.*",
        r"(alerts|csv)\..*",
        "An episode that got clearly worse or turned was not raised again, so a higher rate could lose its worst day. "
        "Rising risk named stocks with one jump or a slight rise. Sentences gave a group's mean as a named stock's.",
    ),
]
