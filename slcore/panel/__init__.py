"""The panel, and the only definitions of a return, a gap and the market."""
