"""The pinned figures that have changed since the release, and why. Columns and their types never change.

Each entry is a pattern for the call, a pattern for "table.column", and the reason: a wrong result that was
corrected, or a better search. Patterns are regular expressions, and match the whole name.
"""

CHANGES = [
    (
        r"sample/.*",
        r"regimes\.(return|volatility)",
        "The market's return left out real jumps. It is the equal-weighted mean again.",
    ),
    (
        r"sample/market-adjusted",
        r"events\.(date|before|after)|table\.affected|stocks\..*",
        "Moves against the market follow that correction, and with them the order of stocks and the strongest day.",
    ),
    (
        r"(sample|simulated)/(returns|market-adjusted|paper).*",
        r"stocks\.direction",
        "It contradicted z at the end of a shock. It is the sign of z again.",
    ),
    (
        r"sample/(returns|market-adjusted|paper).*|command/detect/events",
        r"(events|csv)\.(stocks|name|summary|move)",
        "A move was netted over a turn, or spread over days on which it did not happen.",
    ),
    (
        r"(sample|simulated|study)/group-shocks",
        r"(?!kept|left_out).*",
        "A better search: a member needs a peer in its group, and the score has fewer constants.",
    ),
]
