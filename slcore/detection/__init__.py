"""The sparsity-likelihood detector. Arrays only, no finance.

Equation numbers are those of Huang (2025), "Detection of a Sparse Change in High-Dimensional Time Series".

panel     T rows (days) × N series.
position  The number of rows before a change.
window    Three positions (s, t, u). It compares the mean of rows [s, t) with that of rows [t, u).
z         One series' difference of those means, over its standard error (equation 3).
score     A window's N z values combined (equation 4), less a penalty for the number of windows (equation 5).
level     The index of a window half-length, from the shortest. It is also called a scale.
c         The threshold. A window fires if its score is c or more.
spell     An unbroken run of one series' values. A panel is ragged if any series lacks any row.
"""
