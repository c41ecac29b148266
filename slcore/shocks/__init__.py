"""Jumps of a few stocks beyond the market: standardised returns, peers, groups and episodes."""
